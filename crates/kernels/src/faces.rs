//! The loop over a run of faces.

use crate::Faces;
use crate::rows::Rows;
use fearless_simd::Simd;
use shockdrop_physics::flux::face::face_flux;
use shockdrop_physics::number::lanes::{Float, Lanes};

/// Half of the build's time goes into this. All methods of a type are compiled on one core, but a
/// function in another module gets its own.
#[inline(never)]
pub fn fluxes<S: Simd, T: Float, const N: usize, const SCHEME: usize>(
    rows: &Rows<S, N, SCHEME>,
    faces: Faces<T>,
    fluxes: &mut [T],
    upcoming: [&[T]; 3],
) {
    rows.simd.vectorize(
        #[inline(always)]
        || {
            let (Faces { axis, columns, .. }, rows) = (faces, &rows.narrowed());
            let courant = Lanes::<S, T>::splat(rows.simd, faces.courant);
            // A vector that must be in memory makes the compiler align the stack, and with it
            // every spilled register.
            std::hint::black_box(&courant);
            for at in columns.vectors(Lanes::<S, T>::COUNT) {
                rows.prefetch(upcoming, at);
                // Before the loads: a branch after them would send the whole stencil to the stack.
                let courant = rows.courants(&faces, at, courant);
                let (flanks, cells) =
                    (rows.load_flanks(&faces, at, 0), rows.load_stencil(&faces, at));
                let flux = face_flux(&rows.mix, rows.scheme(), &cells, &flanks, courant);
                rows.store_flux(&flux, fluxes, at, axis);
            }
        },
    )
}
