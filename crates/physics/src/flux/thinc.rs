//! Face states that keep an interface between the liquid and the gases two cells wide.
//!
//! This is THINC (Xiao, Honma and Kono, 2005), which takes the volume fraction within a cell to be
//! a tanh with the cell's mean. In the odds α_liquid/α_gases the step from that mean to the face is
//! a plain factor, so traces keep their digits.

use super::dissipation::slope_kept;
use super::interpolation_limiter::hard_switch;
use super::stencil::Stencil;
use crate::number::real::Real;
use crate::pair::{ByPhase, Vector};
use crate::state::cell::{Cell, Primitive};
use crate::state::mixture::{Mixture, free_volumes};
use crate::state::phases::{by_phase, has_two_phases, phase_sums};

/// Volume fractions well below this are traces, and make no interface.
const FAINT: f64 = 1e-6;
/// Odds that vary by less than this factor over a stencil are those of a smooth mixture.
const SMOOTH_CONTRAST: f64 = 10.0;
/// Liquid this pure keeps fifth order beside an interface. With the sharp states a liquid that
/// expands violently there overheats; at 0.99 the gas leaves a long tail in it.
const PURE: f64 = 0.999;
/// Vapour with less liquid than this is that of a bubble, and not of a boiling mixture.
const DRY: f64 = 0.01;
/// The profile is (1 + tanh βx)/2, with x in cells along the interface's normal.
const BETA: f64 = 2.1;
/// Averaging over a cell flattens the middle of the profile. `LEVELLING` undoes that in the odds
/// that give the normal, and `FLATTENING` allows for it along a slanting face, where β²/3 is the
/// first term of a series. Both are tuned on a drifting disc, which without them becomes an octagon.
const LEVELLING: f64 = 2.0;
const FLATTENING: f64 = 1.3;

/// Whether a stencil has more than a trace of each phase. No other is [`at_interface`].
#[inline(always)]
pub fn spans_two_phases<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N, D>,
) -> R::Mask {
    let mut most = phase_sums(mix, &cells[0].fraction);
    for cell in &cells[1..] {
        let volume = phase_sums(mix, &cell.fraction);
        most = per_phase!(|most, volume| most.max(volume));
    }
    has_two_phases(mix, most, cells[2].pressure.min(cells[3].pressure))
}

#[inline(always)]
pub fn at_interface<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N, D>,
) -> R::Mask {
    let mut least = phase_sums(mix, &cells[0].fraction);
    let mut most = least;
    for cell in &cells[1..] {
        let volume = phase_sums(mix, &cell.fraction);
        least = per_phase!(|least, volume| least.min(volume));
        most = per_phase!(|most, volume| most.max(volume));
    }
    let steep = ((most.liquid + FAINT) * (most.gas + FAINT))
        .above((least.liquid + FAINT) * (least.gas + FAINT) * SMOOTH_CONTRAST);
    let Some(noncondensable) = &mix.noncondensable else { return steep };
    // A boiling front is a wave, and not an interface. It has neither other gases nor dry vapour.
    let mut others = by_phase(mix, &cells[0].fraction, noncondensable).gas;
    for cell in &cells[1..] {
        others = others.max(by_phase(mix, &cell.fraction, noncondensable).gas);
    }
    steep & (others.above(most.gas * 0.1) | least.liquid.below(DRY))
}

#[inline(always)]
pub fn amid_liquid<R: Real, const N: usize, const D: usize>(cells: [&Cell<R, N, D>; 3]) -> R::Mask {
    cells[0].fraction[0].min(cells[1].fraction[0]).min(cells[2].fraction[0]).above(PURE)
}

/// A phase's share of the odds whose logarithm measures the distance from an interface.
#[inline(always)]
pub fn levelled<R: Real>(volume: R, levelling: f64) -> R {
    (volume + FAINT) * volume.mul_add(levelling, 1.0)
}

/// The factor, at least 1, by which those odds differ between two cells.
#[inline(always)]
pub fn contrast<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    a: &Cell<R, N, D>,
    b: &Cell<R, N, D>,
) -> R {
    let (a, b) = (phase_sums(mix, &a.fraction), phase_sums(mix, &b.fraction));
    let one = levelled(a.liquid, LEVELLING) * levelled(b.gas, LEVELLING);
    let other = levelled(b.liquid, LEVELLING) * levelled(a.gas, LEVELLING);
    one.max(other) / one.min(other)
}

