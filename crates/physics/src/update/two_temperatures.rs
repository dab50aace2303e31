//! The next ratio θ of the gases' temperature to the liquid's.
//!
//! As in the six-equation method of Saurel, Petitpas and Berry (2009), a stage moves each phase's
//! own volume and energy, and then lets the two come to one pressure without exchanging heat.
//!
//! Everything here is a change since the start of the step, found from other changes and never as
//! the difference of two states. Otherwise f32 would round faint sound away.

use crate::number::real::Real;
use crate::state::cell::{Cell, Flux};
use crate::state::conserved::{Conserved, density};
use crate::state::mixture::Mixture;
use crate::state::phases::{Phases, by_phase, phase_sums, phase_temperatures, phases};

/// θ stays within these. Holding it there moves no conserved quantity.
pub const RATIO_RANGE: [f64; 2] = [1e-5, 1e5];
/// In one step it falls to no less than this share, or in f32 its increment could round it to zero.
const STEEPEST_FALL: f64 = 1e-3;

/// What each phase of a cell gains along one axis, in units of Δt/Δx: its net `flux`, its share of
/// the cell's expansion, and the work that this takes.
#[inline(always)]
pub fn phase_inflow<R: Real, const N: usize>(
    mix: &Mixture<N>,
    flux: &Flux<R, N>,
    cell: &Cell<R, N>,
) -> Phases<R> {
    let (expansion, volume) = (-flux.velocity, phase_sums(mix, &cell.fraction));
    let mut net = flux.phases;
    for (k, &volume) in volume.iter().enumerate() {
        let growth = volume * expansion;
        net.volume[k] = net.volume[k] + growth;
        net.energy[k] = growth.mul_add(-cell.pressure, net.energy[k]);
    }
    net
}

/// What an increment adds to the internal energy.
#[inline(always)]
fn internal_gain<R: Real, const N: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N>,
    increment: &Conserved<R, N>,
) -> R {
    let added = density(mix, &increment.mass);
    let mut kinetic = added.constant(0.0);
    for (&velocity, &push) in start.velocity.iter().zip(&increment.momentum) {
        // The added mass would move along at no change of velocity with this much momentum.
        let along = added * velocity;
        let beyond = push - along;
        let gain = velocity * along.mul_add(-0.5, push)
            + beyond * (beyond * 0.5 / (start.density + added));
        kinetic = kinetic + gain;
    }
    increment.energy - kinetic
}

/// How the phases of `now` differ from those of `start`, given the `increment` between the two.
///
/// With α(p + p∞) = T Σ mR and ρ(e − q) = T Σ mc_v + αp∞ for each phase, the changes of the liquid's
/// volume and temperature solve two linear equations.
#[inline(always)]
fn phases_since<R: Real, const N: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N>,
    start_ratio: R,
    now: &Cell<R, N>,
    increment: &Conserved<R, N>,
) -> Phases<R> {
    let temperature = phase_temperatures(mix, &start.mass, &start.fraction, start.pressure);
    let (ratio, gas_warming) = (start_ratio + increment.ratio, temperature[0] * increment.ratio);
    // For each phase, the change of T Σ m·constant at a fixed liquid temperature, and per kelvin.
    macro_rules! response {
        ($constants:expr) => {{
            let added = by_phase(mix, &increment.mass, $constants);
            let total = by_phase(mix, &now.mass, $constants);
            let gases = added[1].mul_add(temperature[1], total[1] * gas_warming);
            ([added[0] * temperature[0], gases], [total[0], total[1] * ratio])
        }};
    }
    let (push, push_per_kelvin) = response!(&mix.gas_constant);
    let (heat, heat_per_kelvin) = response!(&mix.cv);

    let [liquid, gases] = phase_sums(mix, &now.fraction);
    let softness = gases.mul_add(mix.p_inf, start.pressure).recip();
    let growth = (gases * push[0] - liquid * push[1]) * softness;
    let growth_per_kelvin = (gases * push_per_kelvin[0] - liquid * push_per_kelvin[1]) * softness;
    let warming = (internal_gain(mix, start, increment)
        - growth.mul_add(mix.p_inf, heat[0] + heat[1]))
        / growth_per_kelvin.mul_add(mix.p_inf, heat_per_kelvin[0] + heat_per_kelvin[1]);

    let growth = growth_per_kelvin.mul_add(warming, growth);
    Phases {
        volume: [growth, -growth],
        energy: [
            growth.mul_add(mix.p_inf, heat_per_kelvin[0].mul_add(warming, heat[0])),
            heat_per_kelvin[1].mul_add(warming, heat[1]),
        ],
    }
}

