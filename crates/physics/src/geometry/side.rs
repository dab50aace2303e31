//! Sides that prescribe a pressure, a velocity or a reservoir, and take the rest from the flow.
//!
//! One sound wave runs from the side into the fluid, so the two differ by Δp = −ρcΔu, with u outwards.
//! The ghost cell is the state on that line which meets the condition.

use super::gravity::least_pressure;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::squared;
use crate::state::cell::{Cell, cell_from_conserved};
use crate::state::cohesion::is_held;
use crate::state::conserved::{Conserved, admissible};
use crate::state::mixture::{Mixture, energy_at_pressure, energy_per_pressure, free_volumes};
use crate::state::relaxation::surplus_compensation;
use crate::update::runge_kutta::{Compensated, two_sum, with_compensation};

/// They bring a reservoir's speed within 0.03% of its limit, even if it is sonic.
const RESERVOIR_ITERATIONS: usize = 6;

/// What a side takes from the state that it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// It is at rest, and expands isentropically into the domain.
    Reservoir,
    Pressure,
    Velocity,
}

#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub condition: Condition,
    pub axis: usize,
    /// −1 at the low end, and 1 at the high one.
    pub outward: f64,
    /// The fall of the potential from the last cell to the ghost cell.
    pub head: f64,
}

/// A pressure, and a velocity out of the domain.
#[derive(Clone, Copy)]
pub struct SideState<R> {
    pub pressure: R,
    pub outflow: R,
}

/// (1 + x)^(−1/γ) − 1, by series that keep their digits for a small x and stay finite for any.
#[inline(always)]
fn isentropic_expansion<R: Real>(x: R, energy_per_pressure: f64) -> R {
    let z = x / (x + 2.0);
    let half_logarithm =
        (z * z).mul_add(1.0 / 7.0, 0.2).mul_add(z * z, 1.0 / 3.0).mul_add(z * z, 1.0) * z;
    let y = half_logarithm * (-2.0 * energy_per_pressure / (energy_per_pressure + 1.0));
    y / y.mul_add(1.0 / 12.0, -0.5).mul_add(y, 1.0)
}

/// The shares by which each fluid's p + p∞ and free volume grow as the pressure rises. Held gas keeps both.
#[inline(always)]
fn isentropic_shares<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    rise: R,
) -> [[R; N]; 2] {
    let (zero, mut of_gas) = (rise.constant(0.0), (rise / cell.pressure.max(1e-30)).max(-0.999));
    if let Some(cohesion) = &mix.cohesion {
        of_gas = R::select(is_held(mix, cohesion, (&cell.mass, &cell.fraction)), zero, of_gas);
    }
    let first = (rise / (cell.pressure + mix.p_inf)).max(-0.999);
    let pressed = per_fluid!(mix, |k| if k == 0 {
        first
    } else if k < mix.count() {
        of_gas
    } else {
        zero
    });
    [pressed, per_fluid!(mix, |k| isentropic_expansion(pressed[k], mix.energy_per_pressure[k]))]
}

/// The share by which a cell's volume grows as its pressure rises.
#[inline(always)]
fn volume_gain<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    rise: R,
) -> R {
    let (free, [_, grown]) =
        (free_volumes(mix, &cell.mass, &cell.fraction), isentropic_shares(mix, cell, rise));
    sum_fluids!(mix, |k| free[k] * grown[k])
}

/// What flows from a `reservoir` into a fluid of some impedance. `drive` is the reservoir's pressure less
/// that which would bring the fluid to rest. The flow chokes at the speed of sound.
#[inline(always)]
fn reservoir_inflow<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    reservoir: &Cell<R, N, D>,
    impedance: R,
    drive: R,
) -> SideState<R> {
    let per_pressure = energy_per_pressure(mix, &reservoir.fraction);
    let sonic = reservoir.sound_speed * (per_pressure / (per_pressure + 0.5)).sqrt();
    let most = reservoir.pressure - least_pressure(mix, reservoir);
    // Bernoulli's law is Δp = ρu²/2, with the harmonic mean of ρ along the isentrope.
    let (mut density, mut drop) = (reservoir.density, drive);
    for _ in 0..RESERVOIR_ITERATIONS {
        let root = (density * drive).mul_add(2.0, impedance * impedance).sqrt();
        let speed = (drive * 2.0 / (impedance + root)).min(sonic);
        drop = (density * speed * speed * 0.5).min(most);
        let sum = volume_gain(mix, reservoir, drop * -0.5)
            .mul_add(4.0, volume_gain(mix, reservoir, -drop));
        density = reservoir.density / sum.mul_add(1.0 / 6.0, 1.0);
    }
    SideState { pressure: reservoir.pressure - drop, outflow: -(drop * 2.0 / density).sqrt() }
}

