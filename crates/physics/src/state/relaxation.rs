//! Thermal relaxation: the one pressure and temperature that given masses and energy allow.
//!
//! Gases that are θ times as hot as the liquid act as θ times their mass would at its temperature,
//! so the same quadratic serves the two-temperature model.

use super::conserved::{Conserved, internal_energy};
use super::mixture::{Mixture, dot, mean_temperature, pressure_at_energy};
use super::phases::by_phase;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::ByPhase;

#[derive(Clone, Copy, Debug)]
pub struct Thermodynamics<R, const N: usize> {
    pub pressure: R,
    /// The mean by heat capacity.
    pub temperature: R,
    pub fraction: [R; N],
}

/// Whether the pressure takes in the energy's compensation.
#[inline(always)]
fn compensated_pressure<R: Real>(scheme: Scheme) -> bool {
    R::SINGLE && !scheme.as_published
}

/// ρ(e − q) less the liquid's stiffness. In a liquid at low pressure the two nearly cancel, without
/// rounding, which leaves room for the `compensation`, which is the energy's rounding error.
#[inline(always)]
fn energy_surplus<R: Real, const N: usize>(
    mix: &Mixture<N>,
    w: &Conserved<R, N>,
    compensation: R,
) -> R {
    let [stiffness, rest] = mix.split_stiffness();
    internal_energy(
        mix,
        &Conserved { energy: (w.energy - stiffness) + (compensation - rest), ..*w },
    )
}

/// The positive root of the paper's quadratic, divided through to p² − 2hp − k = 0.
#[inline(always)]
fn relaxed_pressure<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    mass: &[R; N],
    energy: R,
    surplus: R,
) -> R {
    let per_capacity = dot(mix, mass, &mix.cv).recip();
    let ByPhase { liquid, gas: gases } = by_phase(mix, mass, &mix.gas_constant);
    let (liquid, gases) = (liquid * per_capacity, gases * per_capacity);
    let h = if compensated_pressure::<R>(scheme) {
        let gas_capacity = by_phase(mix, mass, &mix.cv).gas * per_capacity;
        liquid.mul_add(surplus, gases.mul_add(energy, gas_capacity * -mix.p_inf))
    } else {
        energy.mul_add(liquid + gases, (liquid + 1.0) * -mix.p_inf)
    } * 0.5;
    let k = energy * gases * mix.p_inf;
    // The larger root in magnitude is a sum of like signs, and the two multiply to −k.
    let larger = h.mul_add(h, k).sqrt() + h.abs();
    R::select(h.below(0.0), k / larger, larger)
}

/// Relaxes two or more fluids, given their ρ(e − q) and its [`energy_surplus`].
#[inline(always)]
fn relax<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    mass: &[R; N],
    energy: R,
    surplus: R,
) -> Thermodynamics<R, N> {
    let ByPhase { liquid, gas: gases } = by_phase(mix, mass, &mix.gas_constant);
    let pressure = relaxed_pressure(mix, scheme, mass, energy, surplus);

    let stiffened = pressure + mix.p_inf;
    let scale = liquid.mul_add(pressure, gases * stiffened).recip();
    // Each fraction comes from its own mass: as one minus the rest, a trace would be lost.
    let (first, others) = (pressure * scale, stiffened * scale);
    let fraction =
        per_fluid!(mix, |k| mass[k] * mix.gas_constant[k] * if k == 0 { first } else { others });
    Thermodynamics { pressure, temperature: first * stiffened, fraction }
}

/// Pressure, temperature and volume fractions as the model defines them. `compensation` is the rounding
/// error of the energy, which only f32 reads.
#[inline(always)]
pub fn thermodynamics<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N>,
    compensation: R,
) -> Thermodynamics<R, N> {
    let (energy, surplus) = (internal_energy(mix, w), energy_surplus(mix, w, compensation));
    if mix.count() > 1 && !scheme.stores_fractions() {
        let ratio = if scheme.two_temperatures() { w.ratio } else { energy.constant(1.0) };
        let weighted_mass = per_fluid!(mix, |k| if k == 0 { w.mass[k] } else { w.mass[k] * ratio });
        let mut state = relax(mix, scheme, &weighted_mass, energy, surplus);
        if scheme.two_temperatures() {
            state.temperature = state.temperature
                * (dot(mix, &weighted_mass, &mix.cv) / dot(mix, &w.mass, &mix.cv));
        }
        return state;
    }
    let fraction = if mix.count() == 1 { [energy.constant(1.0); N] } else { w.fraction };
    let pressure = if compensated_pressure::<R>(scheme) && mix.count() == 1 {
        surplus * (1.0 / mix.energy_per_pressure[0])
    } else {
        pressure_at_energy(mix, &fraction, energy)
    };
    Thermodynamics {
        pressure,
        temperature: mean_temperature(mix, &w.mass, &fraction, energy),
        fraction,
    }
}

/// The four-equation model's sound speed: 1/(ρc²) = Σ αₖ/(p + p∞ₖ) − 1/(T Σ αₖρₖc_p,ₖ).
#[inline(always)]
pub fn sound_speed_relaxed<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    relaxed: &Thermodynamics<R, N>,
    density: R,
) -> R {
    let isothermal = sum_fluids!(mix, |k| relaxed.fraction[k]
        / (relaxed.pressure + if k == 0 { mix.p_inf } else { 0.0 }));
    let heat_capacity = sum_fluids!(mix, |k| mass[k] * (mix.cv[k] + mix.gas_constant[k]));
    let isentropic = isothermal - (relaxed.temperature * heat_capacity).recip();
    (density * isentropic).recip().sqrt()
}
