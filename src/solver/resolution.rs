//! Notices a bubble or a drop that has become too small for the grid.

use crate::solver::Problem;
use crate::solver::grid::{Boundary, Grid};
use crate::solver::totals::{FluidTotals, Totals};
use crate::text::{number, seconds};
use std::f64::consts::PI;

/// In a radius.
pub(crate) const FEWEST_CELLS: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inclusion {
    Drop,
    Bubble,
}

impl std::fmt::Display for Inclusion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == Inclusion::Drop { "drop" } else { "bubble" })
    }
}

/// All of some fluids, taken as some equal round pieces.
#[derive(Clone, Debug)]
pub(crate) struct Watched {
    pub kind: Inclusion,
    pub fluids: Vec<usize>,
    pub count: usize,
    /// At the start.
    pub mass: f64,
}

impl Watched {
    /// The warning, if the pieces are now too small.
    pub fn warning(&self, problem: &Problem, totals: &Totals, time: f64) -> Option<String> {
        let sum = |part: &dyn Fn(&FluidTotals) -> f64| {
            self.fluids.iter().map(|&k| part(&totals.fluids[k])).sum::<f64>()
        };
        let mass = sum(&|fluid| fluid.mass);
        // What has left the domain has not shrunk.
        let inside = if problem.effects.boiling.is_some() { 1.0 } else { mass / self.mass };
        if inside < 0.5 {
            return None;
        }
        let centroid = [0, 1, 2].map(|axis| sum(&|fluid| fluid.moment[axis]) / mass);
        let volume = sum(&|fluid| fluid.volume) / inside.min(1.0) / self.count as f64;
        let cells = radius(&problem.grid, volume, centroid) / problem.grid.widest_at(centroid);
        (cells < FEWEST_CELLS).then(|| {
            format!(
                "at t = {} the {} is under {FEWEST_CELLS} cells in radius ({}), so its size, pressure and temperature cannot be trusted from here on; refine the grid, and compare",
                seconds(time),
                self.kind,
                number(cells, 3)
            )
        })
    }
}

/// Of a disc or a sphere of which the grid holds this `volume`. A wall that is nearer to the
/// `centroid` than that radius is taken to cut it in half.
fn radius(grid: &Grid, volume: f64, centroid: [f64; 3]) -> f64 {
    let of = |volume: f64| match grid.dimensions as f64 + grid.rings() {
        2.0 => (volume / PI).sqrt(),
        _ => (0.75 * volume / PI).cbrt(),
    };
    let halves = |axis: usize| {
        let own = &grid.axes[axis];
        let is_wall = |end: usize| matches!(own.ends[end], Boundary::Wall | Boundary::NoSlip);
        (0..2).any(|end| is_wall(end) && (centroid[axis] - own.range[end]).abs() < of(volume))
    };
    let planar = (0..grid.dimensions).filter(|&axis| grid.radial() != Some(axis));
    of(planar.filter(|&axis| halves(axis)).fold(volume, |volume, _| 2.0 * volume))
}
