//! Strong-stability-preserving Runge–Kutta stages in increment form.
//!
//! With D = 0 at the start of a step, each stage is D ← b·(D + Δt·L(W)), W ← W⁰ + D. In f32,
//! W⁰ is a sum `base + carry`, where `carry` is the rounding error of all earlier steps.

use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::cell::Flux;
use crate::state::conserved::Conserved;
use crate::state::mixture::Mixture;
use crate::state::phases::Phases;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integrator {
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
pub fn net_flux<R: Real, const N: usize>(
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
pub fn net_inflow<R: Real, const N: usize>(
    mix: &Mixture<N>,
    net: &Flux<R, N>,
    fraction: &[R; N],
) -> Conserved<R, N> {
    let fraction = per_fluid!(mix, |k| fraction[k].mul_add(-net.velocity, net.carried.fraction[k]));
    Conserved { fraction, ..net.carried }
}

/// What a base is owed after a stage. The back ends store this in place of the increment.
#[inline(always)]
pub fn owing<R: Real, const N: usize>(
    mix: &Mixture<N>,
    carry: &Conserved<R, N>,
    increment: &Conserved<R, N>,
) -> Conserved<R, N> {
    componentwise!(mix, |carry, increment| carry + increment)
}

/// The increment in what is `owed`.
#[inline(always)]
pub fn beyond_carry<R: Real, const N: usize>(
    mix: &Mixture<N>,
    owed: &Conserved<R, N>,
    carry: &Conserved<R, N>,
) -> Conserved<R, N> {
    componentwise!(mix, |owed, carry| owed - carry)
}

/// The state after a stage, and what rounding left out of it: the next step's carry.
#[inline(always)]
pub fn paid<R: Real, const N: usize>(
    mix: &Mixture<N>,
    base: &Conserved<R, N>,
    owed: &Conserved<R, N>,
) -> [Conserved<R, N>; 2] {
    let state = componentwise!(mix, |base, owed| base + owed);
    [state, componentwise!(mix, |base, owed, state| owed - (state - base))]
}

/// Zero only if all that a scheme stores of `change` is.
#[inline(always)]
pub fn magnitude<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    change: &Conserved<R, N>,
) -> R {
    let mut size = change.momentum[0].abs() + change.momentum[1].abs() + change.energy.abs();
    size = size + sum_fluids!(mix, |k| change.mass[k].abs());
    if scheme.stores_fractions() {
        size = size + sum_fluids!(mix, |k| change.fraction[k].abs());
    }
    if scheme.two_temperatures() { size + change.ratio.abs() } else { size }
}

#[inline(always)]
pub fn phase_magnitude<R: Real>(Phases { volume, energy }: &Phases<R>) -> R {
    (volume[0].abs() + volume[1].abs()) + (energy[0].abs() + energy[1].abs())
}
