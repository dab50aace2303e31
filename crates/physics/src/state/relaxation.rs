//! Thermal relaxation: the one pressure and temperature that given masses and energy allow.
//!
//! Gases that are θ times as hot as the liquid act as θ times their mass would at its temperature,
//! so the same quadratic serves the two-temperature model. With covolumes it holds for the energy in a unit
//! of free volume.

use super::cohesion::{OVERLOAD, held_state, held_volume};
use super::conserved::{Conserved, internal_energy};
use super::mixture::{
    Mixture, Unloaded, dot, free_share, free_volumes, mean_temperature, pressure_at_energy,
    scaled_modulus,
};
use super::phases::{by_phase, phase_sums};
use crate::model::effects::Cohesion;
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

/// What the rounding errors of a state add to its [`energy_surplus`].
#[inline(always)]
pub fn surplus_compensation<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    compensation: &Conserved<R, N, D>,
) -> R {
    if !mix.has_covolume {
        return compensation.energy;
    }
    dot(mix, &compensation.mass, &mix.covolume).mul_add(mix.stiffness, compensation.energy)
}

/// ρ(e − q) less the liquid's stiffness in all the free volume. In a liquid at low pressure the two
/// nearly cancel, without rounding, which leaves room for the `compensation`.
#[inline(always)]
pub fn energy_surplus<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    w: &Conserved<R, N, D>,
    compensation: R,
) -> R {
    let Unloaded { density, energy, slope } = mix.unloaded;
    let (mut large, mut small) = (w.energy - energy[0], compensation - energy[1]);
    if mix.has_covolume {
        let denser = w.mass[0] - density;
        large = denser.mul_add(slope[0], large);
        small = denser.mul_add(slope[1], small);
        for_fluids!(mix, k in 1.. => {
            small = w.mass[k].mul_add(mix.stiffness * mix.covolume[k], small);
        });
    }
    internal_energy(mix, &Conserved { energy: large + small, ..*w })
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

/// The same with the gases θ times as hot, and with covolumes. In place of the volume fractions it
/// gives the free volumes.
#[inline(always)]
fn relax_free<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N, D>,
    [mut energy, mut surplus]: [R; 2],
) -> Thermodynamics<R, N> {
    let ratio = if scheme.two_temperatures() { w.ratio } else { energy.constant(1.0) };
    let weighted_mass = per_fluid!(mix, |k| if k == 0 { w.mass[k] } else { w.mass[k] * ratio });
    let free = free_share(mix, &w.mass);
    if mix.has_covolume {
        let per_free = free.recip();
        (energy, surplus) = (energy * per_free, surplus * per_free);
    }
    let mut state = relax(mix, scheme, &weighted_mass, energy, surplus);
    if mix.has_covolume {
        state.temperature = state.temperature * free;
        state.fraction = per_fluid!(mix, |k| state.fraction[k] * free);
    }
    if scheme.two_temperatures() {
        state.temperature =
            state.temperature * (dot(mix, &weighted_mass, &mix.cv) / dot(mix, &w.mass, &mix.cv));
    }
    state
}

#[inline(always)]
fn with_covolumes<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    free: &[R; N],
) -> [R; N] {
    if !mix.has_covolume {
        return *free;
    }
    per_fluid!(mix, |k| mass[k].mul_add(mix.covolume[k], free[k]))
}

/// Holds the gases of a `relaxed` state, where they have swollen too far.
#[inline(always)]
fn hold<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cohesion: &Cohesion,
    mass: &[R; N],
    relaxed: &Thermodynamics<R, N>,
    [energy, surplus]: [R; 2],
) -> Thermodynamics<R, N> {
    let held = held_volume(cohesion, phase_sums(mix, mass).gas);
    let swollen = held.below(phase_sums(mix, &relaxed.fraction).gas.min(Cohesion::LARGEST_HELD));
    if !R::any(swollen) {
        return *relaxed;
    }
    let (free, pressure) = held_state(mix, (mass, &relaxed.fraction), held, surplus);
    let fraction = with_covolumes(mix, mass, &free);
    let holds = swollen
        & pressure.above(-OVERLOAD * cohesion.strength)
        & scaled_modulus(mix, &fraction, pressure).above(0.0);
    let temperature = mean_temperature(mix, mass, &fraction, energy);
    Thermodynamics {
        pressure: R::select(holds, pressure, relaxed.pressure),
        temperature: R::select(holds, temperature, relaxed.temperature),
        fraction: per_fluid!(mix, |k| R::select(holds, free[k], relaxed.fraction[k])),
    }
}

/// Pressure, temperature and volume fractions as the model defines them. Only f32 has a
/// [`surplus_compensation`].
#[inline(always)]
pub fn thermodynamics<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N, D>,
    compensation: R,
) -> Thermodynamics<R, N> {
    let (energy, surplus) = (internal_energy(mix, w), energy_surplus(mix, w, compensation));
    if mix.count() > 1 && !scheme.stores_fractions() {
        let mut state = relax_free(mix, scheme, w, [energy, surplus]);
        if let Some(cohesion) = &mix.cohesion {
            state = hold(mix, cohesion, &w.mass, &state, [energy, surplus]);
        }
        return Thermodynamics { fraction: with_covolumes(mix, &w.mass, &state.fraction), ..state };
    }
    let fraction = if mix.count() == 1 { [energy.constant(1.0); N] } else { w.fraction };
    let free = free_volumes(mix, &w.mass, &fraction);
    let pressure = if compensated_pressure::<R>(scheme) && mix.count() == 1 {
        let pressure = surplus * (1.0 / mix.energy_per_pressure[0]);
        if mix.has_covolume { pressure / free[0] } else { pressure }
    } else {
        pressure_at_energy(mix, &free, energy)
    };
    Thermodynamics {
        pressure,
        temperature: mean_temperature(mix, &w.mass, &fraction, energy),
        fraction,
    }
}

/// The four-equation model's sound speed: 1/(ρc²) = Σ aₖ/(p + p∞ₖ) − F²/(T Σ αₖρₖc_p,ₖ).
#[inline(always)]
pub fn sound_speed_relaxed<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    relaxed: &Thermodynamics<R, N>,
    density: R,
) -> R {
    let (free, share) = (free_volumes(mix, mass, &relaxed.fraction), free_share(mix, mass));
    let isothermal =
        sum_fluids!(mix, |k| free[k] / (relaxed.pressure + if k == 0 { mix.p_inf } else { 0.0 }));
    let heat_capacity = sum_fluids!(mix, |k| mass[k] * (mix.cv[k] + mix.gas_constant[k]));
    let isentropic = isothermal - share * share / (relaxed.temperature * heat_capacity);
    (density * isentropic).recip().sqrt()
}
