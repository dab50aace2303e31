//! A liquid that bears tension.
//!
//! Relaxation would let a trace of gas swell without bound as the pressure falls to 0. So a little gas
//! is *held* at a largest volume, and the pressure then follows from the mixture law, continuously.
//! It may be negative. Enough gas is never held, which is how [`breakage`](crate::source::breakage) ends that.

use super::mixture::{Mixture, energy_per_pressure, free_share};
use super::phases::{less_covolumes, phase_sums};
use crate::model::effects::Cohesion;
use crate::number::real::Real;

/// Within a step the tension may reach this many times the strength. Beyond that nothing is held.
pub const OVERLOAD: f64 = 2.0;

/// The free volume at which gases of this partial density are held.
#[inline(always)]
pub fn held_volume<R: Real>(cohesion: &Cohesion, gas_mass: R) -> R {
    let ([least, most], traces) =
        (cohesion.specific_volume, (gas_mass * cohesion.per_mass).min(1e6));
    (traces * traces).mul_add(least, least).min(most) * gas_mass
}

/// The free volumes and the pressure of a cell whose gases are held. `free` gives their proportions, and
/// `surplus` is ρ(e − q) less that of the liquid's stiffness in all the free volume.
#[inline(always)]
pub fn held_state<R: Real, const N: usize>(
    mix: &Mixture<N>,
    (mass, free): (&[R; N], &[R; N]),
    held: R,
    surplus: R,
) -> ([R; N], R) {
    let (scale, rest) = (held / phase_sums(mix, free).gas, free_share(mix, mass) - held);
    let free = per_fluid!(mix, |k| if k == 0 { rest } else { free[k] * scale });
    (free, held.mul_add(mix.stiffness, surplus) / energy_per_pressure(mix, &free))
}

/// Whether the gases of a relaxed cell are held.
#[inline(always)]
pub fn is_held<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cohesion: &Cohesion,
    (mass, fraction): (&[R; N], &[R; N]),
) -> R::Mask {
    let held = held_volume(cohesion, phase_sums(mix, mass).gas);
    let free = less_covolumes(mix, phase_sums(mix, fraction), mass).gas;
    (free - held).abs().below(held * 1e-3) & held.below(Cohesion::LARGEST_HELD)
}
