//! Moves mass between the liquid and its vapour, at fixed density and total energy, until their
//! Gibbs energies agree or one of them is down to a trace.

use super::logarithm::{exp_minus_one, logarithm};
use super::transfer::{at_one_temperature, either_state, transferred};
use crate::model::effects::Boiling;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::ByPhase;
use crate::state::conserved::{Conserved, admissible};
use crate::state::mixture::{Mixture, free_volumes};
use crate::state::phases::{by_phase, phase_sums, phase_temperatures};
use crate::state::relaxation::{surplus_compensation, thermodynamics};
use crate::update::runge_kutta::Compensated;

/// What these leave undone, the next step does.
const ITERATIONS: usize = 8;
/// Above this many times the boiling point nothing condenses, as above water's critical point. The
/// law of saturation stays at its value there, since further on it would turn and fall.
const CRITICAL: f64 = 1.735;
/// One iteration moves at most this share of the heat, so the temperature stays positive.
const MOST_HEAT: f64 = 0.3;
/// A phase under this many traces gives nothing, so cells of one pure fluid are left alone.
const SCARCE: f64 = 10.0;
/// With two temperatures, a cell that has more liquid than this boils as the bulk of the liquid does.
const BULK_LIQUID: f64 = 0.9;

/// A sum, since an index that is not known when compiling would take the values out of registers.
#[inline(always)]
fn of_vapour<R: Real, const N: usize>(mix: &Mixture<N>, boiling: &Boiling, values: &[R; N]) -> R {
    sum_fluids!(mix, |k| values[k] * f64::from(k == boiling.vapour))
}

/// The logarithm of the vapour's pressure over that of saturation.
#[inline(always)]
fn supersaturation<R: Real, const N: usize>(
    mix: &Mixture<N>,
    boiling: &Boiling,
    pressure: R,
    partial: R,
    reduced_temperature: R,
) -> R {
    let compression = (pressure + mix.p_inf) * (1.0 / (boiling.pressure + mix.p_inf));
    let t = reduced_temperature.min(CRITICAL);
    let mut saturation =
        logarithm(t).mul_add(boiling.capacity, logarithm(compression) * boiling.poynting);
    if mix.has_covolume {
        let (liquid, vapour) = (mix.covolume[0], mix.covolume[boiling.vapour]);
        let work =
            pressure.mul_add(liquid, partial * -vapour) / t - (liquid - vapour) * boiling.pressure;
        let heat = mix.gas_constant[boiling.vapour] * boiling.temperature;
        saturation = work.mul_add(1.0 / heat, saturation);
    }
    let excess = logarithm(partial * (1.0 / boiling.pressure))
        - ((t - 1.0) / t).mul_add(boiling.latent, saturation);
    R::select(reduced_temperature.above(CRITICAL), excess.min(0.0), excess)
}

