//! The next ratio θ of the gases' temperature to the liquid's.
//!
//! As in the six-equation method of Saurel, Petitpas and Berry (2009), a stage moves each phase's
//! own volume and energy, and then lets the two come to one pressure without exchanging heat.
//!
//! Everything here is a change since the start of the step, found from other changes and never as
//! the difference of two states. Otherwise f32 would round faint sound away.

use crate::number::real::Real;
use crate::pair::ByPhase;
use crate::state::cell::{Cell, Flux};
use crate::state::cohesion::is_held;
use crate::state::conserved::{Conserved, density};
use crate::state::mixture::{Mixture, free_share};
use crate::state::phases::{
    Phases, by_phase, has_two_phases, less_covolumes, phase_sums, phase_temperatures, phases,
};

/// θ stays within these. Holding it there moves no conserved quantity.
pub const RATIO_RANGE: [f64; 2] = [1e-5, 1e5];
/// In one step it falls to no less than this share, or in f32 its increment could round it to zero.
const STEEPEST_FALL: f64 = 1e-3;

/// What each phase of a cell gains along one axis, in units of Δt/Δx: its net `flux`, its share of
/// the cell's expansion, and the work that this takes.
#[inline(always)]
pub fn phase_inflow<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    flux: &Flux<R, N, D>,
    cell: &Cell<R, N, D>,
) -> Phases<R> {
    let (expansion, volume) = (-flux.velocity, phase_sums(mix, &cell.fraction));
    let (Phases { volume: moved, energy }, growth) =
        (flux.phases, per_phase!(|volume| volume * expansion));
    Phases {
        volume: per_phase!(|moved, growth| moved + growth),
        energy: per_phase!(|energy, growth| growth.mul_add(-cell.pressure, energy)),
    }
}

/// Whether a cell has more than a trace of each phase, or gets that from its `inflow`. Any other keeps its θ.
#[inline(always)]
pub fn needs_ratio<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    inflow: &Phases<R>,
) -> R::Mask {
    let (volume, gained) = (phase_sums(mix, &cell.fraction), inflow.volume);
    has_two_phases(mix, per_phase!(|volume, gained| volume + gained.max(0.0)), cell.pressure)
}

/// What an increment adds to the internal energy.
#[inline(always)]
fn internal_gain<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N, D>,
    increment: &Conserved<R, N, D>,
) -> R {
    let added = density(mix, &increment.mass);
    let mut kinetic = added.constant(0.0);
    for (&velocity, &push) in start.velocity.iter().zip(increment.momentum.iter()) {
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
/// With a(p + p∞) = T Σ mR and ρ(e − q) = T Σ mc_v + ap∞ for each phase, the changes of the liquid's
/// volume and temperature solve two linear equations.
#[inline(always)]
fn phases_since<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N, D>,
    start_ratio: R,
    now: &Cell<R, N, D>,
    increment: &Conserved<R, N, D>,
) -> Phases<R> {
    let temperature = phase_temperatures(mix, &start.mass, &start.fraction, start.pressure);
    let (ratio, gas_warming) =
        (start_ratio + increment.ratio, temperature.liquid * increment.ratio);
    // For each phase, the change of T Σ m·constant at a fixed liquid temperature, and per kelvin.
    macro_rules! response {
        ($constants:expr) => {{
            let added = by_phase(mix, &increment.mass, $constants);
            let total = by_phase(mix, &now.mass, $constants);
            let gases = added.gas.mul_add(temperature.gas, total.gas * gas_warming);
            (
                ByPhase { liquid: added.liquid * temperature.liquid, gas: gases },
                ByPhase { gas: total.gas * ratio, ..total },
            )
        }};
    }
    let (mut push, push_per_kelvin) = response!(&mix.gas_constant);
    let (mut heat, heat_per_kelvin) = response!(&mix.cv);
    let mut load = start.pressure;
    if mix.has_covolume {
        // The added mass brings its covolume.
        let taken = by_phase(mix, &increment.mass, &mix.covolume);
        let stiffened = ByPhase { liquid: start.pressure + mix.p_inf, gas: start.pressure };
        push = per_phase!(|taken, stiffened, push| taken.mul_add(stiffened, push));
        heat.liquid = taken.liquid.mul_add(-mix.p_inf, heat.liquid);
        load = load * free_share(mix, &now.mass);
    }

    let ByPhase { liquid, gas: gases } =
        less_covolumes(mix, phase_sums(mix, &now.fraction), &now.mass);
    let softness = gases.mul_add(mix.p_inf, load).recip();
    let growth = (gases * push.liquid - liquid * push.gas) * softness;
    let growth_per_kelvin =
        (gases * push_per_kelvin.liquid - liquid * push_per_kelvin.gas) * softness;
    let warming = (internal_gain(mix, start, increment) - growth.mul_add(mix.p_inf, heat.sum()))
        / growth_per_kelvin.mul_add(mix.p_inf, heat_per_kelvin.sum());

    let growth = growth_per_kelvin.mul_add(warming, growth);
    Phases {
        volume: ByPhase { liquid: growth, gas: -growth },
        energy: ByPhase {
            liquid: growth.mul_add(mix.p_inf, heat_per_kelvin.liquid.mul_add(warming, heat.liquid)),
            gas: heat_per_kelvin.gas.mul_add(warming, heat.gas),
        },
    }
}

/// Makes the phases' changes add up to the cell's: no volume, and the increment's internal energy.
#[inline(always)]
fn reconciled<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N, D>,
    change: &Phases<R>,
    increment: &Conserved<R, N, D>,
) -> Phases<R> {
    // The lesser phase knows its volume better. The residual of the energies is shared by mass.
    let growth = R::select(start.fraction[0].below(0.5), change.volume.liquid, -change.volume.gas);
    let mass = phase_sums(mix, &per_fluid!(mix, |k| start.mass[k] + increment.mass[k]));
    let residual = internal_gain(mix, start, increment) - change.energy.sum();
    let (heat, energy) = (residual / mass.sum(), change.energy);
    Phases {
        volume: ByPhase { liquid: growth, gas: -growth },
        energy: per_phase!(|mass, energy| heat.mul_add(mass, energy)),
    }
}

