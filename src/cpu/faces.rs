//! All that crosses a line of faces: the loops that a problem needs, in order, and the rows that they read.

use super::ring::{Ring, moved};
use super::scratch::{FaceRow, Modified};
use super::sweep::{FaceLine, Sweep};
use crate::number::lanes::Float;
use crate::physics::pair::{Sides, turned_axis};
use crate::physics::per_side;
use crate::solver::grid::GHOSTS;
use shockdrop_kernels::{Faces, StencilGeometry};
use std::array::from_fn;

impl<T: Float> Sweep<'_, T> {
    /// The axes along a face. Unless there are two, the second is the first again.
    fn tangents(&self, axis: usize) -> [usize; 2] {
        [1, self.layout.row_axis].map(|tangent| turned_axis(tangent, axis))
    }

    /// Meanwhile the `upcoming` lines are fetched into the cache.
    pub fn find_fluxes(
        &self,
        line @ FaceLine { axis, columns, offset, position, .. }: FaceLine,
        (ring, modified): (&Ring<T, { 2 * GHOSTS }>, &mut Modified<T>),
        FaceRow { fluxes, non_conservative }: &mut FaceRow<T>,
        upcoming: [&[T]; 3],
    ) {
        if columns.is_empty() {
            return;
        }
        let (cell, tangents) =
            (Sides { left: offset, right: moved(offset, axis, 1) }, self.tangents(axis));
        let neighbours =
            |tangent| per_side!(|cell| [-1, 1].map(|step| ring.at(moved(cell, tangent, step))));
        let first = neighbours(tangents[0]);
        let faces = Faces {
            axis,
            columns,
            courant: self.courant[axis],
            stencil: from_fn(|i| ring.at(moved(offset, axis, i as isize - 2))),
            transverse: [
                first,
                if tangents[1] == tangents[0] { first } else { neighbours(tangents[1]) },
            ],
            radial: None,
            radial_along: None,
            stretched: None,
        };
        let mut faces = self.with_geometry(faces, line, &mut modified.cells);
        if let Some(surface) = &modified.surface {
            let (around, rows) =
                (surface.around(offset, axis, tangents), &mut modified.without_laplace);
            self.kernels.cells.subtract_laplace_pressure(&faces, &around, rows, non_conservative);
            faces.stencil = from_fn(|i| &modified.without_laplace[i * self.kernels.row_length..]);
        }
        self.kernels.flow.fluxes(faces, fluxes, upcoming);
        if self.problem.effects.diffuses() {
            let [left, right] =
                [0, 1].map(|step| self.geometry.known_metrics(axis, moved(position, axis, step)));
            let along = tangents.map(|tangent| self.geometry.known_metrics(tangent, position));
            self.kernels.cells.diffuse(
                &faces,
                Sides { left, right },
                along,
                fluxes,
                non_conservative,
            );
        }
    }

    fn with_geometry<'s>(
        &'s self,
        mut faces: Faces<'s, T>,
        FaceLine { axis, position, is_near_body, .. }: FaceLine,
        modified: &'s mut [T],
    ) -> Faces<'s, T> {
        let (grid, geometry, tangents) = (&self.problem.grid, self.geometry, self.tangents(axis));
        if grid.radial() == Some(tangents[0]) {
            faces.radial_along = geometry.metrics(tangents[0], position);
        }
        if geometry.metrics(axis, position).is_none() {
            return faces;
        }
        let of_stencil = |i: usize| moved(position, axis, i as isize - 2);
        let metrics = from_fn(|i| geometry.known_metrics(axis, of_stencil(i)));
        let around = StencilGeometry {
            gravity: (self.problem.gravity[axis] != 0.0).then_some(metrics),
            kinds: is_near_body.then(|| {
                let transverse =
                    |i| [-1, 1].map(|step| geometry.kinds(moved(of_stencil(i), tangents[0], step)));
                (
                    from_fn(|i| geometry.kinds(of_stencil(i))),
                    Sides { left: transverse(2), right: transverse(3) },
                )
            }),
        };
        if around.gravity.is_some() || around.kinds.is_some() {
            self.kernels.cells.modify_stencil(&faces, &around, modified);
            let modified: &'s [T] = modified;
            let row = |index: usize| &modified[index * self.kernels.row_length..];
            faces.stencil = from_fn(row);
            if around.kinds.is_some() {
                faces.transverse[0] = Sides { left: [6, 7].map(row), right: [8, 9].map(row) };
            }
        }
        let beside = Sides { left: metrics[2], right: metrics[3] };
        let stretched = grid
            .is_stretched()
            .then(|| (beside, tangents.map(|tangent| geometry.known_metrics(tangent, position))));
        Faces { radial: (grid.radial() == Some(axis)).then_some(beside), stretched, ..faces }
    }
}
