//! A cell as two phases: the liquid, and all the gases together.

use super::mixture::{Mixture, free_volumes};
use crate::number::real::Real;
use crate::pair::ByPhase;

/// A phase with less of a cell may be a mere trace, whose own temperature does not matter.
const TRACE_VOLUME: f64 = 4e-7;
/// A volume α of either phase at the wrong temperature moves the pressure by up to about αp∞. A trace may do
/// that to this share of the pressure, which at one atmosphere not even the usual 1e-8 keeps to.
const TRACE_PRESSURE: f64 = 3e-6;

/// Each phase's volume and its ρ(e − q), or a flux or a change of them.
#[derive(Clone, Copy, Debug)]
pub struct Phases<R> {
    pub volume: ByPhase<R>,
    pub energy: ByPhase<R>,
}

impl<R: Real> Phases<R> {
    #[inline(always)]
    pub fn none(model: R) -> Self {
        let zero = ByPhase { liquid: model.constant(0.0), gas: model.constant(0.0) };
        Phases { volume: zero, energy: zero }
    }
}

/// Each phase's sum of a value times a constant.
#[inline(always)]
pub fn by_phase<R: Real, const N: usize>(
    mix: &Mixture<N>,
    values: &[R; N],
    constants: &[f64; N],
) -> ByPhase<R> {
    let mut gases = values[1 % N] * constants[1 % N];
    for_fluids!(mix, k in 2.. => {
        gases = values[k].mul_add(constants[k], gases);
    });
    ByPhase { liquid: values[0] * constants[0], gas: gases }
}

/// Each phase's sum. As one minus the liquid's, the volume of a trace of gas would be lost.
#[inline(always)]
pub fn phase_sums<R: Real, const N: usize>(mix: &Mixture<N>, values: &[R; N]) -> ByPhase<R> {
    by_phase(mix, values, &[1.0; N])
}

/// Whether neither phase is a mere trace.
#[inline(always)]
pub fn has_two_phases<R: Real, const N: usize>(
    mix: &Mixture<N>,
    volume: ByPhase<R>,
    pressure: R,
) -> R::Mask {
    let lesser = volume.liquid.min(volume.gas);
    lesser.above(TRACE_VOLUME) | (lesser * mix.p_inf).above(pressure * TRACE_PRESSURE)
}

#[inline(always)]
pub fn phases<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    fraction: &[R; N],
    pressure: R,
) -> Phases<R> {
    let free = &free_volumes(mix, mass, fraction);
    let ByPhase { liquid, gas } = by_phase(mix, free, &mix.energy_per_pressure);
    Phases {
        volume: phase_sums(mix, fraction),
        energy: ByPhase {
            liquid: liquid.mul_add(pressure, free[0] * mix.stiffness),
            gas: gas * pressure,
        },
    }
}

/// Each phase's `volume`, less what the covolumes of its `mass` take up.
#[inline(always)]
pub fn less_covolumes<R: Real, const N: usize>(
    mix: &Mixture<N>,
    volume: ByPhase<R>,
    mass: &[R; N],
) -> ByPhase<R> {
    if !mix.has_covolume {
        return volume;
    }
    let taken = by_phase(mix, mass, &mix.covolume);
    per_phase!(|volume, taken| volume - taken)
}

/// T = a(p + p∞)/Σ mR.
#[inline(always)]
pub fn phase_temperatures<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    fraction: &[R; N],
    pressure: R,
) -> ByPhase<R> {
    let volume = less_covolumes(mix, phase_sums(mix, fraction), mass);
    let gas_constant = by_phase(mix, mass, &mix.gas_constant);
    let stiffened = ByPhase { liquid: pressure + mix.p_inf, gas: pressure };
    per_phase!(|volume, gas_constant, stiffened| volume / gas_constant * stiffened)
}

#[inline(always)]
pub fn add_scaled_phases<R: Real>(total: &Phases<R>, term: &Phases<R>, factor: R) -> Phases<R> {
    phasewise!(|total, term| term.mul_add(factor, total))
}
