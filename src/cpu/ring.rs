//! The ring buffer of the rows that a sweep has passed last.

use super::storage::{Aligned, Layout};
use crate::number::lanes::Float;
use crate::physics::pair::AXES;
use shockdrop_kernels::line::MARGIN;

/// In cells from the first of a tile row.
pub(super) type Offset = [isize; AXES];

pub(super) fn moved(mut offset: Offset, axis: usize, steps: isize) -> Offset {
    offset[axis] += steps;
    offset
}

/// A scratch row for each line of the last few tile rows, and in 3D for the lines beside them.
pub(super) struct Ring<T, const ROWS: usize> {
    rows: [Aligned<T>; ROWS],
    /// How many rows follow that of offset 0.
    ahead: usize,
    /// The lines before a tile's first.
    beside: usize,
    length: usize,
    dimensions: usize,
}

impl<T: Float, const ROWS: usize> Ring<T, ROWS> {
    /// For scratch rows of some `length`, with a `radius` of cells around a tile.
    pub fn new(layout: Layout, dimensions: usize, [length, radius, ahead]: [usize; 3]) -> Self {
        let beside = if dimensions == 3 { radius } else { 0 };
        let rows = std::array::from_fn(|_| Aligned::zeros((layout.depth + 2 * beside) * length));
        Ring { rows, ahead, beside, length, dimensions }
    }

    /// The values from an offset on. In 1D every row is the last.
    #[inline]
    pub fn at(&self, [column, j, k]: Offset) -> &[T] {
        let own = ROWS - 1 - self.ahead;
        let (line, row) = match self.dimensions {
            1 => (0, ROWS - 1),
            2 => (0, own.wrapping_add_signed(j)),
            _ => (self.beside.wrapping_add_signed(j), own.wrapping_add_signed(k)),
        };
        &self.rows[row][line * self.length + MARGIN.wrapping_add_signed(column)..]
    }

    /// Makes room for the next row. Returns its scratch rows for a tile of so many `lines`, each after its offset along y.
    pub fn push(&mut self, lines: usize) -> impl Iterator<Item = (isize, &mut [T])> {
        self.rows.rotate_left(1);
        let own = self.rows[ROWS - 1].chunks_mut(self.length).take(lines + 2 * self.beside);
        (-(self.beside as isize)..).zip(own)
    }
}
