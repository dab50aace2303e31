//! A cell as two phases: the liquid, and all the gases together. Pairs are in that order.

use super::mixture::Mixture;
use crate::number::real::Real;

/// Each phase's volume and its ρ(e − q), or a flux or a change of them.
#[derive(Clone, Copy, Debug)]
pub struct Phases<R> {
    pub volume: [R; 2],
    pub energy: [R; 2],
}

impl<R: Real> Phases<R> {
    #[inline(always)]
    pub fn none(model: R) -> Self {
        Phases { volume: [model.constant(0.0); 2], energy: [model.constant(0.0); 2] }
    }
}

/// Each phase's sum of a value times a constant.
#[inline(always)]
pub fn by_phase<R: Real, const N: usize>(
    mix: &Mixture<N>,
    values: &[R; N],
    constants: &[f64; N],
) -> [R; 2] {
    let mut gases = values[1 % N] * constants[1 % N];
    for_fluids!(mix, k in 2.. => {
        gases = values[k].mul_add(constants[k], gases);
    });
    [values[0] * constants[0], gases]
}

/// Each phase's sum. As one minus the liquid's, the volume of a trace of gas would be lost.
#[inline(always)]
pub fn phase_sums<R: Real, const N: usize>(mix: &Mixture<N>, values: &[R; N]) -> [R; 2] {
    by_phase(mix, values, &[1.0; N])
}

#[inline(always)]
pub fn phases<R: Real, const N: usize>(
    mix: &Mixture<N>,
    fraction: &[R; N],
    pressure: R,
) -> Phases<R> {
    let [liquid, gases] = by_phase(mix, fraction, &mix.energy_per_pressure);
    Phases {
        volume: phase_sums(mix, fraction),
        energy: [liquid.mul_add(pressure, fraction[0] * mix.stiffness), gases * pressure],
    }
}

/// T = α(p + p∞)/Σ mR.
#[inline(always)]
pub fn phase_temperatures<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    fraction: &[R; N],
    pressure: R,
) -> [R; 2] {
    let (volume, gas_constant) =
        (phase_sums(mix, fraction), by_phase(mix, mass, &mix.gas_constant));
    [volume[0] / gas_constant[0] * (pressure + mix.p_inf), volume[1] / gas_constant[1] * pressure]
}

#[inline(always)]
pub fn add_scaled_phases<R: Real>(total: &Phases<R>, term: &Phases<R>, factor: R) -> Phases<R> {
    phasewise!(|total, term| term.mul_add(factor, total))
}
