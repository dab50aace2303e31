//! What one cell adds to the history's integrals and extremes.

use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::conserved::{Conserved, density};
use crate::state::mixture::Mixture;
use crate::state::relaxation::thermodynamics;

/// The list starts with the largest −p, p, −T and T.
pub const EXTREMES: usize = 4;
/// After the stored energy, each fluid has its mass, volume, mass times column, and momenta.
pub const fn integrals_length(fluids: usize, components: usize) -> usize {
    EXTREMES + 1 + (3 + components) * fluids
}

/// `column` is the cell's place along x in Δx, and `size` its volume beside that of the last along x.
#[inline(always)]
pub fn cell_integrals<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N, D>,
    compensation: R,
    column: R,
    size: R,
    terms: &mut [R],
) {
    let state = thermodynamics(mix, scheme, w, compensation);
    let (pressure, temperature) = (state.pressure, state.temperature);
    terms[..=EXTREMES].copy_from_slice(&[
        -pressure,
        pressure,
        -temperature,
        temperature,
        w.energy * size,
    ]);
    let volume = density(mix, &w.mass).recip();
    for k in 0..mix.count() {
        let (mass, share) = (w.mass[k] * size, w.mass[k] * size * volume);
        let (sums, momenta) =
            terms[integrals_length(k, D)..integrals_length(k + 1, D)].split_at_mut(3);
        sums.copy_from_slice(&[mass, state.fraction[k] * size, mass * column]);
        momenta.copy_from_slice(&per_axis!(|i| share * w.momentum[i]).0);
    }
}

/// Kahan's sum: adds `term` to a total and to the error that the total has so far.
#[inline(always)]
pub fn add_compensated<R: Real>([total, error]: [R; 2], term: R) -> [R; 2] {
    let sum = total + (term + error);
    [sum, (term + error) - (sum - total)]
}
