//! Moves a run's state onto another grid, and keeps each fluid's mass, the momentum and the energy.
//!
//! A new cell is the mean over its volume of what the old cells hold. Means of admissible states are
//! admissible, and a uniform pressure and velocity stay uniform across an interface.

mod contents;
mod means;
mod overlap;
mod sharpening;

use super::geometry::Profile;
use super::region::data::{FRACTION, MASS, REMAPPED, REMAPPED_RINGS, VELOCITIES};
use crate::arrays::{Array, Arrays};
use crate::physics::pair::components;
use crate::physics::state::conserved::density;
use crate::physics::state::relaxation::thermodynamics;
use crate::solver::Problem;
use crate::solver::frame::FRAME_POSITION;
use crate::solver::grid::{AXIS_NAMES, Grid};
use crate::solver::state::State;
use contents::Contents;
use rayon::prelude::*;

/// A run as its checkpoint has it.
pub(super) struct Earlier {
    pub problem: Problem,
    pub fluid_names: Vec<String>,
    pub state: State,
    pub time: f64,
    pub frame_position: f64,
}

/// The cell edges along each axis, those of the sponge layers too.
type Edges = [Vec<f64>; 3];

/// The state in every cell of a `grid`, as the arrays of a file. The `profile` is how the run lies on it. A grid that
/// `travels` starts where the old one had come to.
pub(super) fn remapped(
    earlier: &Earlier,
    (grid, travels): (&Grid, bool),
    profile: Profile,
) -> Arrays {
    let (problem, new) = (&earlier.problem, grid.axes.map(|axis| axis.edges()));
    let start = if travels { earlier.frame_position } else { 0.0 };
    let mut old = problem.grid.axes.map(|axis| axis.edges());
    old[0].iter_mut().for_each(|x| *x += earlier.frame_position - start);
    let given = Contents::of(problem, &earlier.state);
    let logits = given.logits();
    let mut contents = match profile {
        Profile::Same => {
            let axes = 0..problem.grid.dimensions;
            axes.fold(given, |moved, axis| means::along(moved, axis, &old[axis], grid))
                .spread(grid.shape())
        }
        Profile::Along(axis) => {
            means::along(given.turned(axis), axis, &old[0], grid).spread(grid.shape())
        }
        Profile::Around(centre) => means::around(&given, (0, &old[0]), centre, grid),
        Profile::Revolved(centre) => {
            let shifted = Vec::from_iter(old[0].iter().map(|x| x + centre[0]));
            means::around(&means::along(given, 0, &shifted, grid), (1, &old[1]), centre, grid)
        }
    };
    if problem.has_two_phases() {
        sharpening::restore_interface(&mut contents, (grid, &new), (&logits, &old, profile));
    }
    let mut arrays = fields(earlier, &contents, grid.dimensions);
    let mut add = |name: &str, values: Vec<f64>| {
        arrays.insert(name.into(), Array::new(vec![values.len()], values))
    };
    for (name, axis) in AXIS_NAMES.into_iter().zip(grid.axes).take(grid.dimensions) {
        add(name, axis.centres());
    }
    let ends = (0..problem.grid.dimensions).flat_map(|axis| {
        let (edges, own) = (&old[axis], &problem.grid.axes[axis]);
        // Rounding must not leave out the cells that lie on the axis.
        let is_centre = problem.grid.radial() == Some(axis) && own.range[0] == 0.0;
        [if is_centre { 0.0 } else { edges[0] }, edges[edges.len() - 1]]
    });
    add(
        REMAPPED,
        [problem.units.density, problem.units.velocity].into_iter().chain(ends).collect(),
    );
    let rings = (grid.dimensions == 3).then_some((REMAPPED_RINGS, problem.grid.rings()));
    for (name, value) in [("time", earlier.time), (FRAME_POSITION, start)].into_iter().chain(rings)
    {
        arrays.insert(name.into(), Array::new(Vec::new(), vec![value]));
    }
    arrays
}

fn fields(
    Earlier { problem, fluid_names, .. }: &Earlier,
    contents: &Contents,
    dimensions: usize,
) -> Arrays {
    let (mix, is_apart) = (problem.mixture(), problem.scheme.two_temperatures());
    let components = components(dimensions);
    let velocities = VELOCITIES.into_iter().take(components);
    let mut names =
        Vec::from_iter(["pressure", "temperature"].into_iter().chain(velocities).map(String::from));
    names.extend(
        fluid_names.iter().flat_map(|name| [FRACTION, MASS].map(|kind| format!("{kind}{name}"))),
    );
    names.extend(
        ["temperature_liquid", "temperature_gas"]
            .map(String::from)
            .into_iter()
            .filter(|_| is_apart),
    );
    let of_cell = |cell: &[f64]| {
        let point = contents.point(cell);
        let (state, rho) =
            (thermodynamics(&mix, problem.scheme, &point, 0.0), density(&mix, &point.mass));
        let mut values = vec![state.pressure, state.temperature];
        values.extend(point.momentum[..components].iter().map(|momentum| momentum / rho));
        values.extend((0..mix.count()).flat_map(|k| [state.fraction[k], point.mass[k]]));
        values.extend(
            contents.temperatures(&point, state.temperature).into_iter().filter(|_| is_apart),
        );
        values
    };
    let all: Vec<_> = contents.values.par_chunks(contents.stride).flat_map_iter(of_cell).collect();
    let shape = Vec::from_iter(contents.shape[..dimensions].iter().rev().copied());
    let array = |index: usize| {
        Array::new(shape.clone(), all[index..].iter().step_by(names.len()).copied().collect())
    };
    names.iter().enumerate().map(|(index, name)| (name.clone(), array(index))).collect()
}
