//! Drops, bubbles and their edges that the grid cannot follow.

use super::coverage::{VOLUME_TOLERANCE, volume_error};
use super::{covering, has_wave, highest_density, hydrostatic_range, laplace_range};
use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::initial::Initial;
use crate::case::syntax::mistake::Mistake;
use crate::solver::resolution::{FEWEST_CELLS, Inclusion, Watched};
use crate::text::number;
use std::ops::Range;

/// A wider edge than this, in cells, is a layer of foam.
const WIDEST_EDGE: f64 = 0.5;
/// The share by which a blurred edge may change its region's mass.
const MASS_TOLERANCE: f64 = 0.03;

/// What a region makes of the one beneath it, if one is mostly liquid and the other mostly gas.
fn inclusion(case: &Case, initial: &Initial, index: usize) -> Option<Inclusion> {
    let is_liquid = |index: usize| Some(initial.regions[index].sample?.0.fraction[0] > 0.5);
    let painted = &initial.regions[index];
    let inside = painted.inside_at.map(|point| (point, None));
    let (point, time) = inside.or(painted.shown_at).filter(|_| case.problem().has_two_phases())?;
    let location = Location { grid: &case.problem().grid, point, time };
    let beneath = covering(case, location).find(|&other| other < index)?;
    match (is_liquid(index)?, is_liquid(beneath)?) {
        (true, false) => Some(Inclusion::Drop),
        (false, true) => Some(Inclusion::Bubble),
        _ => None,
    }
}

/// The regions that are round drops or bubbles, each with its radius in cells.
fn circles(case: &Case, initial: &Initial) -> impl Iterator<Item = (usize, Inclusion, f64)> {
    case.0.regions.iter().enumerate().filter_map(move |(index, region)| {
        let inside = initial.regions[index].inside_at.unwrap_or_default();
        let centre = [0, 1, 2].map(|axis| region.extent.centre(axis).unwrap_or(inside[axis]));
        let radius = 0.5 * region.extent.diameter()? / case.problem().grid.widest_at(centre);
        // Four cells must not round to fewer.
        Some((index, inclusion(case, initial, index)?, radius * (1.0 + 1e-12)))
    })
}

impl Case {
    /// The drops and bubbles whose size a run follows: those that have had no warning yet.
    pub(crate) fn watched(&self, initial: &Initial) -> Vec<Watched> {
        let problem = self.problem();
        let is_slab = problem.grid.dimensions == 1 && problem.grid.radial().is_none();
        if !problem.has_two_phases() || is_slab || !initial.shows_both_phases {
            return Vec::new();
        }
        let all = Vec::from_iter(circles(self, initial));
        let watch = |(kind, phase): (Inclusion, Range<usize>)| {
            let own = Vec::from_iter(all.iter().filter(|circle| circle.1 == kind));
            // A gas that no bubble has is that of an atmosphere.
            let states = || own.iter().filter_map(|circle| initial.regions[circle.0].sample);
            let is_inside = |&k: &usize| states().any(|(state, _)| state.fraction[k] > 0.01);
            let fluids = Vec::from_iter(phase.filter(|k| own.is_empty() || is_inside(k)));
            let (count, mass) = (own.len().max(1), fluids.iter().map(|&k| initial.masses[k]).sum());
            let is_resolved = own.iter().all(|circle| circle.2 >= FEWEST_CELLS);
            is_resolved.then_some(Watched { kind, fluids, count, mass })
        };
        let phases = [(Inclusion::Drop, 0..1), (Inclusion::Bubble, 1..problem.fluids.len())];
        phases.into_iter().filter_map(watch).collect()
    }
}

pub(super) fn small_circles(case: &Case, initial: &Initial) -> impl Iterator<Item = Mistake> {
    let small = circles(case, initial).filter(|&(_, _, radius)| radius < FEWEST_CELLS);
    small.map(|(index, kind, radius)| {
        case.0.regions[index].extent.place.mistake(
            format!(
                "this {kind} is only {} cells in radius, and under {FEWEST_CELLS} its motion cannot be trusted",
                number(radius, 2)
            ),
            "refine the grid, or shrink the domain around it",
        )
    })
}

pub(super) fn foamy_edges(case: &Case, initial: &Initial) -> impl Iterator<Item = Mistake> {
    let [lowest, highest] = initial.ranges.pressure;
    // Weight and surface tension hold a difference of pressure without any wave.
    let held = hydrostatic_range(case, highest_density(case, initial)) + laplace_range(case);
    let has_shock = has_wave(case) || highest - held > 2.0 * lowest;
    let wide = case.0.regions.iter().enumerate().filter(move |(index, region)| {
        has_shock
            && region.extent.smooth > WIDEST_EDGE
            && inclusion(case, initial, *index).is_some()
    });
    wide.map(|(_, region)| {
        region.extent.place.mistake(
            format!(
                "with `smooth = {}` this edge is a layer of foam, which delays a shock and sends a false spike into the liquid",
                region.extent.smooth
            ),
            format!("use `smooth = {WIDEST_EDGE}` or less between a liquid and a gas"),
        )
    })
}

pub(super) fn blurred_masses(case: &Case, initial: &Initial) -> impl Iterator<Item = Mistake> {
    let regions = case.0.regions.iter().zip(&initial.regions);
    // Laplace's pressure does fall across an edge, and that edge is the one that surface tension needs.
    let [lowest, highest] = initial.ranges.pressure;
    let least = if highest - lowest < laplace_range(case) { WIDEST_EDGE } else { 0.0 };
    regions.filter(move |(region, _)| region.extent.smooth > least).filter_map(|(region, painted)| {
        let volume = volume_error(case, region, painted).unwrap_or(0.0);
        let error = (1.0 + volume) * (1.0 + painted.mass_from_blending) - 1.0;
        // A volume that is far off has a warning of its own.
        (error.abs() > MASS_TOLERANCE && volume.abs() <= VOLUME_TOLERANCE).then(|| {
            region.extent.place.mistake(
                format!(
                    "the blurred edge makes this region's mass {:.1}% too {}",
                    100.0 * error.abs(),
                    if error > 0.0 { "large" } else { "small" }
                ),
                "`smooth` blends pressure and temperature, not mass; use a smaller one or none, or refine the grid",
            )
        })
    })
}

pub(super) fn rings(case: &Case) -> impl Iterator<Item = Mistake> {
    let grid = &case.problem().grid;
    let regions = case.0.regions.iter().map(|region| &region.extent);
    let extents = regions.chain(case.0.bodies.iter().map(|body| &body.extent));
    extents.filter(|_| grid.is_axisymmetric()).filter_map(|extent| {
        let height = extent.centre(1).filter(|y| y.abs() > 0.01 * grid.spacing()[1])?;
        Some(extent.place.mistake(
            format!(
                "this circle lies {} m off the axis, so it is a ring around it, not a sphere",
                number(height.abs(), 3)
            ),
            "for a sphere, put its centre at y = 0; the axis is along x",
        ))
    })
}
