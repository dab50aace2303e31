//! Thermal relaxation: the one pressure and temperature that given masses and energy allow.

use super::conserved::{Conserved, internal_energy};
use super::mixture::{Mixture, dot, mean_temperature, pressure_at_energy};
use crate::model::scheme::Scheme;
use crate::number::real::Real;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Thermodynamics<R, const N: usize> {
    pub pressure: R,
    pub temperature: R,
    pub fraction: [R; N],
}

/// The positive root of the paper's quadratic, divided through to p² − 2hp − k = 0.
#[inline(always)]
fn relaxed_pressure<R: Real>(p_inf: f64, liquid: R, gases: R, heat_capacity: R, energy: R) -> R {
    let per_capacity = heat_capacity.recip();
    let (liquid, gases) = (liquid * per_capacity, gases * per_capacity);
    let h = energy.mul_add(liquid + gases, (liquid + 1.0) * -p_inf) * 0.5;
    let k = energy * gases * p_inf;
    // The larger root in magnitude is a sum of like signs, and the two multiply to −k.
    let larger = h.mul_add(h, k).sqrt() + h.abs();
    R::select(h.below(0.0), k / larger, larger)
}

/// Relaxes two or more fluids with internal energy ρ(e − q).
#[inline(always)]
pub(crate) fn relax<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    energy: R,
) -> Thermodynamics<R, N> {
    let liquid = mass[0] * mix.gas_constant[0];
    let mut gases = mass[1 % N] * mix.gas_constant[1 % N];
    for (&mass, &gas_constant) in mass.iter().zip(&mix.gas_constant).take(mix.count()).skip(2) {
        gases = mass.mul_add(gas_constant, gases);
    }
    let heat_capacity = dot(mix, mass, &mix.cv);
    let pressure = relaxed_pressure(mix.p_inf, liquid, gases, heat_capacity, energy);

    let stiffened = pressure + mix.p_inf;
    let scale = liquid.mul_add(pressure, gases * stiffened).recip();
    // Each fraction comes from its own mass: as one minus the rest, a trace would be lost.
    let (first, others) = (pressure * scale, stiffened * scale);
    let fraction =
        per_fluid!(mix, |k| mass[k] * mix.gas_constant[k] * if k == 0 { first } else { others });
    Thermodynamics { pressure, temperature: first * stiffened, fraction }
}

/// Pressure, temperature and volume fractions as the model defines them.
#[inline(always)]
pub(crate) fn thermodynamics<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N>,
) -> Thermodynamics<R, N> {
    let energy = internal_energy(mix, w);
    let fraction = if mix.count() == 1 {
        [energy.constant(1.0); N]
    } else if scheme.stores_fractions() {
        w.fraction
    } else {
        return relax(mix, &w.mass, energy);
    };
    Thermodynamics {
        pressure: pressure_at_energy(mix, &fraction, energy),
        temperature: mean_temperature(mix, &w.mass, &fraction, energy),
        fraction,
    }
}

/// The four-equation model's sound speed: 1/(ρc²) = Σ αₖ/(p + p∞ₖ) − 1/(T Σ αₖρₖc_p,ₖ).
#[inline(always)]
pub(crate) fn sound_speed_relaxed<R: Real, const N: usize>(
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