/// ln(x)/32 for x from 1 to 1e13, within 4%, and within 1e-4 up to 1e4. Neither vectors nor WGSL's
/// f64 have a logarithm.
#[inline(always)]
fn rough_logarithm<R: Real>(x: R) -> R {
    let root = x.sqrt().sqrt().sqrt().sqrt();
    let z = (root - 1.0) / (root + 1.0);
    (z * z).mul_add(0.2, 1.0 / 3.0).mul_add(z * z, 1.0) * z
}

/// The profile's β along the axis. `along` holds the contrasts of a cell with those behind and
/// ahead, and `across`, for each tangent, those between its neighbours and between those of the cell ahead.
#[inline(always)]
pub fn steepness<R: Real, const D: usize>(
    volume: ByPhase<R>,
    along: [R; 2],
    across: Vector<[R; 2], D>,
) -> R {
    // The gradient a sixth of a cell towards the face, where third-order interpolation takes it.
    let along = rough_logarithm(along[1]).mul_add(8.0, rough_logarithm(along[0]) * 4.0);
    let across =
        per_tangent!(|t| rough_logarithm(across[t][0]).mul_add(5.0, rough_logarithm(across[t][1])));
    let mut size = along.constant(1e-20);
    for_tangents!(t => {
        size = across[t].mul_add(across[t], size);
    });
    let (size, slant) = (along.mul_add(along, size), sum_tangents!(|t| across[t] * across[t]));
    let flattened = slant.mul_add(volume.liquid * volume.gas * FLATTENING, size);
    along * size.sqrt() * BETA / flattened
}

/// sinh(x)/x for x up to β.
#[inline(always)]
fn sinh_over<R: Real>(x: R) -> R {
    (x * x).mul_add(1.0 / 120.0, 1.0 / 6.0).mul_add(x * x, 1.0)
}

/// The odds at a face over the cell's own, where they fall towards it and where they rise:
/// exp(∓β)·sinh(βα_liquid)/(βα_liquid)·βα_gases/sinh(βα_gases).
#[inline(always)]
fn odds_factors<R: Real>(volume: ByPhase<R>, beta: R) -> [R; 2] {
    // The root of exp β as a Padé fraction.
    let even = (beta * beta).mul_add(1.0 / 48.0, 1.0);
    let root = beta.mul_add(0.25, even) / beta.mul_add(-0.25, even);
    let skew = sinh_over(beta * volume.liquid) / sinh_over(beta * volume.gas);
    [skew / (root * root), skew * (root * root)]
}

/// The odds of `to` over those of `from`, but at most 16, so that it cannot overflow.
#[inline(always)]
fn rise<R: Real>(from: ByPhase<R>, to: ByPhase<R>) -> R {
    let top = to.liquid * from.gas;
    top / (from.liquid * to.gas).max(top * 0.0625)
}

/// Van Leer's monotonised central slope, from the steps behind and ahead of a cell.
#[inline(always)]
pub fn slope_limited<R: Real>(back: R, front: R) -> R {
    let central = (back + front) * 0.5;
    (back.min(front) * 2.0).min(central).max(0.0) + (back.max(front) * 2.0).max(central).min(0.0)
}

/// The change of the normal velocity from `own` to the face ahead, and the pressure there. Its sound
/// waves are split with its own impedance, since a mean across an interface suits neither side.
#[inline(always)]
fn sharp_acoustics<R: Real, const N: usize, const D: usize>(
    [behind, own, ahead]: [&Cell<R, N, D>; 3],
) -> [R; 2] {
    let impedance = own.density * own.sound_speed;
    let velocity = [own.velocity[0] - behind.velocity[0], ahead.velocity[0] - own.velocity[0]];
    let pressure = [own.pressure - behind.pressure, ahead.pressure - own.pressure];
    let forward = slope_limited(
        velocity[0].mul_add(impedance, pressure[0]),
        velocity[1].mul_add(impedance, pressure[1]),
    );
    let backward = slope_limited(
        velocity[0].mul_add(-impedance, pressure[0]),
        velocity[1].mul_add(-impedance, pressure[1]),
    );
    let pressure = (forward + backward).mul_add(0.25, own.pressure);
    [
        (forward - backward) / impedance * 0.25,
        pressure.max(own.pressure.min(ahead.pressure)).min(own.pressure.max(ahead.pressure)),
    ]
}

