//! The rows that a back end holds: all of the grid's, or one rank's subdomain between two halos.
//!
//! A halo is as deep as a whole step's stencils, so one exchange serves all its stages. Each stage
//! computes three rows less of it than the one before, and the last computes the subdomain alone.

use super::grid::{Axis, Boundary, GHOSTS, Grid};
use super::totals::PartialIntegrals;
use super::{Batch, Problem, Solver, quiet};
use crate::error::Result;
use crate::physics::state::conserved::Point;
use std::ops::Range;

/// Held rows count from the bottom of the lower halo.
#[derive(Clone, Debug)]
pub(crate) struct Subdomain {
    /// The grid's rows that are stepped here.
    pub own: Range<usize>,
    /// The rows below and above them that are copies of a neighbour's.
    pub halos: [usize; 2],
    /// Of the held rows, for their number and their boundaries. Nothing is read beyond a halo.
    pub axis: Axis,
    grid: Grid,
}

impl Subdomain {
    pub fn of(problem: &Problem) -> Subdomain {
        let (grid, whole) = (problem.grid, problem.grid.axes[1]);
        let Some(own) = problem.own_rows.clone() else {
            return Subdomain::whole(grid);
        };
        let wraps = whole.ends[0] == Boundary::Periodic;
        let seams = [wraps || own.start > 0, wraps || own.end < whole.cells];
        let halos = seams.map(|seam| usize::from(seam) * quiet::step_radius(problem));
        let ends = [0, 1].map(|end| if seams[end] { Boundary::Outflow } else { whole.ends[end] });
        let axis = Axis { cells: halos[0] + own.len() + halos[1], ends, ..whole };
        Subdomain { own, halos, axis, grid }
    }

    pub fn whole(grid: Grid) -> Subdomain {
        Subdomain { own: 0..grid.axes[1].cells, halos: [0; 2], axis: grid.axes[1], grid }
    }

    pub fn has_halos(&self) -> bool {
        self.halos != [0; 2]
    }

    /// The held columns and rows.
    pub fn shape(&self) -> [usize; 2] {
        [self.grid.axes[0].cells, self.axis.cells]
    }

    pub fn cells(&self) -> usize {
        self.shape().iter().product()
    }

    /// The own rows, as held ones.
    pub fn inner(&self) -> Range<usize> {
        self.halos[0]..self.halos[0] + self.own.len()
    }

    /// Where a held row or ghost lies on the grid's own axis.
    pub fn position(&self, held: isize) -> isize {
        let (position, whole) =
            (held + self.own.start as isize - self.halos[0] as isize, &self.grid.axes[1]);
        let wraps = self.has_halos() && whole.ends[0] == Boundary::Periodic;
        if wraps { position.rem_euclid(whole.cells as isize) } else { position }
    }

    /// The grid's row that a held one is.
    pub fn row(&self, held: usize) -> usize {
        self.position(held as isize) as usize
    }

    /// The column and held row of one of the own cells.
    pub fn held(&self, cell: usize) -> [usize; 2] {
        let [column, row] = self.grid.indices(cell);
        [column, row - self.own.start + self.halos[0]]
    }

    /// The grid's cell at a column and a held row.
    pub fn cell(&self, [column, held]: [usize; 2]) -> usize {
        self.row(held) * self.grid.axes[0].cells + column
    }

    /// The held rows that a stage computes.
    pub fn swept(&self, stage: usize) -> Range<usize> {
        let [below, above] = self.halos.map(|halo| halo.min(GHOSTS * (stage + 1)));
        below..self.axis.cells - above
    }

    /// The held rows whose first stage needs no halo. There may be none.
    pub fn interior(&self) -> Range<usize> {
        let ([below, above], inner) = (self.halos.map(|halo| halo.min(GHOSTS)), self.inner());
        inner.start + below..(inner.end - above).max(inner.start + below)
    }

    /// The held rows of the halo at one end.
    pub fn halo(&self, end: usize) -> Range<usize> {
        [0..self.halos[0], self.inner().end..self.axis.cells][end].clone()
    }

    /// The held rows that the neighbour at one end has as its halo.
    pub fn halo_to_send(&self, end: usize) -> Range<usize> {
        let Range { start, end: top } = self.inner();
        [start..start + self.halos[0], top - self.halos[1]..top][end].clone()
    }

    /// The own visible cells of a field on the held rows.
    pub fn shown<T: Copy>(&self, field: Vec<T>) -> Vec<T> {
        if !self.has_halos() && !self.grid.has_sponge_layer() {
            return field;
        }
        let [x, y] = &self.grid.axes;
        let rows = self.inner().filter(|&held| y.visible().contains(&self.row(held)));
        rows.flat_map(|held| &field[held * x.cells..][x.visible()]).copied().collect()
    }
}

/// A cell that a step makes inadmissible.
pub(crate) struct Fault {
    pub stage: usize,
    pub cell: usize,
    pub point: Point,
}

/// What a back end offers beside [`Solver`], so that several can step one grid.
///
/// With a subdomain, its states, probes and fields are those of the own rows, and it takes one step at a time.
pub(crate) trait SubdomainSolver: Solver {
    /// The size of a halo, as this back end stores it.
    fn halo_bytes(&self) -> usize;
    /// Copies out the rows that the neighbours below and above need.
    fn halos_to_send(&mut self, halos_to_send: &mut [Vec<u8>; 2]) -> Result<()>;
    fn set_halos(&mut self, halos: &[Vec<u8>; 2]) -> Result<()>;
    /// Starts a step on the interior. Once the halos are set, [`Solver::advance`] ends it.
    fn begin(&mut self, batch: Batch) -> Result<()>;
    /// Takes back the last step, which has failed in another subdomain.
    fn undo(&mut self);
    /// The fastest waves along x and y.
    fn speeds(&self) -> [f64; 2];
    /// Sizes the next step by the fastest waves of all subdomains.
    fn adopt(&mut self, speeds: [f64; 2]) -> Result<()>;
    /// Tries a step without keeping it, and returns its first fault.
    fn fault(&mut self, dt: f64) -> Result<Option<Fault>>;
    fn partial_integrals(&mut self) -> Result<PartialIntegrals>;
    /// The cells that the last step has computed in each own row.
    fn work(&mut self) -> Result<Vec<usize>>;
}
