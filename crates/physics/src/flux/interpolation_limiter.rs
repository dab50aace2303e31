//! Keeps an interpolated state admissible, so that the Riemann solver can take it.

use super::characteristic::every_fraction;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::squared;
use crate::state::cell::{Cell, Primitive, either};
use crate::state::conserved::density;
use crate::state::mixture::{
    Mixture, energy_at_pressure, energy_per_pressure, free_share, free_volumes, scaled_modulus,
};

/// The paper's floor for partial densities and volume fractions.
pub const TRACE_FLOOR: f64 = 1e-10;
/// The paper's floor for ρc².
const MODULUS_FLOOR: f64 = 1e-9;
/// The sound speed grows without bound as the free volume goes. A face keeps this share of its cell's.
const LEAST_FREE: f64 = 0.1;

/// The state half a `slope` from a cell's, with no limiting.
#[inline(always)]
pub fn interpolated<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    slope: &Primitive<R, N, D>,
) -> Primitive<R, N, D> {
    Primitive {
        mass: per_fluid!(mix, |k| slope.mass[k].mul_add(0.5, cell.mass[k])),
        fraction: per_fluid!(mix, |k| slope.fraction[k].mul_add(0.5, cell.fraction[k])),
        velocity: per_axis!(|i| slope.velocity[i].mul_add(0.5, cell.velocity[i])),
        pressure: slope.pressure.mul_add(0.5, cell.pressure),
    }
}

/// Scales the fluids, each at its own density, so that they fill the volume again.
#[inline(always)]
pub fn filled<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cell: &Cell<R, N, D>,
    v: &Primitive<R, N, D>,
) -> Primitive<R, N, D> {
    if !every_fraction(mix, scheme) {
        return *v;
    }
    let scale = sum_fluids!(mix, |k| cell.fraction[k]) / sum_fluids!(mix, |k| v.fraction[k]);
    Primitive {
        mass: per_fluid!(mix, |k| v.mass[k] * scale),
        fraction: per_fluid!(mix, |k| v.fraction[k] * scale),
        ..*v
    }
}

/// The share θ of the way from `low` to `high` that stays at or above `floor`.
#[inline(always)]
pub fn theta_for_floor<R: Real>(low: R, high: R, floor: R) -> R {
    R::select(high.below(floor), (low - floor) / (low - high), low.constant(1.0))
}

/// The same, without dividing where `low` is itself the floor, as a compressed trace is.
#[inline(always)]
fn theta_for_trace<R: Real>(low: R, high: R, floor: R) -> R {
    if R::any(high.below(floor) & low.above(floor)) {
        return theta_for_floor(low, high, floor);
    }
    R::select(high.below(floor), low.constant(0.0), low.constant(1.0))
}

/// Lifts partial densities and volume fractions to their floors, at fixed velocity and pressure.
/// The paper fixes momentum and energy instead, which a liquid's stiffness turns into a pressure spike.
#[inline(always)]
fn lift_to_floors<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cell: &Cell<R, N, D>,
    slope: &Primitive<R, N, D>,
) -> Primitive<R, N, D> {
    let high = interpolated(mix, cell, slope);
    let mass = per_fluid!(mix, |k| high.mass[k].max(cell.mass[k].min(TRACE_FLOOR)));
    let floor = per_fluid!(mix, |k| cell.fraction[k].min(TRACE_FLOOR));
    if every_fraction(mix, scheme) {
        let fraction = per_fluid!(mix, |k| high.fraction[k].max(floor[k]));
        return Primitive { mass, fraction, ..high };
    }
    let shares = per_fluid!(mix, |k| theta_for_trace(cell.fraction[k], high.fraction[k], floor[k]));
    let mut theta = shares[0];
    for_fluids!(mix, k in 1.. => {
        theta = theta.min(shares[k]);
    });
    let fraction = per_fluid!(mix, |k| (slope.fraction[k] * theta)
        .mul_add(0.5, cell.fraction[k])
        .max(floor[k]));
    if !scheme.as_published {
        return Primitive { mass, fraction, ..high };
    }

    // The pressure follows from the changes: a round trip through E would cost it its digits.
    let added = per_fluid!(mix, |k| mass[k] - high.mass[k]);
    let shifted = per_fluid!(mix, |k| slope.fraction[k] * theta.mul_add(0.5, -0.5));
    let added_share = density(mix, &added) / density(mix, &mass);
    let freed_kinetic = density(mix, &high.mass) * added_share * squared(high.velocity) * 0.5;
    let bound = sum_fluids!(mix, |k| added[k] * mix.q[k])
        + energy_at_pressure(mix, &free_volumes(mix, &added, &shifted), high.pressure);
    let per_pressure = energy_per_pressure(mix, &free_volumes(mix, &mass, &fraction));
    Primitive {
        mass,
        fraction,
        velocity: per_axis!(|i| high.velocity[i].mul_add(-added_share, high.velocity[i])),
        pressure: high.pressure + (freed_kinetic - bound) / per_pressure,
    }
}

/// The state half a `slope` from a cell's, made admissible.
#[inline(always)]
pub fn limit_interpolation<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cell: &Cell<R, N, D>,
    slope: &Primitive<R, N, D>,
) -> Primitive<R, N, D> {
    let mut v = interpolated(mix, cell, slope);
    let mut least = v.mass[0].min(v.fraction[0]);
    for_fluids!(mix, k in 1.. => {
        least = least.min(v.mass[k].min(v.fraction[k]));
    });
    // Lifting leaves a state above its floors exactly as it is, so skipping it changes nothing.
    if R::any(least.below(TRACE_FLOOR)) {
        v = lift_to_floors(mix, scheme, cell, slope);
    }
    hard_switch(mix, cell, &filled(mix, scheme, cell, &v))
}

/// A face's state `v` if it has a real sound speed, and else that of its cell.
#[inline(always)]
pub fn hard_switch<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    v: &Primitive<R, N, D>,
) -> Primitive<R, N, D> {
    let per_pressure = energy_per_pressure(mix, &free_volumes(mix, &v.mass, &v.fraction));
    let mut valid =
        scaled_modulus(mix, &v.fraction, v.pressure).above(per_pressure * MODULUS_FLOOR);
    if mix.has_covolume {
        let own = energy_per_pressure(mix, &free_volumes(mix, &cell.mass, &cell.fraction));
        valid = valid & per_pressure.above(own * LEAST_FREE) & free_share(mix, &v.mass).above(0.0);
    }
    if !R::any(!valid) {
        return *v;
    }
    let Cell { mass, fraction, velocity, pressure, .. } = *cell;
    either(mix, valid, v, &Primitive { mass, fraction, velocity, pressure })
}