/// The liquid's density at the face ahead of `own`, over that in it.
#[inline(always)]
fn liquid_compression<R: Real, const N: usize, const D: usize>(
    [behind, own, ahead]: [&Cell<R, N, D>; 3],
) -> R {
    let (before, here, after) = (
        behind.mass[0] / behind.fraction[0],
        own.mass[0] / own.fraction[0],
        ahead.mass[0] / ahead.fraction[0],
    );
    // A little liquid can leave a cell in one stage. If its volume left without its mass, what
    // stayed would grow ever denser and colder, so the slope fades with the volume.
    let slope = own.fraction[0] * slope_limited(here - before, after - here);
    // A steep fall would round to nothing.
    slope.mul_add(0.5, here).max(here.min(after)) / here
}

/// The same for the gases, which have this `pressure` at the face. With the cell's density, cold gas
/// would leave and hot gas stay. The Hugoniot stands in for the isentrope, since it needs no power.
#[inline(always)]
fn gas_compression<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    own: &Cell<R, N, D>,
    pressure: R,
) -> R {
    // In the ratio of γ − 1 to γ + 1.
    let free = &free_volumes(mix, &own.mass, &own.fraction);
    let less = phase_sums(mix, free).gas;
    let more = by_phase(mix, free, &mix.energy_per_pressure).gas.mul_add(2.0, less);
    let (here, there) = (own.pressure.max(1e-10), pressure.max(1e-10));
    let compression = more.mul_add(there, less * here) / more.mul_add(here, less * there);
    if !mix.has_covolume {
        return compression;
    }
    // Only the free volume yields.
    let share = less / phase_sums(mix, &own.fraction).gas;
    compression / (-share + 1.0).mul_add(compression, share)
}

/// The state at the face between `own` and `ahead`, with the tangential components of `velocity`.
/// `across` is as for [`steepness`], and the last two as for [`slope_kept`].
#[inline(always)]
pub fn sharp_state<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    [behind, own, ahead]: [&Cell<R, N, D>; 3],
    mut velocity: Vector<R, D>,
    across: Vector<[R; 2], D>,
    towards: f64,
    acoustic: R,
) -> Primitive<R, N, D> {
    let volume = phase_sums(mix, &own.fraction);
    let back = rise(phase_sums(mix, &behind.fraction), volume);
    let front = rise(volume, phase_sums(mix, &ahead.fraction));
    let along = [contrast(mix, behind, own), contrast(mix, own, ahead)];
    let [least, most] = odds_factors(volume, steepness(volume, along, across));
    // No further than the next cell's odds, nor steeper than from the cell behind.
    let factor = back.min(front).min(most).max(1.0) * back.max(front).max(least).min(1.0);
    let scale = volume.liquid.mul_add(factor, volume.gas).recip();
    let volume_factor = ByPhase { liquid: factor * scale, gas: scale };

    let cells = [behind, own, ahead];
    let [change, mut pressure] = sharp_acoustics(cells);
    if mix.cohesion.is_some() {
        // The gas in a cell does not take on its neighbour's tension.
        pressure = R::select(own.pressure.above(0.0), pressure.max(own.pressure * 0.01), pressure);
    }
    velocity[0] = change.mul_add(slope_kept(mix, cells, towards, acoustic), own.velocity[0]);
    let compression =
        ByPhase { liquid: liquid_compression(cells), gas: gas_compression(mix, own, pressure) };
    let mass_factor = per_phase!(|volume_factor, compression| volume_factor * compression);
    let state = Primitive {
        mass: per_fluid!(mix, |k| own.mass[k] * mass_factor.of_fluid(k)),
        fraction: per_fluid!(mix, |k| own.fraction[k] * volume_factor.of_fluid(k)),
        velocity,
        pressure,
    };
    if mix.has_covolume || mix.cohesion.is_some() { hard_switch(mix, own, &state) } else { state }
}