/// Each phase's relative change of temperature once the two are at one pressure, and whether they
/// had the positive volumes and energies that this needs.
///
/// A phase ends with a′(p + p∞) = (R/c_p)(e + pa), and the sum of the two a stays: a quadratic in p.
#[inline(always)]
fn warming_at_one_pressure<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    start: &Cell<R, N, D>,
    change: &Phases<R>,
    added: &[R; N],
) -> (ByPhase<R>, R::Mask) {
    let pressure = start.pressure;
    let mut before = phases(mix, &start.mass, &start.fraction, pressure);
    before.volume = less_covolumes(mix, before.volume, &start.mass);
    let change = Phases { volume: less_covolumes(mix, change.volume, added), ..*change };
    let moved = phasewise!(|before, change| before + change);
    let temperature = phase_temperatures(mix, &start.mass, &start.fraction, pressure);
    let stiffened = ByPhase { liquid: pressure + mix.p_inf, gas: pressure };
    let mass = per_fluid!(mix, |k| start.mass[k] + added[k]);
    let [gas_constant, cp] =
        [by_phase(mix, &mass, &mix.gas_constant), by_phase(mix, &mass, &mix.cp)];
    let [added_constant, added_cp] =
        [by_phase(mix, added, &mix.gas_constant), by_phase(mix, added, &mix.cp)];

    // Per phase: R/c_p, the enthalpy gained beyond that of the added mass, and a′(p + p∞) − a(p + p∞)
    // as `excess − per_pressure·Δp`.
    let (Phases { volume: growth, energy: heat }, volume) = (change, moved.volume);
    let share = per_phase!(|gas_constant, cp| gas_constant / cp);
    let gain = per_phase!(|growth, heat, added_cp, temperature| growth.mul_add(pressure, heat)
        - added_cp * temperature);
    let excess = per_phase!(|share, gain, added_constant, temperature, growth, stiffened| share
        .mul_add(gain, added_constant * temperature - growth * stiffened));
    let per_pressure = per_phase!(|share, volume| (-share + 1.0) * volume);
    // aΔp² + bΔp = c, with its discriminant as a sum of positive terms.
    let a = per_pressure.sum();
    let b = per_pressure.liquid.mul_add(stiffened.gas, per_pressure.gas * stiffened.liquid)
        - excess.sum();
    let c = excess.liquid.mul_add(stiffened.gas, excess.gas * stiffened.liquid);
    let slope = a.mul_add(pressure * -2.0, b);
    let root =
        slope.mul_add(slope, a * share.gas * moved.energy.gas.max(0.0) * (4.0 * mix.p_inf)).sqrt();
    let rise = R::select(b.above(0.0), c + c, root - b) / R::select(b.above(0.0), root + b, a + a);

    let warming =
        per_phase!(|volume, gain, cp, temperature| rise.mul_add(volume, gain) / (cp * temperature));
    let least =
        moved.volume.liquid.min(moved.volume.gas).min(moved.energy.liquid.min(moved.energy.gas));
    (warming, least.above(0.0) & warming.liquid.above(-1.0) & warming.gas.above(-1.0))
}

/// The increment of θ after a stage.
///
/// The stage read `now`, which is `start` plus the increment `before`. It has made that increment
/// into `after`, and found the phases' `inflow`.
#[inline(always)]
pub fn ratio_increment<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    [start, now]: [&Cell<R, N, D>; 2],
    start_ratio: R,
    [before, after]: [&Conserved<R, N, D>; 2],
    inflow: &Phases<R>,
    weight: R,
) -> R {
    let since = &phases_since(mix, start, start_ratio, now, before);
    let change =
        reconciled(mix, start, &phasewise!(|since, inflow| (since + inflow) * weight), after);
    let (ByPhase { liquid, gas: gases }, mut valid) =
        warming_at_one_pressure(mix, start, &change, &after.mass);
    if let Some(cohesion) = &mix.cohesion {
        // Gas that is held is not at the cell's pressure.
        valid = valid
            & !is_held(mix, cohesion, (&start.mass, &start.fraction))
            & !is_held(mix, cohesion, (&now.mass, &now.fraction));
    }
    let increment = start_ratio * (gases - liquid) / (liquid + 1.0);
    let least = (start_ratio * STEEPEST_FALL).max(RATIO_RANGE[0]);
    let bounded = increment.min(-start_ratio + RATIO_RANGE[1]).max(least - start_ratio);
    R::select(valid, bounded, before.ratio)
}
