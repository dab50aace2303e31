//! What gravity and bodies do to the stencils of a run of faces.

use crate::rows::{ANY, Rows};
use crate::{Faces, StencilGeometry};
use fearless_simd::Simd;
use shockdrop_physics::flux::stencil::adjacent;
use shockdrop_physics::geometry::body::{mirrored_neighbours, mirrored_stencil};
use shockdrop_physics::geometry::gravity::hydrostatic_stencil;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::pair::Sides;
use shockdrop_physics::per_side;

impl<S: Simd, const N: usize, const D: usize> Rows<S, N, D, ANY> {
    #[inline(always)]
    pub fn modify_stencil<T: Float>(
        &self,
        faces: &Faces<T>,
        geometry: &StencilGeometry<T>,
        rows: &mut [T],
    ) {
        let (mix, length) = (&self.mix, Self::ROW_LENGTH);
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
            let (mut cells, mut values) = (self.load_stencil(faces, at), [zero; 6]);
            if let Some(metrics) = geometry.gravity {
                for i in 0..6 {
                    values[i] = self.load_metric(metrics[i], at).half_g_dx;
                }
                hydrostatic_stencil(mix, &mut cells, values);
            }
            if const { D == 2 }
                && let Some((kinds, beside)) = geometry.kinds
            {
                for i in 0..6 {
                    values[i] = Lanes::load(self.simd, kinds[i], at);
                }
                cells = mirrored_stencil(mix, &cells, values, self.effects.viscosity.is_some());
                let (row, kind) = (adjacent(&faces.stencil), adjacent(&values));
                let seen = mirrored_neighbours(
                    mix,
                    per_side!(|row| self.load_cell(row, at, 0)).each_ref(),
                    per_side!(|kind| *kind),
                    &self.load_transverse(faces, at, 0)[1],
                    per_side!(|beside| [
                        Lanes::load(self.simd, beside[0], at),
                        Lanes::load(self.simd, beside[1], at)
                    ]),
                    self.effects.viscosity.is_some(),
                );
                let Sides { left: [a, b], right: [c, d] } = &seen;
                for (i, neighbour) in [a, b, c, d].into_iter().enumerate() {
                    self.store_cell(neighbour, &mut rows[(6 + i) * length..], at, 0);
                }
            }
            self.store_stencil(&cells, rows, at, faces.axis);
        }
    }
}
