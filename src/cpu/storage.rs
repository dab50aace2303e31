//! How the CPU keeps a state: in tiles, small enough across the rows that a sweep stays in cache.
//!
//! A tile has all rows. It is a strip of their columns and, in 3D, a band of their lines.

use crate::number::lanes::Float;
use crate::solver::Problem;
use crate::solver::grid::Indices;
use rayon::prelude::*;
use shockdrop_kernels::line::{Line, STRIP, WIDEST};
use std::ops::{Deref, DerefMut, Range};

/// The most columns and lines of a tile in 3D. A quiet band must be wider than a step's stencils, and is at least
/// half of this.
const TILE_IN_3D: [usize; 2] = [192, 18];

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

/// Lines are stored one after the other, then row after row, then tile after tile. A *tile row* is the lines of one
/// row in one tile.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub columns: usize,
    /// In a row.
    pub row_lines: usize,
    pub rows: usize,
    pub row_axis: usize,
    pub variables: usize,
    /// Columns in a strip, and lines in a band. The last of each may use fewer.
    pub pitch: usize,
    pub depth: usize,
    pub strips: usize,
}

impl Layout {
    pub fn new(problem: &Problem) -> Layout {
        let (grid, rows) = (&problem.grid, problem.subdomain().axis.cells);
        let (columns, row_lines) = (grid.axes[0].cells, grid.row_lines());
        let [widest, deepest] = if grid.dimensions == 3 { TILE_IN_3D } else { [STRIP, 1] };
        let pitch = columns.div_ceil(columns.div_ceil(widest)).next_multiple_of(WIDEST);
        Layout {
            columns,
            row_lines,
            rows,
            row_axis: grid.row_axis(),
            variables: problem.variables(),
            pitch,
            depth: row_lines.div_ceil(row_lines.div_ceil(deepest)),
            strips: columns.div_ceil(pitch),
        }
    }

    pub fn tile_rows(&self) -> usize {
        self.strips * self.row_lines.div_ceil(self.depth) * self.rows
    }

    pub fn line_length(&self) -> usize {
        self.variables * self.pitch
    }

    pub fn tile_row_length(&self) -> usize {
        self.depth * self.line_length()
    }

    pub fn values(&self) -> usize {
        self.tile_rows() * self.tile_row_length()
    }

    /// Those of a column, a line of a row, and a row.
    fn indices(&self, [column, line, row]: [usize; 3]) -> Indices {
        if self.row_axis == 1 { [column, row, 0] } else { [column, line, row] }
    }

    /// The indices of a tile row's first cell.
    pub fn origin(&self, tile_row: usize) -> Indices {
        let (tile, row) = (tile_row / self.rows, tile_row % self.rows);
        self.indices([tile % self.strips * self.pitch, tile / self.strips * self.depth, row])
    }

    /// The cells in each line, and the lines, of the tile row with that origin.
    pub fn extent(&self, [first, j, _]: Indices) -> [usize; 2] {
        let lines = if self.row_axis == 1 { 1 } else { self.depth.min(self.row_lines - j) };
        [self.pitch.min(self.columns - first), lines]
    }

    /// Where the line starts that holds a cell.
    pub fn line_start(&self, [column, j, k]: Indices) -> usize {
        let (band, line, row) =
            if self.row_axis == 1 { (0, 0, j) } else { (j / self.depth, j % self.depth, k) };
        (((band * self.strips + column / self.pitch) * self.rows + row) * self.depth + line)
            * self.line_length()
    }

    pub fn index(&self, at: Indices, variable: usize) -> usize {
        self.line_start(at) + variable * self.pitch + at[0] % self.pitch
    }

    /// Where the values are of the line whose first cell is at an `origin`.
    pub fn span(&self, origin: Indices) -> Range<usize> {
        let start = self.line_start(origin);
        start..start + self.line_length()
    }

    pub fn line<'a, T>(
        &self,
        [values, compensation]: [&'a [T]; 2],
        origin: Indices,
    ) -> Line<'a, T> {
        let range = self.span(origin);
        let (values, compensation) =
            (&values[range.clone()], compensation.get(range).unwrap_or_default());
        Line { values, compensation, pitch: self.pitch, cells: self.extent(origin)[0] }
    }

    /// The origins of a tile row's lines.
    pub fn lines(&self, tile_row: usize) -> impl Iterator<Item = Indices> + use<> {
        let origin @ [first, j, k] = self.origin(tile_row);
        (j..j + self.extent(origin)[1]).map(move |j| [first, j, k])
    }

    /// Those of the lines of some rows, in the order of their cells.
    pub fn lines_of(self, rows: Range<usize>) -> impl Iterator<Item = Indices> {
        let lines = rows.flat_map(move |row| (0..self.row_lines).map(move |line| (line, row)));
        lines.flat_map(move |(line, row)| {
            (0..self.strips).map(move |strip| self.indices([strip * self.pitch, line, row]))
        })
    }

    /// The tile rows of some rows, row after row.
    pub fn tile_rows_of(self, rows: Range<usize>) -> impl Iterator<Item = usize> {
        rows.flat_map(move |row| (row..self.tile_rows()).step_by(self.rows))
    }

    /// Each value's index among some `tile_rows`, and in a host state of the `rows`.
    pub fn pairs_with_host(
        self,
        rows: Range<usize>,
        tile_rows: Range<usize>,
    ) -> impl Iterator<Item = (usize, usize)> {
        let (skipped, lowest) = (tile_rows.start * self.tile_row_length(), rows.start);
        let own = tile_rows.filter(move |tile_row| rows.contains(&(tile_row % self.rows)));
        let lines = own.flat_map(move |tile_row| self.lines(tile_row));
        let runs = lines
            .flat_map(move |origin| (0..self.variables).map(move |variable| (origin, variable)));
        runs.flat_map(move |(origin, variable)| {
            let (run, line) = (
                (origin[self.row_axis] - lowest) * self.variables + variable,
                origin[1] % self.row_lines,
            );
            let stored = self.index(origin, variable) - skipped;
            let host = (run * self.row_lines + line) * self.columns + origin[0];
            (0..self.extent(origin)[0]).map(move |i| (stored + i, host + i))
        })
    }

    /// Fills the values or the compensation of a host state, which starts at the row `first`.
    pub fn to_host<T: Float, H: Send>(
        self,
        (from, first): (&[T], usize),
        to: &mut [H],
        convert: impl Fn(T) -> H + Sync,
    ) {
        to.par_chunks_mut(self.columns).enumerate().for_each(|(index, to)| {
            let (run, line) = (index / self.row_lines, index % self.row_lines);
            for (strip, to) in to.chunks_mut(self.pitch).enumerate() {
                let origin = self.indices([strip * self.pitch, line, first + run / self.variables]);
                let at = self.index(origin, run % self.variables);
                to.iter_mut().zip(&from[at..]).for_each(|(to, &from)| *to = convert(from));
            }
        });
    }
}
