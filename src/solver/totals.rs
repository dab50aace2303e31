//! Sums and extremes over the grid, gathered from the partial results of runs of cells.

use super::Problem;
use super::grid::{Indices, signed};
use crate::physics::measure::integrals::{EXTREMES, integrals_length};
use crate::physics::pair::AXES;
use crate::physics::state::conserved::Point;
use serde::{Deserialize, Serialize};

/// What a back end has measured of its rows. The host adds it up in one order, however the grid is
/// shared out.
#[derive(Serialize, Deserialize)]
pub(crate) struct PartialIntegrals {
    /// The cells of a line that one set of integrals covers.
    pub run: usize,
    /// Those of each run, line after line.
    pub sums: Vec<f64>,
    /// The variables of each wall's cell.
    pub walls: Vec<f64>,
    /// The same of the lines' cells.
    pub lines: Vec<f64>,
}

impl Problem {
    /// The numbers in one set of integrals.
    pub fn integrals_length(&self) -> usize {
        integrals_length(self.fluids.len(), self.grid.components())
    }
}

impl PartialIntegrals {
    /// With the states of the problem's [measured cells](Problem::measured_cells).
    pub fn new(
        problem: &Problem,
        (run, sums): (usize, Vec<f64>),
        measured: impl Iterator<Item = Point>,
    ) -> PartialIntegrals {
        let mut walls = problem.flatten(measured);
        let lines = walls.split_off(problem.walls().len() * problem.variables());
        PartialIntegrals { run, sums, walls, lines }
    }
}

/// One fluid's integrals over the visible cells. Amounts are for a metre of each direction in which
/// the geometry is unbounded.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FluidTotals {
    pub mass: f64,
    pub volume: f64,
    /// ∫ αρ times each coordinate.
    pub moment: [f64; AXES],
    pub momentum: [f64; AXES],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Totals {
    pub fluids: Vec<FluidTotals>,
    /// ∫ E, with the fluids' q.
    pub energy: f64,
    /// Lowest and highest.
    pub pressure: [f64; 2],
    pub temperature: [f64; 2],
    /// On each body.
    pub forces: Vec<[f64; 2]>,
    /// The variables of the lines' cells.
    pub lines: Vec<f64>,
}

impl Totals {
    pub fn of(problem: &Problem, partial_integrals: &PartialIntegrals) -> Totals {
        let empty = [f64::INFINITY, f64::NEG_INFINITY];
        let fluids = vec![FluidTotals::default(); problem.fluids.len()];
        let states = problem.unflatten(&partial_integrals.walls);
        let forces = problem.solids.as_ref().map_or(Vec::new(), |all| all.forces(problem, states));
        let lines = partial_integrals.lines.clone();
        let mut totals =
            Totals { fluids, energy: 0.0, pressure: empty, temperature: empty, forces, lines };
        let (run, columns) = (partial_integrals.run, problem.grid.axes[0].cells);
        let per_line = columns.div_ceil(run);
        for (set, integrals) in
            partial_integrals.sums.chunks(problem.integrals_length()).enumerate()
        {
            totals.add(
                problem,
                problem.grid.indices(set / per_line * columns + set % per_line * run),
                integrals,
            );
        }
        totals
    }

    /// Adds the integrals of the cells of one line from the one at some indices on.
    fn add(&mut self, problem: &Problem, [first, j, k]: Indices, integrals: &[f64]) {
        let (grid, columns) = (&problem.grid, problem.grid.axes[0].visible());
        if !grid.shows([columns.start, j, k]) {
            return;
        }
        let [x, y, z] = grid.centre(signed([columns.start, j, k]));
        let dx = grid.spacing()[0];
        let x = x + (first as f64 - columns.start as f64) * dx;
        let size = grid.section(0, columns.end as isize - 1).1
            * grid.section(1, j as isize).1
            * grid.axes[2].width(k as isize);
        let (extremes, sums) = integrals.split_at(EXTREMES);
        for (range, found) in
            [&mut self.pressure, &mut self.temperature].into_iter().zip(extremes.chunks(2))
        {
            *range = [range[0].min(-found[0]), range[1].max(found[1])];
        }
        self.energy += sums[0] * size;
        let each = sums[1..].chunks(3 + grid.components());
        for ((total, fluid), sums) in self.fluids.iter_mut().zip(&problem.fluids).zip(each) {
            let [mass, volume, lever] = [0, 1, 2].map(|index| sums[index] * size);
            total.mass += mass;
            total.volume += volume;
            let moment = total.moment;
            total.moment =
                [moment[0] + mass * x + lever * dx, moment[1] + mass * y, moment[2] + mass * z];
            total.momentum.iter_mut().zip(&sums[3..]).for_each(|(total, sum)| *total += sum * size);
            self.energy += mass * fluid.q;
        }
    }
}
