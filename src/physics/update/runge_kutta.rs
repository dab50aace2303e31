//! Strong-stability-preserving Runge–Kutta stages in increment form.
//!
//! With D = 0 at the start of a step, each stage is D ← b·(D + Δt·L(W)), W ← W⁰ + D. In f32,
//! W⁰ is a sum `base + carry`, where `carry` is the rounding error of all earlier steps.

use crate::number::real::Real;
use crate::physics::state::cell::Flux;
use crate::physics::state::conserved::Conserved;
use crate::physics::state::mixture::Mixture;
use crate::physics::state::phases::Phases;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integrator {
    Euler,
    SspRk2,
    SspRk3,
}

impl Integrator {
    /// The b of each stage.
    pub fn weights(self) -> &'static [f64] {
        match self {
            Integrator::Euler => &[1.0],
            Integrator::SspRk2 => &[1.0, 0.5],
            Integrator::SspRk3 => &[1.0, 0.25, 2.0 / 3.0],
        }
    }

    /// How far through its step a stage's state is.
    pub fn stage_time(self, stage: usize) -> f64 {
        self.weights()[..stage].iter().fold(0.0, |time, weight| weight * (time + 1.0))
    }
}

/// What a cell gains through its two faces along one axis, in units of Δt/Δx.
#[inline(always)]
pub(crate) fn net_flux<R: Real, const N: usize>(
    mix: &Mixture<N>,
    [lower, upper]: [&Flux<R, N>; 2],
) -> Flux<R, N> {
    let (low, high, a, b) = (&lower.carried, &upper.carried, &lower.phases, &upper.phases);
    Flux {
        carried: componentwise!(mix, |low, high| low - high),
        velocity: lower.velocity - upper.velocity,
        phases: phasewise!(|a, b| a - b),
    }
}

/// That gain, with volume fractions that are advected and not conserved.
#[inline(always)]
pub(crate) fn net_inflow<R: Real, const N: usize>(
    mix: &Mixture<N>,
    net: &Flux<R, N>,
    fraction: &[R; N],
) -> Conserved<R, N> {
    let fraction = per_fluid!(mix, |k| fraction[k].mul_add(-net.velocity, net.carried.fraction[k]));
    Conserved { fraction, ..net.carried }
}

/// The state after a stage.
#[inline(always)]
pub(crate) fn stage_state<R: Real, const N: usize>(
    mix: &Mixture<N>,
    base: &Conserved<R, N>,
    carry: &Conserved<R, N>,
    increment: &Conserved<R, N>,
) -> Conserved<R, N> {
    componentwise!(mix, |base, carry, increment| base + (carry + increment))
}

/// What rounding left out of [`stage_state`]: the next step's carry.
#[inline(always)]
pub(crate) fn rounding_error<R: Real, const N: usize>(
    mix: &Mixture<N>,
    base: &Conserved<R, N>,
    carry: &Conserved<R, N>,
    increment: &Conserved<R, N>,
) -> Conserved<R, N> {
    let state = stage_state(mix, base, carry, increment);
    componentwise!(mix, |base, carry, increment, state| (carry + increment) - (state - base))
}

/// `total + factor·term`.
#[inline(always)]
pub(crate) fn add_scaled<R: Real, const N: usize>(
    mix: &Mixture<N>,
    total: &Conserved<R, N>,
    term: &Conserved<R, N>,
    factor: R,
) -> Conserved<R, N> {
    componentwise!(mix, |total, term| term.mul_add(factor, total))
}

#[inline(always)]
pub(crate) fn add_scaled_phases<R: Real>(
    total: &Phases<R>,
    term: &Phases<R>,
    factor: R,
) -> Phases<R> {
    phasewise!(|total, term| term.mul_add(factor, total))
}

#[inline(always)]
pub(crate) fn scaled<R: Real, const N: usize>(
    mix: &Mixture<N>,
    term: &Conserved<R, N>,
    factor: R,
) -> Conserved<R, N> {
    componentwise!(mix, |term| term * factor)
}
