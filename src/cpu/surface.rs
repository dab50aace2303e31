//! The levels and curvatures of the rows around the one that a sweep has reached.

use super::geometry::Geometry;
use super::ring::{Offset, Ring, moved};
use super::storage::Layout;
use crate::number::lanes::Float;
use crate::physics::pair::{Sides, Vector, components, turned_axis};
use crate::physics::per_side;
use crate::solver::grid::GHOSTS;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::MARGIN;
use shockdrop_kernels::{CurvatureRows, Kernels, LEVEL_FIELDS, PITCH, Patches};
use std::array::from_fn;

const RADIUS: isize = GHOSTS as isize;

pub(super) struct Surface<T> {
    dimensions: usize,
    /// Around the row whose curvatures come next.
    levels: Ring<T, 5>,
    /// Around the current row.
    curvatures: Ring<T, 3>,
}

impl<T: Float> Surface<T> {
    pub fn new(layout: Layout, dimensions: usize) -> Self {
        Surface {
            dimensions,
            levels: Ring::new(layout, dimensions, [(LEVEL_FIELDS + 4) * PITCH, GHOSTS, 2]),
            curvatures: Ring::new(layout, dimensions, [2 * PITCH, 1, 1]),
        }
    }

    /// Takes in some `blocks` of the last row of `cells`, which starts at `origin` and has so many cells and lines. That
    /// completes the curvatures two rows below.
    pub fn push(
        &mut self,
        (kernels, geometry): (&Kernels<T>, &Geometry<T>),
        cells: &Ring<T, { 2 * GHOSTS }>,
        origin: Offset,
        (blocks, [count, lines]): (Blocks, [usize; 2]),
    ) {
        const START: usize = MARGIN - GHOSTS;
        let (last, row_axis) = (self.dimensions - 1, components(self.dimensions) - 1);
        let (first, columns) = (moved(origin, 0, -RADIUS), blocks.within(count + 2 * GHOSTS));
        for (line, levels) in self.levels.push(lines) {
            let kinds = geometry.has_bodies().then(|| geometry.kinds(first));
            let from = cells.at(moved([-RADIUS, line, 0], row_axis, RADIUS));
            kernels.cells.levels(from, kinds, columns, &mut levels[START..]);
            geometry.padded_openings(
                first,
                count + 2 * GHOSTS,
                &mut levels[LEVEL_FIELDS * PITCH + START..],
            );
        }

        let middle = moved(moved(origin, 0, -1), row_axis, if last == 0 { 0 } else { -2 });
        for (line, curvatures) in self.curvatures.push(lines).filter(|_| middle[row_axis] >= -1) {
            let level = |at: [usize; 3]| {
                let Vector([i, j, k]) = Vector(at.map(|at| at as isize - 2)).turned(last);
                self.levels.at([i - 1, j + line, k])
            };
            let layer = |layer: usize| from_fn(|row| from_fn(|column| level([row, column, layer])));
            let levels: &[_] = if last == 2 { &from_fn::<_, 5, _>(layer) } else { &[layer(2)] };
            let metrics = |axis: usize, shift: isize| {
                geometry.known_metrics(axis, moved(moved(middle, 1, line), axis, shift))
            };
            let patches = Patches {
                wanted: blocks.within(count + 2),
                levels,
                has_bodies: geometry.has_bodies(),
                lines: [-1, 0, 1].map(|shift| metrics(last, shift)),
                others: [1, row_axis].map(|tangent| metrics(turned_axis(tangent, last), 0)),
            };
            kernels.curvature.curvatures(&patches, &mut curvatures[MARGIN - 1..]);
        }
    }

    /// Around the faces across an axis, from that after the cell at an offset on.
    pub fn around(
        &self,
        before: Offset,
        axis: usize,
        [first, second]: [usize; 2],
    ) -> CurvatureRows<'_, T> {
        let cell = Sides { left: before, right: moved(before, axis, 1) };
        // Only 3D has a second tangent.
        let further = if first == second { [0; 3] } else { [0, -1, 1] };
        per_side!(|cell| further.map(|far| {
            [0, -1, 1].map(|near| self.curvatures.at(moved(moved(cell, first, near), second, far)))
        }))
    }
}
