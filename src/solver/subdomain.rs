//! The rows that a back end holds: all of the grid's, or one rank's subdomain between two halos.
//!
//! A halo is as deep as a whole step's stencils, so one exchange serves all its stages. Each stage
//! computes three rows less of it than the one before, and the last computes the subdomain alone.

use super::ghosts::GhostPlace;
use super::grid::{Axis, Boundary, GHOSTS, Grid, Indices};
use super::state::Speeds;
use super::totals::PartialIntegrals;
use super::{Batch, Problem, Solver, quiet};
use crate::error::Result;
use crate::physics::pair::AXES;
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
        let (grid, whole) = (problem.grid, problem.grid.axes[problem.grid.row_axis()]);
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
        Subdomain { own: 0..grid.rows(), halos: [0; 2], axis: grid.axes[grid.row_axis()], grid }
    }

    pub fn has_halos(&self) -> bool {
        self.halos != [0; 2]
    }

    /// Of the held cells.
    pub fn axes(&self) -> [Axis; AXES] {
        let mut axes = self.grid.axes;
        axes[self.grid.row_axis()] = self.axis;
        axes
    }

    pub fn shape(&self) -> Indices {
        let mut shape = self.grid.shape();
        shape[self.grid.row_axis()] = self.axis.cells;
        shape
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
        let (position, whole) = (
            held + self.own.start as isize - self.halos[0] as isize,
            &self.grid.axes[self.grid.row_axis()],
        );
        let wraps = self.has_halos() && whole.ends[0] == Boundary::Periodic;
        if wraps { position.rem_euclid(whole.cells as isize) } else { position }
    }

    /// The grid's row that a held one is.
    pub fn row(&self, held: usize) -> usize {
        self.position(held as isize) as usize
    }

    /// The held indices of one of the own cells.
    pub fn held(&self, cell: usize) -> Indices {
        let (mut at, axis) = (self.grid.indices(cell), self.grid.row_axis());
        at[axis] = at[axis] - self.own.start + self.halos[0];
        at
    }

    /// The grid's indices of some held ones.
    pub fn indices(&self, mut held: Indices) -> Indices {
        held[self.grid.row_axis()] = self.row(held[self.grid.row_axis()]);
        held
    }

    /// The grid's cell at some held indices.
    pub fn cell(&self, held: Indices) -> usize {
        self.grid.cell(self.indices(held))
    }

    /// As [`Grid::ghost_at`], for held indices.
    pub fn ghost_at(&self, mut sources: Indices) -> Option<(GhostPlace, Indices)> {
        let (axis, held) = (self.grid.row_axis(), sources[self.grid.row_axis()]);
        let slot = held.checked_sub(self.axis.cells);
        sources[axis] = slot.map_or_else(|| self.row(held), |slot| self.grid.rows() + slot);
        let (place, mut nearest) = self.grid.ghost_at(sources)?;
        nearest[axis] = slot.map_or(held, |slot| slot / GHOSTS * (self.axis.cells - 1));
        Some((place, nearest))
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

    /// The own visible cells of a field on the held rows of a 1D or 2D grid.
    pub fn shown<T: Copy>(&self, field: Vec<T>) -> Vec<T> {
        if !self.has_halos() && !self.grid.has_sponge_layer() {
            return field;
        }
        let [x, y, _] = &self.grid.axes;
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
    fn speeds(&self) -> Speeds;
    /// Sizes the next step by the fastest waves of all subdomains.
    fn adopt(&mut self, speeds: Speeds) -> Result<()>;
    /// Tries a step without keeping it, and returns its first fault.
    fn fault(&mut self, dt: f64) -> Result<Option<Fault>>;
    fn partial_integrals(&mut self) -> Result<PartialIntegrals>;
    /// The cells that the last step has computed in each own row.
    fn work(&mut self) -> Result<Vec<usize>>;
}
