//! Sums and extremes over the grid, gathered from the partial results of runs of cells.

use super::Problem;
use crate::physics::measure::tally::{EXTREMES, PER_FLUID, tally_length};

/// One fluid's integrals over the visible cells. Amounts are for a metre of each direction in which
/// the geometry is unbounded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FluidTotals {
    pub mass: f64,
    pub volume: f64,
    /// ∫ αρ x and ∫ αρ y.
    pub moment: [f64; 2],
    pub momentum: [f64; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Totals {
    pub fluids: Vec<FluidTotals>,
    /// ∫ E, with the fluids' q.
    pub energy: f64,
    /// Lowest and highest.
    pub pressure: [f64; 2],
    pub temperature: [f64; 2],
    /// On each body.
    pub forces: Vec<[f64; 2]>,
}

impl Totals {
    pub fn new(problem: &Problem) -> Totals {
        let empty = [f64::INFINITY, f64::NEG_INFINITY];
        let fluids = vec![FluidTotals::default(); problem.fluids.len()];
        Totals { fluids, energy: 0.0, pressure: empty, temperature: empty, forces: Vec::new() }
    }

    /// Adds the tally of the cells of one row from the column `first` on.
    pub fn add(&mut self, problem: &Problem, [first, row]: [usize; 2], tally: &[f64]) {
        debug_assert_eq!(tally.len(), tally_length(self.fluids.len()));
        let (grid, columns) = (&problem.grid, problem.grid.axes[0].visible());
        if !grid.axes[1].visible().contains(&row) {
            return;
        }
        let [x, y] = grid.centre([columns.start as isize, row as isize]);
        let dx = grid.spacing()[0];
        let x = x + (first as f64 - columns.start as f64) * dx;
        let size = grid.section(0, columns.end as isize - 1).1 * grid.section(1, row as isize).1;
        let (extremes, sums) = tally.split_at(EXTREMES);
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
