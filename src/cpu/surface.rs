//! The levels and curvatures of the rows around the one that a sweep has reached.

use super::geometry::Geometry;
use super::storage::Aligned;
use crate::number::lanes::Float;
use crate::physics::pair::Sides;
use crate::physics::per_side;
use crate::solver::grid::GHOSTS;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::MARGIN;
use shockdrop_kernels::{Kernels, LEVEL_FIELDS, PITCH, Patches};

pub(super) struct Surface<T> {
    flat: bool,
    levels: [Aligned<T>; 5],
    /// Below the current row, of it, and above it.
    curvatures: [Aligned<T>; 3],
}

impl<T: Float> Surface<T> {
    pub fn new(dimensions: usize) -> Self {
        Surface {
            flat: dimensions == 1,
            levels: std::array::from_fn(|_| Aligned::zeros((LEVEL_FIELDS + 4) * PITCH)),
            curvatures: std::array::from_fn(|_| Aligned::zeros(2 * PITCH)),
        }
    }

    /// Takes in some blocks of a scratch row of `count` cells from `origin` on, which completes the curvature two rows below.
    pub fn push(
        &mut self,
        (kernels, geometry): (&Kernels<T>, &Geometry<T>),
        cells: &[T],
        [first, row]: [isize; 2],
        (blocks, count): (Blocks, usize),
    ) {
        const START: usize = MARGIN - GHOSTS;
        self.levels.rotate_left(1);
        self.curvatures.rotate_left(1);
        let kinds = geometry.has_bodies().then(|| geometry.kinds([first - GHOSTS as isize, row]));
        let columns = blocks.within(count + 2 * GHOSTS);
        kernels.cells.levels(&cells[START..], kinds, columns, &mut self.levels[4][START..]);
        let openings = &mut self.levels[4][LEVEL_FIELDS * PITCH + START..];
        geometry.padded_openings([first - GHOSTS as isize, row], count + 2 * GHOSTS, openings);

        let (last, middle) =
            if self.flat { (0, [first - 1, 0]) } else { (1, [first - 1, row - 2]) };
        if middle[1] < -1 {
            return;
        }
        let metrics =
            |axis: usize, shift: isize| geometry.known_metrics(axis, middle.map(|at| at + shift));
        let level = |row: usize, column: usize| match self.flat {
            true => &self.levels[4][START + row..],
            false => &self.levels[row][START + column..],
        };
        let patches = Patches {
            wanted: blocks.within(count + 2),
            levels: std::array::from_fn(|row| std::array::from_fn(|column| level(row, column))),
            has_bodies: geometry.has_bodies(),
            rows: [-1, 0, 1].map(|shift| metrics(last, shift)),
            columns: metrics(1 - last, 0),
        };
        kernels.curvature.curvatures(&patches, &mut self.curvatures[2][MARGIN - 1..]);
    }

    /// For the cells before and after the current row's faces across an axis: their own, then their transverse neighbours'.
    pub fn around(&self, axis: usize) -> Sides<[&[T]; 3]> {
        let from =
            |row: usize, column: usize| &self.curvatures[if self.flat { 2 } else { row }][column..];
        let side = Sides { left: 0, right: 1 };
        per_side!(|side| match axis {
            0 => [1, 0, 2].map(|row| from(row, MARGIN - 1 + side)),
            _ => [MARGIN, MARGIN - 1, MARGIN + 1].map(|column| from(1 + side, column)),
        })
    }
}
