//! Which blocks of each tile row a step computes, by the rule of [`quiet`], and what it finds there.

use super::storage::Layout;
use crate::solver::grid::Indices;
use crate::solver::{Problem, quiet};
use shockdrop_kernels::Maxima;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::WIDEST;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a tile row's last step has found.
#[derive(Clone, Copy)]
pub(super) struct Report {
    pub changed: Blocks,
    /// Of all its cells. It stays true while the tile row is quiet.
    pub maxima: Maxima,
}

pub(super) struct Activity {
    layout: Layout,
    radius: usize,
    /// The steps that will still compute every cell.
    full_steps: u32,
    /// For each tile row, the blocks that are never skipped.
    always_active: Vec<Blocks>,
    /// For each tile row, the blocks beside one that has changed.
    near_a_change: Vec<Blocks>,
    /// For each tile row, the blocks that this step computes.
    marked: Vec<Blocks>,
    /// The same in the rows that the current sweep covers.
    active: Vec<Blocks>,
    reports: Vec<Mutex<Report>>,
    failure: Mutex<Option<Indices>>,
}

impl Activity {
    pub fn new(problem: &Problem, layout: Layout) -> Activity {
        let (radius, depths) = (quiet::step_radius(problem), quiet::always_active_depths(problem));
        assert!(radius <= WIDEST, "a disturbance must not cross a whole block");
        assert!(radius <= layout.depth || layout.depth == layout.row_lines, "nor a whole band");
        let shape = problem.subdomain().shape();
        let near_a_side =
            |axis: usize, at: usize| at < depths[axis][0] || at + depths[axis][1] >= shape[axis];
        let always_active = |tile_row: usize| {
            let is_near = |[_, j, k]: Indices| near_a_side(1, j) || near_a_side(2, k);
            if problem.every_cell || layout.lines(tile_row).any(is_near) {
                return Blocks::ALL;
            }
            let origin = layout.origin(tile_row);
            let near = (0..layout.extent(origin)[0]).filter(|at| near_a_side(0, origin[0] + at));
            near.fold(Blocks::NONE, |blocks, at| blocks | Blocks::at(at))
        };
        let report = Report { changed: Blocks::NONE, maxima: Maxima::EMPTY };
        Activity {
            layout,
            radius,
            full_steps: quiet::FULL_STEPS,
            always_active: (0..layout.tile_rows()).map(always_active).collect(),
            near_a_change: vec![Blocks::NONE; layout.tile_rows()],
            marked: vec![Blocks::NONE; layout.tile_rows()],
            active: vec![Blocks::NONE; layout.tile_rows()],
            reports: (0..layout.tile_rows()).map(|_| Mutex::new(report)).collect(),
            failure: Mutex::new(None),
        }
    }

    pub fn activate_all(&mut self) {
        self.full_steps = quiet::FULL_STEPS;
    }

    /// Decides what the next step computes.
    pub fn mark_active(&mut self) {
        let Layout { rows, pitch, strips, .. } = self.layout;
        let changed = |tile_row: usize| lock(&self.reports[tile_row]).changed;
        let along_x = |tile_row: usize| {
            let (strip, mut near) = (tile_row / rows % strips, changed(tile_row).widened());
            if strip > 0 && changed(tile_row - rows).hold(pitch - 1) {
                near |= Blocks::at(0);
            }
            if strip + 1 < strips && changed(tile_row + rows).hold(0) {
                near |= Blocks::at(pitch - 1);
            }
            near
        };
        for (tile_row, near_a_change) in self.near_a_change.iter_mut().enumerate() {
            let bands = [tile_row.wrapping_sub(strips * rows), tile_row, tile_row + strips * rows];
            let within = bands.into_iter().filter(|&other| other < self.reports.len());
            *near_a_change = within.map(along_x).fold(Blocks::NONE, |all, one| all | one);
        }
        let radius = self.radius as isize;
        for tile_row in 0..self.layout.tile_rows() {
            let near = self.union(&self.near_a_change, tile_row, -radius..radius + 1)
                | self.always_active[tile_row];
            self.marked[tile_row] = if self.full_steps > 0 { Blocks::ALL } else { near };
            self.report(tile_row).changed = Blocks::NONE;
        }
        *lock(&self.failure) = None;
        self.full_steps = self.full_steps.saturating_sub(1);
    }

    /// The cells that the step computes in some rows.
    pub fn computed(&self, rows: Range<usize>) -> usize {
        let cells = |tile_row: usize| {
            let [cells, lines] = self.layout.extent(self.layout.origin(tile_row));
            self.marked[tile_row].within(cells).len() * lines
        };
        self.layout.tile_rows_of(rows).map(cells).sum()
    }

    /// Leaves all but some rows out of the next sweep.
    pub fn confine(&mut self, is_swept: impl Fn(usize) -> bool) {
        let rows = (0..self.layout.rows).cycle();
        for ((active, &marked), row) in self.active.iter_mut().zip(&self.marked).zip(rows) {
            *active = if is_swept(row) { marked } else { Blocks::NONE };
        }
    }

    /// The blocks that are computed in any of the rows that are `offsets` from a tile row.
    pub fn active(&self, tile_row: usize, offsets: Range<isize>) -> Blocks {
        self.union(&self.active, tile_row, offsets)
    }

    fn union(&self, blocks: &[Blocks], tile_row: usize, offsets: Range<isize>) -> Blocks {
        let (row, rows) = (tile_row % self.layout.rows, self.layout.rows);
        let [first, end] =
            [offsets.start, offsets.end].map(|offset| row.saturating_add_signed(offset).min(rows));
        blocks[tile_row - row..][first..end].iter().fold(Blocks::NONE, |all, &one| all | one)
    }

    pub fn report(&self, tile_row: usize) -> MutexGuard<'_, Report> {
        lock(&self.reports[tile_row])
    }

    pub fn maxima(&self) -> Maxima {
        self.reports.iter().fold(Maxima::EMPTY, |all, report| all.and(lock(report).maxima))
    }

    /// Takes note of an inadmissible cell.
    pub fn fail(&self, at @ [i, j, k]: Indices) {
        let mut failure = lock(&self.failure);
        *failure = failure.filter(|&[x, y, z]| [z, y, x] < [k, j, i]).or(Some(at));
    }

    /// The first of them in this step.
    pub fn failure(&self) -> Option<Indices> {
        *lock(&self.failure)
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
