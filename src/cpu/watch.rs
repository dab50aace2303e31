//! Which blocks of each line a step computes, by the rule of [`quiet`], and what it finds there.

use super::storage::Layout;
use crate::solver::{Problem, quiet};
use shockdrop_kernels::Survey;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::WIDEST;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a line's last step has found.
#[derive(Clone, Copy)]
pub(super) struct Report {
    pub stirred: Blocks,
    /// Of all its cells. It stays true while the line is quiet.
    pub survey: Survey,
}

pub(super) struct Watch {
    layout: Layout,
    reach: usize,
    /// The steps that will still compute every cell.
    alarm: u32,
    /// For each line, the blocks that are never skipped.
    restless: Vec<Blocks>,
    /// For each line, the blocks beside one that has stirred.
    disturbed: Vec<Blocks>,
    /// For each line, the blocks that this step computes.
    called: Vec<Blocks>,
    /// The same in the rows that the current sweep covers.
    awake: Vec<Blocks>,
    reports: Vec<Mutex<Report>>,
    failure: Mutex<Option<usize>>,
}

impl Watch {
    pub fn new(problem: &Problem, layout: Layout) -> Watch {
        let (reach, depths) = (quiet::reach(problem), quiet::restless_depths(problem));
        assert!(reach <= WIDEST, "a disturbance must not cross a whole block");
        let near_a_side = |axis: usize, at: usize| {
            let cells = [layout.columns, layout.rows][axis];
            at < depths[axis][0] || at + depths[axis][1] >= cells
        };
        let restless = |line: usize| {
            let [first, row] = layout.origin(line);
            if problem.every_cell || near_a_side(1, row) {
                return Blocks::ALL;
            }
            let near = (0..layout.cells(line)).filter(|at| near_a_side(0, first + at));
            near.fold(Blocks::NONE, |blocks, at| blocks | Blocks::at(at))
        };
        let report = Report { stirred: Blocks::NONE, survey: Survey::EMPTY };
        Watch {
            layout,
            reach,
            alarm: quiet::WAKEFUL_STEPS,
            restless: (0..layout.lines()).map(restless).collect(),
            disturbed: vec![Blocks::NONE; layout.lines()],
            called: vec![Blocks::NONE; layout.lines()],
            awake: vec![Blocks::NONE; layout.lines()],
            reports: (0..layout.lines()).map(|_| Mutex::new(report)).collect(),
            failure: Mutex::new(None),
        }
    }

    pub fn wake_all(&mut self) {
        self.alarm = quiet::WAKEFUL_STEPS;
    }

    /// Decides what the next step computes.
    pub fn call_roll(&mut self) {
        let Layout { rows, pitch, .. } = self.layout;
        let stirred = |line: Option<usize>| {
            line.and_then(|line| self.reports.get(line)).map_or(Blocks::NONE, |r| lock(r).stirred)
        };
        for (line, disturbed) in self.disturbed.iter_mut().enumerate() {
            *disturbed = stirred(Some(line)).widened();
            if stirred(line.checked_sub(rows)).hold(pitch - 1) {
                *disturbed |= Blocks::at(0);
            }
            if stirred(Some(line + rows)).hold(0) {
                *disturbed |= Blocks::at(pitch - 1);
            }
        }
        let reach = self.reach as isize;
        for line in 0..self.layout.lines() {
            let near = self.union(&self.disturbed, line, -reach..reach + 1) | self.restless[line];
            self.called[line] = if self.alarm > 0 { Blocks::ALL } else { near };
            self.report(line).stirred = Blocks::NONE;
        }
        *lock(&self.failure) = None;
        self.alarm = self.alarm.saturating_sub(1);
    }

    /// The cells that the step computes in some rows.
    pub fn computed(&self, rows: Range<usize>) -> usize {
        let cells = |line: usize| self.called[line].within(self.layout.cells(line)).len();
        self.layout.lines_of(rows).map(cells).sum()
    }

    /// Leaves all but some rows out of the next sweep.
    pub fn confine(&mut self, is_swept: impl Fn(usize) -> bool) {
        let rows = (0..self.layout.rows).cycle();
        for ((awake, &called), row) in self.awake.iter_mut().zip(&self.called).zip(rows) {
            *awake = if is_swept(row) { called } else { Blocks::NONE };
        }
    }

    /// The blocks that are computed in any of the rows that are `rises` from a line.
    pub fn awake(&self, line: usize, rises: Range<isize>) -> Blocks {
        self.union(&self.awake, line, rises)
    }

    fn union(&self, blocks: &[Blocks], line: usize, rises: Range<isize>) -> Blocks {
        let (row, rows) = (line % self.layout.rows, self.layout.rows);
        let [first, end] =
            [rises.start, rises.end].map(|rise| row.saturating_add_signed(rise).min(rows));
        blocks[line - row..][first..end].iter().fold(Blocks::NONE, |all, &one| all | one)
    }

    pub fn report(&self, line: usize) -> MutexGuard<'_, Report> {
        lock(&self.reports[line])
    }

    pub fn survey(&self) -> Survey {
        self.reports.iter().fold(Survey::EMPTY, |all, report| all.and(lock(report).survey))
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
