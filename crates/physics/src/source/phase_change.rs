//! Moves mass between the liquid and its vapour, at fixed density and total energy, until their
//! Gibbs energies agree or one of them is down to a trace.

use super::logarithm::{growth, logarithm};
use crate::model::effects::Boiling;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::conserved::{Conserved, admissible};
use crate::state::mixture::Mixture;
use crate::state::phases::{by_phase, phase_sums};
use crate::state::relaxation::thermodynamics;
use crate::update::runge_kutta::{owing, paid};

/// What these leave undone, the next step does.
const ITERATIONS: usize = 8;
/// Above this many times the boiling point nothing condenses, as above water's critical point. The
/// law of saturation stays at its value there, since further on it would turn and fall.
const CRITICAL: f64 = 1.735;
/// One iteration moves at most this share of the heat, so the temperature stays positive.
const MOST_HEAT: f64 = 0.3;
/// A phase under this many traces gives nothing, so cells of one pure fluid are left alone.
const SCARCE: f64 = 10.0;

/// A sum, since an index that is not known when compiling would take the values out of registers.
#[inline(always)]
fn of_vapour<R: Real, const N: usize>(mix: &Mixture<N>, boiling: &Boiling, values: &[R; N]) -> R {
    sum_fluids!(mix, |k| values[k] * f64::from(k == boiling.vapour))
}

/// The change of a state in which `mass` evaporates.
#[inline(always)]
fn transfer<R: Real, const N: usize>(
    mix: &Mixture<N>,
    boiling: &Boiling,
    mass: R,
) -> Conserved<R, N> {
    Conserved {
        mass: per_fluid!(mix, |k| if k == 0 {
            -mass
        } else {
            mass * f64::from(k == boiling.vapour)
        }),
        energy: mass * (mix.q[0] - mix.q[boiling.vapour]),
        ..Conserved::filled(mass.constant(0.0))
    }
}

/// The logarithm of the vapour's pressure over that of saturation.
#[inline(always)]
fn supersaturation<R: Real, const N: usize>(
    mix: &Mixture<N>,
    boiling: &Boiling,
    [pressure, partial]: [R; 2],
    warmth: R,
) -> R {
    let squeeze = (pressure + mix.p_inf) * (1.0 / (boiling.pressure + mix.p_inf));
    let t = warmth.min(CRITICAL);
    let saturation = logarithm(t).mul_add(boiling.capacity, logarithm(squeeze) * boiling.poynting);
    let excess = logarithm(partial * (1.0 / boiling.pressure))
        - ((t - 1.0) / t).mul_add(boiling.latent, saturation);
    R::select(warmth.above(CRITICAL), excess.min(0.0), excess)
}

/// How far a state is from equilibrium, or 0 if it can come no nearer; and the mass to evaporate next.
///
/// That is Newton's step in the logarithm of the vapour's mass, which closes in from above. From
/// below it would overshoot, so it stops where cooling alone would end the evaporation.
#[inline(always)]
pub fn imbalance<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    boiling: &Boiling,
    w: &Conserved<R, N>,
    fine: R,
) -> [R; 2] {
    let state = thermodynamics(mix, scheme, w, fine);
    let (pressure, warmth) = (state.pressure, state.temperature * (1.0 / boiling.temperature));
    let [liquid, gases] = phase_sums(mix, &state.fraction);
    let (mass, volume) =
        (of_vapour(mix, boiling, &w.mass), of_vapour(mix, boiling, &state.fraction));
    let share = volume / gases;
    let excess = supersaturation(mix, boiling, [pressure, pressure * share], warmth);

    let donor = R::select(excess.above(0.0), volume, liquid);
    let tolerance = if R::SINGLE { 2e-5 } else { 1e-10 };
    let moves = donor.above(SCARCE * boiling.trace) & excess.abs().above(tolerance);
    let zero = excess.constant(0.0);
    if !R::any(moves) {
        return [zero; 2];
    }
    // The excess rises by `crowding` with the logarithm of the mass, and by `cooling` with the mass.
    let give = liquid * pressure / (pressure + mix.p_inf);
    let crowding =
        (-give.mul_add(share, mass * liquid / w.mass[0]) / (gases + give) + 1.0).max(0.05);
    let capacity = by_phase(mix, &w.mass, &mix.cv);
    let gas_constant = mix.gas_constant[boiling.vapour];
    let heat = warmth.recip().mul_add(boiling.latent, boiling.capacity - 1.0);
    let cooling =
        heat.mul_add(heat, 1e-6) * gas_constant / w.mass[0].mul_add(mix.cp[0], capacity[1]);
    let step = (mass * growth(-excess / cooling.mul_add(mass, crowding)))
        .min((-excess).max(0.0) / cooling);

    let latent = (boiling.latent * boiling.temperature * gas_constant).abs().max(1e-20);
    let most = (capacity[0] + capacity[1]) * state.temperature * (MOST_HEAT / latent);
    // A phase falls at most a thousandfold in one step of this, or f32 would round it away.
    let spare = [
        w.mass[0] * (-(liquid.recip() * boiling.trace).max(1e-3) + 1.0),
        mass * (-(volume.recip() * boiling.trace).max(1e-3) + 1.0),
    ];
    let step = step.min(most.min(spare[0].max(0.0))).max(-most.min(spare[1].max(0.0)));
    [R::select(moves, excess.abs(), zero), R::select(moves, step, zero)]
}

/// A state, as a base and a carry, after phase change. The best of the iterates is kept.
#[inline(always)]
pub fn boiled<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    boiling: &Boiling,
    start: [Conserved<R, N>; 2],
) -> [Conserved<R, N>; 2] {
    let ([mut base, mut carry], mut best) = (start, start);
    let [mut least, mut step] = imbalance(mix, scheme, boiling, &base, carry.energy);
    for _ in 0..ITERATIONS {
        let moves = step.abs().above(0.0);
        if !R::any(moves) {
            break;
        }
        [base, carry] = paid(mix, &base, &owing(mix, &carry, &transfer(mix, boiling, step)));
        if !R::SINGLE {
            carry = start[1];
        }
        let [distance, next] = imbalance(mix, scheme, boiling, &base, carry.energy);
        let sound = moves & admissible(mix, scheme, &base);
        let better = sound & distance.below(least);
        for (kept, new) in best.iter_mut().zip([&base, &carry]) {
            let old = *kept;
            *kept = componentwise!(mix, |new, old| R::select(better, new, old));
        }
        (least, step) =
            (R::select(better, distance, least), R::select(sound, next, next.constant(0.0)));
    }
    best
}
