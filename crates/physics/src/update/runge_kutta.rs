//! Strong-stability-preserving Runge–Kutta stages in increment form.
//!
//! With D = 0 at the start of a step, each stage is D ← b·(D + Δt·L(W)), W ← W⁰ + D. In f32,
//! W⁰ is a sum `base + compensation`, where the second is the rounding error of all earlier steps.

use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::Sides;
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
pub fn net_flux<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    Sides { left: lower, right: upper }: Sides<&Flux<R, N, D>>,
) -> Flux<R, N, D> {
    let (low, high, a, b) = (&lower.conserved, &upper.conserved, &lower.phases, &upper.phases);
    Flux {
        conserved: componentwise!(mix, |low, high| low - high),
        velocity: lower.velocity - upper.velocity,
        phases: phasewise!(|a, b| a - b),
    }
}

/// That gain, with volume fractions that are advected and not conserved.
#[inline(always)]
pub fn net_inflow<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    net: &Flux<R, N, D>,
    fraction: &[R; N],
) -> Conserved<R, N, D> {
    let fraction =
        per_fluid!(mix, |k| fraction[k].mul_add(-net.velocity, net.conserved.fraction[k]));
    Conserved { fraction, ..net.conserved }
}

/// A state as the sum of two numbers.
#[derive(Clone, Copy, Debug)]
pub struct Compensated<R, const N: usize, const D: usize> {
    pub base: Conserved<R, N, D>,
    /// The rounding error of the base. In f64 it is 0.
    pub compensation: Conserved<R, N, D>,
}

/// The increment of the base, which the back ends store, from the change D of the whole state.
#[inline(always)]
pub fn with_compensation<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    compensation: &Conserved<R, N, D>,
    change: &Conserved<R, N, D>,
) -> Conserved<R, N, D> {
    componentwise!(mix, |compensation, change| compensation + change)
}

/// The change D in an increment of the base.
#[inline(always)]
pub fn without_compensation<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    increment: &Conserved<R, N, D>,
    compensation: &Conserved<R, N, D>,
) -> Conserved<R, N, D> {
    componentwise!(mix, |increment, compensation| increment - compensation)
}

/// Dekker's fast two-sum: the rounded sum, and its rounding error.
#[inline(always)]
pub fn two_sum<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    base: &Conserved<R, N, D>,
    increment: &Conserved<R, N, D>,
) -> Compensated<R, N, D> {
    let sum = componentwise!(mix, |base, increment| base + increment);
    let compensation = componentwise!(mix, |base, increment, sum| increment - (sum - base));
    Compensated { base: sum, compensation }
}

/// Zero only if all that a scheme stores of `change` is.
#[inline(always)]
pub fn magnitude<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    change: &Conserved<R, N, D>,
) -> R {
    let mut size = sum_axes!(|i| change.momentum[i].abs()) + change.energy.abs();
    size = size + sum_fluids!(mix, |k| change.mass[k].abs());
    if scheme.stores_fractions() {
        size = size + sum_fluids!(mix, |k| change.fraction[k].abs());
    }
    if scheme.two_temperatures() { size + change.ratio.abs() } else { size }
}

#[inline(always)]
pub fn phase_magnitude<R: Real>(Phases { volume, energy }: &Phases<R>) -> R {
    per_phase!(|volume| volume.abs()).sum() + per_phase!(|energy| energy.abs()).sum()
}