/// How far a state is from equilibrium, or 0 if it can come no nearer; and the mass to evaporate next.
///
/// That is Newton's step in the logarithm of the vapour's mass, which closes in from above. From
/// below it would overshoot, so it stops where cooling alone would end the evaporation.
#[inline(always)]
pub fn imbalance<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    boiling: &Boiling,
    w: &Conserved<R, N, D>,
    compensation: R,
) -> [R; 2] {
    let state = thermodynamics(mix, scheme, w, compensation);
    let (pressure, reduced_temperature) =
        (state.pressure, state.temperature * (1.0 / boiling.temperature));
    let ByPhase { liquid, gas: gases } = phase_sums(mix, &state.fraction);
    let (mass, volume) =
        (of_vapour(mix, boiling, &w.mass), of_vapour(mix, boiling, &state.fraction));
    let free = free_volumes(mix, &w.mass, &state.fraction);
    let share = of_vapour(mix, boiling, &free) / phase_sums(mix, &free).gas;
    let excess = supersaturation(mix, boiling, pressure, pressure * share, reduced_temperature);

    let donor = R::select(excess.above(0.0), volume, liquid);
    let tolerance = if R::SINGLE { 2e-5 } else { 1e-10 };
    let moves = donor.above(SCARCE * boiling.trace) & excess.abs().above(tolerance);
    let zero = excess.constant(0.0);
    // Liquid that has next to no vapour pressure would condense its way back into the tension that broke it.
    let least_distance = match mix.cohesion {
        Some(_) => R::select(pressure.above(0.0), zero, zero.constant(1e20)),
        None => zero,
    };
    if !R::any(moves) {
        return [least_distance, zero];
    }
    // The excess rises by `per_log_mass` with the logarithm of the mass, and by `per_mass` with the mass.
    let compliance = free[0] * pressure / (pressure + mix.p_inf);
    let per_log_mass =
        (-compliance.mul_add(share, mass * liquid / w.mass[0]) / (gases + compliance) + 1.0)
            .max(0.05);
    let capacity = by_phase(mix, &w.mass, &mix.cv);
    let gas_constant = mix.gas_constant[boiling.vapour];
    let heat = reduced_temperature.recip().mul_add(boiling.latent, boiling.capacity - 1.0);
    let per_mass =
        heat.mul_add(heat, 1e-6) * gas_constant / w.mass[0].mul_add(mix.cp[0], capacity.gas);
    let step = (mass * exp_minus_one(-excess / per_mass.mul_add(mass, per_log_mass)))
        .min((-excess).max(0.0) / per_mass);

    let latent = (boiling.latent * boiling.temperature * gas_constant).abs().max(1e-20);
    let most = capacity.sum() * state.temperature * (MOST_HEAT / latent);
    // A phase falls at most a thousandfold in one step of this, or f32 would round it away.
    let spare = [
        w.mass[0] * (-(liquid.recip() * boiling.trace).max(1e-3) + 1.0),
        mass * (-(volume.recip() * boiling.trace).max(1e-3) + 1.0),
    ];
    let step = step.min(most.min(spare[0].max(0.0))).max(-most.min(spare[1].max(0.0)));
    [R::select(moves, excess.abs(), zero).max(least_distance), R::select(moves, step, zero)]
}

/// Where phase change acts, if the liquid has cohesion or a temperature of its own.
///
/// With cohesion, liquid boils only into gas that is there. With two temperatures, the phases share their
/// heat only where the gas is mostly vapour or the liquid boils, so that other gases stay hot beside it.
#[inline(always)]
fn may_change<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    boiling: &Boiling,
    w: &Conserved<R, N, D>,
    compensation: R,
) -> R::Mask {
    let state = thermodynamics(mix, scheme, w, compensation);
    let (pressure, volume) = (state.pressure.max(1e-20), phase_sums(mix, &state.fraction));
    let share = of_vapour(mix, boiling, &state.fraction) / volume.gas;
    let liquid = phase_temperatures(mix, &w.mass, &state.fraction, pressure).liquid;
    // That of a gas which is all vapour.
    let excess =
        supersaturation(mix, boiling, pressure, pressure, liquid * (1.0 / boiling.temperature));
    let mut may = state.pressure.above(0.0);
    if scheme.two_temperatures() {
        may = may & (share.above(0.5) | (excess.below(0.0) & volume.liquid.above(BULK_LIQUID)));
    }
    if let Some(cohesion) = &mix.cohesion {
        may = may & (volume.gas.above(cohesion.nucleus) | (excess + logarithm(share)).above(0.0));
    }
    may
}

/// The best of the iterates is kept.
#[inline(always)]
pub fn after_phase_change<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    boiling: &Boiling,
    start: &Compensated<R, N, D>,
) -> Compensated<R, N, D> {
    let error = surplus_compensation(mix, &start.compensation);
    let mut valid = start.base.mass[0].above(0.0);
    if scheme.two_temperatures() || mix.cohesion.is_some() {
        valid = may_change(mix, scheme, boiling, &start.base, error);
        if !R::any(valid) {
            return *start;
        }
    }
    let mut now = at_one_temperature(start);
    let mut best =
        if scheme.two_temperatures() { either_state(mix, valid, &now, start) } else { *start };
    let [mut least, mut step] = imbalance(mix, scheme, boiling, &now.base, error);
    for _ in 0..ITERATIONS {
        step = R::select(valid, step, step.constant(0.0));
        let moves = step.abs().above(0.0);
        if !R::any(moves) {
            break;
        }
        now = transferred(mix, &now, boiling.vapour, step);
        let error = surplus_compensation(mix, &now.compensation);
        let [distance, next] = imbalance(mix, scheme, boiling, &now.base, error);
        valid = moves & admissible(mix, scheme, &now.base);
        let better = valid & distance.below(least);
        best = either_state(mix, better, &now, &best);
        (least, step) = (R::select(better, distance, least), next);
    }
    best
}
