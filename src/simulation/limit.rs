//! What limits the step size, and where. It is found on the host, and only for messages.

use crate::error::Result;
use crate::physics::geometry::metric::radial_speed;
use crate::physics::source::step_limit::{effect_speeds, limiting_speed};
use crate::physics::state::cell::{cell_from_conserved, wave_speeds};
use crate::solver::Problem;
use crate::solver::boundary::{LOOKAHEAD, Surroundings};
use crate::solver::frame::boosted;
use crate::solver::ghosts::Ghosts;
use crate::solver::grid::{GHOSTS, Grid};
use crate::solver::metric::metric;
use crate::solver::state::{State, fastest};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Cause {
    Waves,
    /// The shape of the cells near r = 0.
    Curvature,
    Viscosity,
    Conduction,
    SurfaceTension,
    /// The state beyond the fixed side at one `end` of an `axis`.
    Inflow {
        axis: usize,
        end: usize,
    },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct StepLimit {
    /// The CFL number of a step of one second.
    pub rate: f64,
    /// What has the largest share in that.
    pub cause: Cause,
    /// For an inflow, the cell beside it.
    pub cell: usize,
}

impl StepLimit {
    const NONE: StepLimit = StepLimit { rate: 0.0, cause: Cause::Waves, cell: 0 };

    /// Of equal ones the first, so that the result does not depend on how the cells are divided.
    pub fn stricter(self, other: StepLimit) -> StepLimit {
        if other.rate > self.rate { other } else { self }
    }

    /// The strictest of a state's cells, with the speeds that the back ends size their steps by.
    pub fn of_state(problem: &Problem, state: &State) -> StepLimit {
        let (grid, mix) = (&problem.grid, problem.mixture());
        let of_cell = |index: usize| {
            let on_the_grid = boosted(state.point(problem, index), -state.frame_velocity);
            let cell = cell_from_conserved(&mix, problem.scheme, &on_the_grid, 0.0);
            let planar = wave_speeds(&cell).0;
            let (mut waves, mut effects) = (planar, [[0.0; 3]; 3]);
            for (axis, position) in
                grid.indices(index).into_iter().enumerate().take(grid.dimensions)
            {
                let metric = metric(problem, axis, position as isize);
                if grid.radial() == Some(axis) {
                    waves[axis] = radial_speed(&mix, &cell, &metric, axis);
                }
                let per_spacing = grid.per_spacing()[axis];
                effects[axis] = effect_speeds(
                    &mix,
                    &problem.effects,
                    &cell,
                    metric.area_difference,
                    per_spacing,
                );
            }
            let effect = |kind: usize| grid.rate(effects.map(|speeds| speeds[kind]));
            let shares = [
                (Cause::Waves, grid.rate(planar)),
                (Cause::Curvature, grid.rate(waves) - grid.rate(planar)),
                (Cause::Viscosity, effect(0)),
                (Cause::Conduction, effect(1)),
                (Cause::SurfaceTension, effect(2)),
            ];
            let largest = shares.into_iter().fold(shares[0], |a, b| if b.1 > a.1 { b } else { a });
            let rate =
                problem.step_rate([0, 1, 2].map(|axis| limiting_speed(waves[axis], effects[axis])));
            StepLimit { rate, cause: largest.0, cell: index }
        };
        let cells = state.cells(problem).into_par_iter().with_min_len(4096);
        cells.map(of_cell).reduce(|| StepLimit::NONE, StepLimit::stricter)
    }

    /// The strictest of the ghost cells that count towards a step from `time`, in a frame of some `velocity`.
    pub fn of_inflow(
        problem: &Problem,
        sides: &Surroundings,
        (time, velocity): (f64, f64),
    ) -> Result<StepLimit> {
        let Some(timed_boundary) = &sides.timed_boundary else {
            return Ok(StepLimit::of_ghosts(problem, &sides.ghosts, velocity));
        };
        let first = timed_boundary.moment(time).0;
        let frames = timed_boundary.paint_all(first..first + LOOKAHEAD as i64)?;
        let each = frames.iter().map(|ghosts| StepLimit::of_ghosts(problem, ghosts, velocity));
        Ok(each.fold(StepLimit::NONE, StepLimit::stricter))
    }

    fn of_ghosts(problem: &Problem, ghosts: &Ghosts, velocity: f64) -> StepLimit {
        let (grid, mut strictest) = (&problem.grid, StepLimit::NONE);
        for (axis, layers) in ghosts.layers.iter().enumerate() {
            for (slot, layer) in layers.iter().enumerate() {
                for (along, ghost) in layer.iter().enumerate() {
                    let (end, mut indices) = (slot / GHOSTS, grid.on_side(axis, along));
                    indices[axis] = end * (grid.axes[axis].cells - 1);
                    strictest = strictest.stricter(StepLimit {
                        rate: problem
                            .step_rate(fastest(problem, [boosted(*ghost, -velocity)].into_iter())),
                        cause: Cause::Inflow { axis, end },
                        cell: grid.cell(indices),
                    });
                }
            }
        }
        strictest
    }
}

impl Cause {
    /// Completes "the step is limited by".
    pub fn describe(self, grid: &Grid) -> String {
        match self {
            Cause::Waves => "waves".into(),
            Cause::Curvature if grid.rings() > 1.0 => "the narrow cells at the centre".into(),
            Cause::Curvature => "the narrow cells at the axis".into(),
            Cause::Viscosity => "viscosity".into(),
            Cause::Conduction => "conduction".into(),
            Cause::SurfaceTension => "surface tension".into(),
            Cause::Inflow { axis, end } => {
                format!("the inflow at the {} side", crate::solver::grid::SIDES[axis][end])
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Backend, Case, Options, Simulation};

    /// Ten cells of air, of which the case's second region changes one.
    const AIR: &str = "grid = { x = [0, 1e-3], cells = 10 }
        time = { end = 1 }
        region = [
            { fluid = 'air', pressure = 1e5, temperature = 300 },
            { box = { x = [6e-4, 7e-4] }, fluid = 'air', pressure = 1e5, temperature = 900 },
        ]";

    #[test]
    fn each_limit_is_named_at_its_cell_and_is_that_of_the_back_end() {
        let (inflow, centre) = ("region.2.box.x=[1e-3,1]", "region.2.box.x=[0,1e-4]");
        let cases: [(&[&str], _, _); 6] = [
            (&[], Cause::Waves, 6),
            (&["physics.viscosity=true", "fluid.air.viscosity=1"], Cause::Viscosity, 6),
            (&["physics.conduction=true", "fluid.air.conductivity=1e3"], Cause::Conduction, 6),
            (&["physics.surface_tension=1e7", "region.2.fluid=water"], Cause::SurfaceTension, 6),
            (&["grid.geometry=spherical", centre, "region.2.velocity=3e3"], Cause::Curvature, 0),
            (&["boundary.right=fixed", inflow], Cause::Inflow { axis: 0, end: 1 }, 9),
        ];
        for (settings, cause, cell) in cases {
            let case = Case::from_toml(AIR).unwrap().with(settings).unwrap();
            let options = Options::default().backend(Backend::Cpu);
            let mut simulation = Simulation::new(&case, &options).unwrap();
            let limit = super::super::failure::step_limit(&mut simulation).unwrap();
            assert_eq!((limit.cause, limit.cell), (cause, cell), "{settings:?}");
            let ratio = limit.rate / simulation.solver.proposal().rate;
            assert!((ratio - 1.0).abs() < 1e-9, "{settings:?}: {ratio}");
        }
    }
}
