//! Asks for what the next faces will read, so that it comes from memory while the fluxes keep the processor busy.

use crate::rows::Rows;
use crate::{Faces, PITCH};
use fearless_simd::Simd;
use shockdrop_physics::number::lanes::{Float, Lanes};

const CACHE_LINE: usize = 64;

/// The `index` may lie beyond the values.
#[inline(always)]
fn request<T>(values: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it accepts any address.
    #[expect(unsafe_code)]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(values.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (values, index);
}

impl<S: Simd, const N: usize, const D: usize, const SCHEME: usize> Rows<S, N, D, SCHEME> {
    /// The share of the `upcoming` lines that corresponds to the vector at `at`.
    #[inline(always)]
    pub fn prefetch<T: Float>(&self, faces: &Faces<T>, upcoming: [&[T]; 3], at: usize) {
        let (variables, step) = (self.variables().count(), CACHE_LINE / size_of::<T>());
        for line in upcoming {
            for offset in (0..variables * Lanes::<S, T>::COUNT).step_by(step) {
                request(line, at * variables + offset);
            }
        }
        // In 3D the relaxed cells outgrow the cache too. The next line's follow this one's.
        if const { D == 3 } && faces.axis > 0 && at.is_multiple_of(step) {
            let new = if faces.axis == 2 { &faces.stencil[..] } else { &faces.stencil[5..] };
            for row in new {
                for field in 0..Self::FIELDS {
                    request(row, Self::ROW_LENGTH + field * PITCH + at);
                }
            }
        }
    }
}
