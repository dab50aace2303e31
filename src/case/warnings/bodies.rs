//! Bodies whose cut cells give wrong forces.

use super::{has_wave, highest_density, hydrostatic_range, laplace_range};
use crate::case::Case;
use crate::case::geometry::{Body, Location, Shape};
use crate::case::initial::Initial;
use crate::case::syntax::mistake::Mistake;
use crate::model::fluid::ROOM;
use crate::solver::grid::Grid;
use crate::solver::solids::Wall;
use crate::text::number;
use std::f64::consts::TAU;

/// Below this Mach number a cut cell's error, a share of ρcu, swamps ρu².
const SLOW: f64 = 0.1;
/// A wave has differences of pressure of about ρcu, and a steady flow far less than this share of that.
const WAVE: f64 = 0.25;
/// A run in which sound crosses the domain this often outlasts its waves.
const CROSSINGS: f64 = 20.0;
/// The most places at which a body's thickness is tried.
const TRIES: usize = 40;

pub(super) fn unsuitable_bodies(case: &Case, initial: &Initial) -> impl Iterator<Item = Mistake> {
    case.0.bodies.iter().enumerate().flat_map(|(index, body)| {
        let all = &case.problem().solids.as_ref().expect("the case has a body").walls;
        let walls: Vec<_> = all.iter().filter(|wall| wall.body == index).collect();
        let is_slanting = is_slanting(&case.problem().grid, body, &walls);
        let found = [too_thin(case, body, &walls), in_slow_liquid(case, initial, body, &walls)];
        found.into_iter().flatten().filter(move |_| is_slanting)
    })
}

fn position(grid: &Grid, wall: &Wall) -> [isize; 3] {
    grid.indices(wall.cell).map(|at| at as isize)
}

fn is_cut(wall: &Wall) -> bool {
    wall.offset == [0.0; 2]
}

/// One that is thinner than a cell may cut none, and be a staircase of solid cells.
fn is_slanting(grid: &Grid, body: &Body, walls: &[&Wall]) -> bool {
    let span = |axis: usize| {
        let along = || walls.iter().map(|wall| position(grid, wall)[axis]);
        along().max().unwrap_or(0) - along().min().unwrap_or(0)
    };
    let corners = body.extent.corners(grid);
    let mut edges = corners.iter().zip(corners.iter().cycle().skip(1));
    let is_along_the_grid = body.extent.condition.is_none()
        && match body.extent.shape {
            Some(Shape::Box(_)) => true,
            Some(Shape::Polygon(_)) => edges.all(|(a, b)| a[0] == b[0] || a[1] == b[1]),
            _ => false,
        };
    walls.iter().any(|wall| is_cut(wall)) || (!is_along_the_grid && span(0).min(span(1)) > 3)
}

fn too_thin(case: &Case, body: &Body, walls: &[&Wall]) -> Option<Mistake> {
    let grid = &case.problem().grid;
    let (visible, spacing) = (grid.axes.map(|axis| axis.range), grid.spacing());
    let holds = |centre: [f64; 3], cells: [f64; 2]| {
        // What reaches a side of the domain goes on beyond it.
        let [x, y] = [0, 1].map(|axis| {
            let ([low, high], inset) = (visible[axis], 1e-3 * spacing[axis]);
            (centre[axis] + cells[axis] * grid.axes[axis].narrowest_within(centre[axis], 0.0))
                .clamp(low + inset, high - inset)
        });
        body.extent.cover(Location::new(grid, [x, y, 0.0])).is_ok_and(|cover| cover > 0.5)
    };
    // Whether a disc of nearly two cells across fits into the body nearby.
    let is_thick = |wall: &&Wall| {
        let near = (-12..=12).flat_map(|i| (-12..=12).map(move |j| [i, j].map(f64::from)));
        near.map(|quarters| quarters.map(|count| 0.25 * count)).any(|[x, y]| {
            let rim = (0..8).map(|k| (TAU * f64::from(k) / 8.0).sin_cos());
            let mut points = [(0.0, 0.0)].into_iter().chain(rim);
            points
                .all(|(a, b)| holds(grid.centre(position(grid, wall)), [x + 0.9 * a, y + 0.9 * b]))
        })
    };
    let tried = walls.iter().step_by(walls.len().div_ceil(TRIES).max(1));
    // A sharp nose is thin too, so most of the surface must be.
    (2 * tried.clone().filter(|wall| is_thick(wall)).count() < tried.count()).then(|| {
        body.place.mistake(
            "this slanting body is thinner than two cells, so the grid makes a staircase of it, with far too much drag",
            "refine the grid, thicken the body, or lay it along the grid and turn the flow instead",
        )
    })
}

/// The liquid need not touch the body at the start.
fn in_slow_liquid(case: &Case, initial: &Initial, body: &Body, walls: &[&Wall]) -> Option<Mistake> {
    let (problem, ranges) = (case.problem(), initial.ranges);
    let has_liquid = problem.fluids[0].is_liquid() && ranges.liquid_fraction[1] > 0.5;
    if !has_liquid || !walls.iter().any(|wall| is_cut(wall)) {
        return None;
    }
    let ([lowest, highest], density) = (ranges.pressure, highest_density(case, initial));
    let liquid = &problem.fluids[0];
    let sound_speed =
        (liquid.bulk_modulus(lowest, liquid.density(lowest, ROOM.temperature)) / density).sqrt();
    let driven_by = |pressure: f64| (2.0 * pressure / density).sqrt();
    let weight = hydrostatic_range(case, density);
    let excess = (highest - lowest - weight - laplace_range(case)).max(0.0);
    // Only a free surface lets a liquid fall.
    let falling = if ranges.liquid_fraction[0] < 0.5 { driven_by(weight) } else { 0.0 };
    let speed = ranges.liquid_speed.max(falling);

    let is_wave = has_wave(case) || excess > WAVE * density * sound_speed * speed;
    let axes = &problem.grid.axes[..problem.grid.dimensions];
    let size = axes.iter().map(|axis| axis.range[1] - axis.range[0]).fold(0.0, f64::max);
    let is_long = (case.end_time() - case.start_time()) * sound_speed > CROSSINGS * size;
    let mach = speed.max(driven_by(excess)) / sound_speed;
    (mach > 0.0 && mach < SLOW && (is_long || !is_wave)).then(|| {
        body.place.mistake(
            format!(
                "the liquid flows at a Mach number of {} or less, and so slow a flow gives this slanting body wrong pressures and forces on any grid",
                number(mach, 2)
            ),
            "give the liquid a lower `p_inf`, so that the Mach number is 0.1 or more, or use a body along the grid",
        )
    })
}
