//! Sums and extremes over the grid, gathered from the partial results of runs of cells.

use super::Problem;
use crate::physics::measure::integrals::{EXTREMES, PER_FLUID, integrals_length};
use crate::physics::state::conserved::Point;
use serde::{Deserialize, Serialize};

/// What a back end has measured of its rows. The host adds it up in one order, however the grid is
/// shared out.
#[derive(Serialize, Deserialize)]
pub(crate) struct PartialIntegrals {
    /// The cells of a row that one set of integrals covers.
    pub run: usize,
    /// Those of each run, row after row.
    pub sums: Vec<f64>,
    /// The variables of each wall's cell.
    pub walls: Vec<f64>,
    /// The same of the lines' cells.
    pub lines: Vec<f64>,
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
    /// ∫ αρ x and ∫ αρ y.
    pub moment: [f64; 2],
    pub momentum: [f64; 2],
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
        let per_row = problem.grid.axes[0].cells.div_ceil(partial_integrals.run);
        for (run, integrals) in
            partial_integrals.sums.chunks(integrals_length(problem.fluids.len())).enumerate()
        {
            totals.add(problem, [run % per_row * partial_integrals.run, run / per_row], integrals);
        }
        totals
    }

    /// Adds the integrals of the cells of one row from the column `first` on.
    fn add(&mut self, problem: &Problem, [first, row]: [usize; 2], integrals: &[f64]) {
        let (grid, columns) = (&problem.grid, problem.grid.axes[0].visible());
        if !grid.axes[1].visible().contains(&row) {
            return;
        }
        let [x, y] = grid.centre([columns.start as isize, row as isize]);
        let dx = grid.spacing()[0];
        let x = x + (first as f64 - columns.start as f64) * dx;
        let size = grid.section(0, columns.end as isize - 1).1 * grid.section(1, row as isize).1;
        let (extremes, sums) = integrals.split_at(EXTREMES);
        for (range, found) in
            [&mut self.pressure, &mut self.temperature].into_iter().zip(extremes.chunks(2))
        {
            *range = [range[0].min(-found[0]), range[1].max(found[1])];
        }
        self.energy += sums[0] * size;
        let each = sums[1..].as_chunks::<PER_FLUID>().0;
        for ((total, fluid), sums) in self.fluids.iter_mut().zip(&problem.fluids).zip(each) {
            let [mass, volume, lever, along_x, along_y] = sums.map(|sum| sum * size);
            total.mass += mass;
            total.volume += volume;
            total.moment = [total.moment[0] + mass * x + lever * dx, total.moment[1] + mass * y];
            total.momentum = [total.momentum[0] + along_x, total.momentum[1] + along_y];
            self.energy += mass * fluid.q;
        }
    }
}