/// Makes the phases' changes add up to the cell's: no volume, and the increment's internal energy.
#[inline(always)]
fn reconciled<R: Real, const N: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N>,
    change: &Phases<R>,
    increment: &Conserved<R, N>,
) -> Phases<R> {
    // The lesser phase knows its volume better. What the energies lack is shared by mass.
    let growth = R::select(start.fraction[0].below(0.5), change.volume[0], -change.volume[1]);
    let mass = phase_sums(mix, &per_fluid!(mix, |k| start.mass[k] + increment.mass[k]));
    let lack = internal_gain(mix, start, increment) - (change.energy[0] + change.energy[1]);
    let heat = lack / (mass[0] + mass[1]);
    Phases {
        volume: [growth, -growth],
        energy: [heat.mul_add(mass[0], change.energy[0]), heat.mul_add(mass[1], change.energy[1])],
    }
}

/// Each phase's relative change of temperature once the two are at one pressure, and whether they
/// had the positive volumes and energies that this needs.
///
/// A phase ends with α′(p + p∞) = (R/c_p)(e + pα), and the two α′ sum to 1: a quadratic in p.
#[inline(always)]
fn warming_at_one_pressure<R: Real, const N: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N>,
    change: &Phases<R>,
    added: &[R; N],
) -> ([R; 2], R::Mask) {
    let (pressure, before) = (start.pressure, &phases(mix, &start.fraction, start.pressure));
    let moved = phasewise!(|before, change| before + change);
    let temperature = phase_temperatures(mix, &start.mass, &start.fraction, pressure);
    let stiffened = [pressure + mix.p_inf, pressure];
    let mass = per_fluid!(mix, |k| start.mass[k] + added[k]);
    let [gas_constant, cp] =
        [by_phase(mix, &mass, &mix.gas_constant), by_phase(mix, &mass, &mix.cp)];
    let [added_constant, added_cp] =
        [by_phase(mix, added, &mix.gas_constant), by_phase(mix, added, &mix.cp)];

    // Per phase: R/c_p, the enthalpy gained beyond that of the added mass, and α′(p + p∞) − α(p + p∞)
    // as `excess − firmness·Δp`.
    let [mut share, mut gain, mut excess, mut firmness] = [stiffened; 4];
    for k in 0..2 {
        share[k] = gas_constant[k] / cp[k];
        gain[k] =
            change.volume[k].mul_add(pressure, change.energy[k]) - added_cp[k] * temperature[k];
        let crowding = added_constant[k] * temperature[k] - change.volume[k] * stiffened[k];
        excess[k] = share[k].mul_add(gain[k], crowding);
        firmness[k] = (-share[k] + 1.0) * moved.volume[k];
    }
    // aΔp² + bΔp = c, with its discriminant as a sum of positive terms.
    let a = firmness[0] + firmness[1];
    let b = firmness[0].mul_add(stiffened[1], firmness[1] * stiffened[0]) - (excess[0] + excess[1]);
    let c = excess[0].mul_add(stiffened[1], excess[1] * stiffened[0]);
    let slope = a.mul_add(pressure * -2.0, b);
    let root =
        slope.mul_add(slope, a * share[1] * moved.energy[1].max(0.0) * (4.0 * mix.p_inf)).sqrt();
    let rise = R::select(b.above(0.0), c + c, root - b) / R::select(b.above(0.0), root + b, a + a);

    let mut warming = gain;
    for k in 0..2 {
        warming[k] = rise.mul_add(moved.volume[k], gain[k]) / (cp[k] * temperature[k]);
    }
    let least = moved.volume[0].min(moved.volume[1]).min(moved.energy[0].min(moved.energy[1]));
    (warming, least.above(0.0) & warming[0].above(-1.0) & warming[1].above(-1.0))
}

/// The increment of θ after a stage.
///
/// The stage read `now`, which is `start` plus the increment `before`. It has made that increment
/// into `after`, and found the phases' `inflow`.
#[inline(always)]
pub fn ratio_increment<R: Real, const N: usize>(
    mix: &Mixture<N>,
    [start, now]: [&Cell<R, N>; 2],
    start_ratio: R,
    [before, after]: [&Conserved<R, N>; 2],
    inflow: &Phases<R>,
    weight: R,
) -> R {
    let since = &phases_since(mix, start, start_ratio, now, before);
    let change =
        reconciled(mix, start, &phasewise!(|since, inflow| (since + inflow) * weight), after);
    let ([liquid, gases], sound) = warming_at_one_pressure(mix, start, &change, &after.mass);
    let increment = start_ratio * (gases - liquid) / (liquid + 1.0);
    let least = (start_ratio * STEEPEST_FALL).max(RATIO_RANGE[0]);
    let held = increment.min(-start_ratio + RATIO_RANGE[1]).max(least - start_ratio);
    R::select(sound, held, before.ratio)
}