/// The state at a side, between what it is `given` and the `inner` cell.
#[inline(always)]
pub fn side_state<R: Real<Mask = bool>, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    side: Side,
    given: &Cell<R, N, D>,
    inner: &Cell<R, N, D>,
) -> SideState<R> {
    let pressure = inner.density.mul_add(side.head, inner.pressure);
    let (outflow, impedance) =
        (inner.velocity[side.axis] * side.outward, inner.density * inner.sound_speed);
    if side.condition == Condition::Velocity {
        let wanted = given.velocity[side.axis] * side.outward;
        let found = (outflow - wanted).mul_add(impedance, pressure).max(least_pressure(mix, inner));
        // No wave runs up a supersonic inflow.
        let pressure = R::select(wanted.below(-given.sound_speed), given.pressure, found);
        return SideState { pressure, outflow: wanted };
    }
    let drive = given.pressure - outflow.mul_add(impedance, pressure);
    if side.condition == Condition::Reservoir && drive.above(0.0) {
        return reservoir_inflow(mix, given, impedance, drive);
    }
    // An expansion speeds the outflow up to that of sound, and no further.
    let most_drop = (inner.sound_speed - outflow).max(0.0) * impedance;
    let drop = (pressure - given.pressure).min(most_drop);
    let outflow = (outflow + drop / impedance).max(-given.sound_speed);
    SideState { pressure: pressure - drop, outflow }
}

/// What a cell gains when it is brought isentropically to a side's state.
#[inline(always)]
fn change_to_side_state<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    (cell, ratio): (&Cell<R, N, D>, R),
    side: Side,
    state: SideState<R>,
) -> Conserved<R, N, D> {
    let (rise, free) =
        (state.pressure - cell.pressure, free_volumes(mix, &cell.mass, &cell.fraction));
    let [pressed, grown] = isentropic_shares(mix, cell, rise);
    let gain = sum_fluids!(mix, |k| free[k] * grown[k]);
    let (denser, per_volume) = (-gain / (gain + 1.0), (gain + 1.0).recip());
    let freed = per_fluid!(mix, |k| free[k] * (grown[k] - gain) * per_volume);
    let internal = energy_per_pressure(mix, &per_fluid!(mix, |k| free[k] + freed[k]))
        .mul_add(rise, energy_at_pressure(mix, &freed, cell.pressure));

    let (old, mut new) = (cell.velocity, cell.velocity);
    new[side.axis] = state.outflow * side.outward;
    let (added, density) = (cell.density * denser, cell.density * per_volume);
    let kinetic = (squared(new) - squared(old)).mul_add(density, added * squared(old)) * 0.5;

    // A phase's temperature goes as its p + p∞ times its free volume.
    let (zero, gas) = (rise.constant(0.0), 1 % N);
    let of_gases = per_fluid!(mix, |k| if k == 0 { zero } else { free[k] });
    let gases_grown =
        sum_fluids!(mix, |k| of_gases[k] * grown[k]) / (sum_fluids!(mix, |k| of_gases[k]) + 1e-30);
    let warming =
        (pressed[gas] + 1.0) * (gases_grown + 1.0) / ((pressed[0] + 1.0) * (grown[0] + 1.0));
    Conserved {
        mass: per_fluid!(mix, |k| cell.mass[k] * denser),
        momentum: per_axis!(|i| (new[i] - old[i]).mul_add(density, added * old[i])),
        energy: internal + kinetic,
        fraction: per_fluid!(mix, |k| (cell.mass[k] * denser).mul_add(mix.covolume[k], freed[k])),
        ratio: ratio * (warming - 1.0),
    }
}

/// The ghost cell beyond the `inner` one. What flows in is the `given` fluid, and what flows out the inner.
#[inline(always)]
pub fn side_ghost<R: Real<Mask = bool>, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    side: Side,
    [given, inner]: [&Compensated<R, N, D>; 2],
) -> Compensated<R, N, D> {
    let cells = [given, inner].map(|own| {
        cell_from_conserved(mix, scheme, &own.base, surplus_compensation(mix, &own.compensation))
    });
    let state = side_state(mix, side, &cells[0], &cells[1]);
    let (source, cell) =
        if state.outflow.below(0.0) { (given, &cells[0]) } else { (inner, &cells[1]) };
    let change = change_to_side_state(mix, (cell, source.base.ratio), side, state);
    let ghost = two_sum(mix, &source.base, &with_compensation(mix, &source.compensation, &change));
    if admissible(mix, scheme, &ghost.base) { ghost } else { *given }
}
