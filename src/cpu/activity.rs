//! Which blocks of each line a step computes, by the rule of [`quiet`], and what it finds there.

use super::storage::Layout;
use crate::solver::{Problem, quiet};
use shockdrop_kernels::Maxima;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::WIDEST;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a line's last step has found.
#[derive(Clone, Copy)]
pub(super) struct Report {
    pub changed: Blocks,
    /// Of all its cells. It stays true while the line is quiet.
    pub maxima: Maxima,
}

pub(super) struct Activity {
    layout: Layout,
    radius: usize,
    /// The steps that will still compute every cell.
    full_steps: u32,
    /// For each line, the blocks that are never skipped.
    always_active: Vec<Blocks>,
    /// For each line, the blocks beside one that has changed.
    near_a_change: Vec<Blocks>,
    /// For each line, the blocks that this step computes.
    marked: Vec<Blocks>,
    /// The same in the rows that the current sweep covers.
    active: Vec<Blocks>,
    reports: Vec<Mutex<Report>>,
    failure: Mutex<Option<usize>>,
}

impl Activity {
    pub fn new(problem: &Problem, layout: Layout) -> Activity {
        let (radius, depths) = (quiet::step_radius(problem), quiet::always_active_depths(problem));
        assert!(radius <= WIDEST, "a disturbance must not cross a whole block");
        let near_a_side = |axis: usize, at: usize| {
            let cells = [layout.columns, layout.rows][axis];
            at < depths[axis][0] || at + depths[axis][1] >= cells
        };
        let always_active = |line: usize| {
            let [first, row] = layout.origin(line);
            if problem.every_cell || near_a_side(1, row) {
                return Blocks::ALL;
            }
            let near = (0..layout.cells(line)).filter(|at| near_a_side(0, first + at));
            near.fold(Blocks::NONE, |blocks, at| blocks | Blocks::at(at))
        };
        let report = Report { changed: Blocks::NONE, maxima: Maxima::EMPTY };
        Activity {
            layout,
            radius,
            full_steps: quiet::FULL_STEPS,
            always_active: (0..layout.lines()).map(always_active).collect(),
            near_a_change: vec![Blocks::NONE; layout.lines()],
            marked: vec![Blocks::NONE; layout.lines()],
            active: vec![Blocks::NONE; layout.lines()],
            reports: (0..layout.lines()).map(|_| Mutex::new(report)).collect(),
            failure: Mutex::new(None),
        }
    }

    pub fn activate_all(&mut self) {
        self.full_steps = quiet::FULL_STEPS;
    }

    /// Decides what the next step computes.
    pub fn mark_active(&mut self) {
        let Layout { rows, pitch, .. } = self.layout;
        let changed = |line: Option<usize>| {
            line.and_then(|line| self.reports.get(line)).map_or(Blocks::NONE, |r| lock(r).changed)
        };
        for (line, near_a_change) in self.near_a_change.iter_mut().enumerate() {
            *near_a_change = changed(Some(line)).widened();
            if changed(line.checked_sub(rows)).hold(pitch - 1) {
                *near_a_change |= Blocks::at(0);
            }
            if changed(Some(line + rows)).hold(0) {
                *near_a_change |= Blocks::at(pitch - 1);
            }
        }
        let radius = self.radius as isize;
        for line in 0..self.layout.lines() {
            let near = self.union(&self.near_a_change, line, -radius..radius + 1)
                | self.always_active[line];
            self.marked[line] = if self.full_steps > 0 { Blocks::ALL } else { near };
            self.report(line).changed = Blocks::NONE;
        }
        *lock(&self.failure) = None;
        self.full_steps = self.full_steps.saturating_sub(1);
    }

    /// The cells that the step computes in some rows.
    pub fn computed(&self, rows: Range<usize>) -> usize {
        let cells = |line: usize| self.marked[line].within(self.layout.cells(line)).len();
        self.layout.lines_of(rows).map(cells).sum()
    }

    /// Leaves all but some rows out of the next sweep.
    pub fn confine(&mut self, is_swept: impl Fn(usize) -> bool) {
        let rows = (0..self.layout.rows).cycle();
        for ((active, &marked), row) in self.active.iter_mut().zip(&self.marked).zip(rows) {
            *active = if is_swept(row) { marked } else { Blocks::NONE };
        }
    }

    /// The blocks that are computed in any of the rows that are `offsets` from a line.
    pub fn active(&self, line: usize, offsets: Range<isize>) -> Blocks {
        self.union(&self.active, line, offsets)
    }

    fn union(&self, blocks: &[Blocks], line: usize, offsets: Range<isize>) -> Blocks {
        let (row, rows) = (line % self.layout.rows, self.layout.rows);
        let [first, end] =
            [offsets.start, offsets.end].map(|offset| row.saturating_add_signed(offset).min(rows));
        blocks[line - row..][first..end].iter().fold(Blocks::NONE, |all, &one| all | one)
    }

    pub fn report(&self, line: usize) -> MutexGuard<'_, Report> {
        lock(&self.reports[line])
    }

    pub fn maxima(&self) -> Maxima {
        self.reports.iter().fold(Maxima::EMPTY, |all, report| all.and(lock(report).maxima))
    }

    /// Takes note of an inadmissible cell.
    pub fn fail(&self, line: usize, column: usize) {
        let ([first, row], mut failure) = (self.layout.origin(line), lock(&self.failure));
        let cell = row * self.layout.columns + first + column;
        *failure = Some(failure.map_or(cell, |other| other.min(cell)));
    }

    /// The first of them in this step.
    pub fn failure(&self) -> Option<usize> {
        *lock(&self.failure)
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
