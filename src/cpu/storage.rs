//! How the CPU keeps a state: in strips of columns, narrow enough that a sweep stays in cache.

use crate::number::lanes::Float;
use crate::solver::Problem;
use rayon::prelude::*;
use shockdrop_kernels::line::{Line, STRIP, WIDEST};
use std::ops::{Deref, DerefMut, Range};

/// Values that start on a cache line.
pub(super) struct Aligned<T> {
    values: Vec<T>,
    start: usize,
}

impl<T: Float> Aligned<T> {
    pub fn zeros(length: usize) -> Self {
        let mut values = vec![T::default(); length + WIDEST];
        let start = values.as_ptr().align_offset(64).min(WIDEST);
        values.truncate(start + length);
        Aligned { values, start }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}

/// Lines are stored row after row, then strip after strip.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub columns: usize,
    pub rows: usize,
    pub variables: usize,
    /// Columns in a strip; the last may use fewer.
    pub pitch: usize,
}

impl Layout {
    pub fn new(problem: &Problem) -> Layout {
        let [columns, rows] = problem.subdomain().shape();
        let pitch = columns.div_ceil(columns.div_ceil(STRIP)).next_multiple_of(WIDEST);
        Layout { columns, rows, variables: problem.variables(), pitch }
    }

    pub fn lines(&self) -> usize {
        self.columns.div_ceil(self.pitch) * self.rows
    }

    pub fn line_length(&self) -> usize {
        self.variables * self.pitch
    }

    pub fn values(&self) -> usize {
        self.lines() * self.line_length()
    }

    /// The column and row of a line's first cell.
    pub fn origin(&self, line: usize) -> [usize; 2] {
        [line / self.rows * self.pitch, line % self.rows]
    }

    pub fn cells(&self, line: usize) -> usize {
        self.pitch.min(self.columns - self.origin(line)[0])
    }

    pub fn line<'a, T>(&self, [values, compensation]: [&'a [T]; 2], line: usize) -> Line<'a, T> {
        let range = self.span(line);
        let (values, compensation) =
            (&values[range.clone()], compensation.get(range).unwrap_or_default());
        Line { values, compensation, pitch: self.pitch, cells: self.cells(line) }
    }

    pub fn index(&self, [column, row]: [usize; 2], variable: usize) -> usize {
        let line = column / self.pitch * self.rows + row;
        line * self.line_length() + variable * self.pitch + column % self.pitch
    }

    /// The lines of some rows, row after row.
    pub fn lines_of(self, rows: Range<usize>) -> impl Iterator<Item = usize> {
        rows.flat_map(move |row| (row..self.lines()).step_by(self.rows))
    }

    /// Where a line's values are.
    pub fn span(&self, line: usize) -> Range<usize> {
        line * self.line_length()..(line + 1) * self.line_length()
    }

    /// Each value's index among some `lines`, and in a host state of the `rows`.
    pub fn pairs_with_host(
        self,
        rows: Range<usize>,
        lines: Range<usize>,
    ) -> impl Iterator<Item = (usize, usize)> {
        (0..lines.len() * self.variables).flat_map(move |run| {
            let (line, variable) = (lines.start + run / self.variables, run % self.variables);
            let [first, row] = self.origin(line);
            let host = (row.saturating_sub(rows.start) * self.variables + variable) * self.columns;
            let count = if rows.contains(&row) { self.cells(line) } else { 0 };
            (0..count).map(move |i| (run * self.pitch + i, host + first + i))
        })
    }

    /// Fills the values or the compensation of a host state, which starts at the row `first`.
    pub fn to_host<T: Float, H: Send>(
        self,
        (from, first): (&[T], usize),
        to: &mut [H],
        convert: impl Fn(T) -> H + Sync,
    ) {
        to.par_chunks_mut(self.columns).enumerate().for_each(|(run, to)| {
            for (strip, to) in to.chunks_mut(self.pitch).enumerate() {
                let at = self.index(
                    [strip * self.pitch, first + run / self.variables],
                    run % self.variables,
                );
                to.iter_mut().zip(&from[at..]).for_each(|(to, &from)| *to = convert(from));
            }
        });
    }
}
