//! A state as the fluxes see it, and its physical flux.

use super::conserved::{Conserved, density};
use super::mixture::{Mixture, energy_at_pressure, free_volumes, sound_speed_frozen};
use super::phases::{Phases, phases};
use super::relaxation::{sound_speed_relaxed, thermodynamics};
use crate::model::scheme::{Model, Scheme};
use crate::number::real::Real;
use crate::pair::{Vector, squared};

/// The paper's V. Beside a face, the first velocity is the one across it.
#[derive(Clone, Copy, Debug)]
pub struct Primitive<R, const N: usize, const D: usize> {
    pub mass: [R; N],
    pub fraction: [R; N],
    pub velocity: Vector<R, D>,
    pub pressure: R,
}

/// A primitive state with what follows from it.
#[derive(Clone, Copy, Debug)]
pub struct Cell<R, const N: usize, const D: usize> {
    pub mass: [R; N],
    pub fraction: [R; N],
    pub velocity: Vector<R, D>,
    pub pressure: R,
    pub density: R,
    pub sound_speed: R,
    pub energy: R,
}

/// The paper's G, with the velocity û that advects the volume fractions.
#[derive(Clone, Copy, Debug)]
pub struct Flux<R, const N: usize, const D: usize> {
    pub conserved: Conserved<R, N, D>,
    pub velocity: R,
    /// In the two-temperature model; otherwise nothing.
    pub phases: Phases<R>,
}

/// A velocity, or 0 if it is far too small to change any pressure. Otherwise numerical precursors
/// fill the fluid at rest with denormal numbers, which halve the speed. The state is not touched.
#[inline(always)]
fn flushed_to_zero<R: Real>(velocity: R) -> R {
    let least = if R::SINGLE { 1e-14 } else { 1e-30 };
    R::select(velocity.abs().below(least), velocity.constant(0.0), velocity)
}

#[inline(always)]
pub fn cell_from_conserved<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N, D>,
    compensation: R,
) -> Cell<R, N, D> {
    let state = thermodynamics(mix, scheme, w, compensation);
    let density = density(mix, &w.mass);
    let volume = density.recip();
    Cell {
        mass: w.mass,
        fraction: state.fraction,
        velocity: per_axis!(|i| flushed_to_zero(w.momentum[i] * volume)),
        pressure: state.pressure,
        density,
        sound_speed: if scheme.model == Model::FourEquation {
            sound_speed_relaxed(mix, &w.mass, &state, density)
        } else {
            sound_speed_frozen(mix, (&w.mass, &state.fraction), state.pressure, density)
        },
        energy: w.energy,
    }
}

#[inline(always)]
pub fn cell_from_primitive<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    v: &Primitive<R, N, D>,
) -> Cell<R, N, D> {
    let density = density(mix, &v.mass);
    let internal = energy_at_pressure(mix, &free_volumes(mix, &v.mass, &v.fraction), v.pressure);
    Cell {
        mass: v.mass,
        fraction: v.fraction,
        velocity: v.velocity,
        pressure: v.pressure,
        density,
        sound_speed: sound_speed_frozen(mix, (&v.mass, &v.fraction), v.pressure, density),
        energy: (density * 0.5).mul_add(squared(v.velocity), internal),
    }
}

#[inline(always)]
pub fn conserved<R: Real, const N: usize, const D: usize>(
    cell: &Cell<R, N, D>,
) -> Conserved<R, N, D> {
    Conserved {
        mass: cell.mass,
        momentum: per_axis!(|i| cell.density * cell.velocity[i]),
        energy: cell.energy,
        fraction: cell.fraction,
        ratio: cell.energy.constant(0.0),
    }
}

#[inline(always)]
pub fn flux_physical<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
) -> Flux<R, N, D> {
    let u = cell.velocity[0];
    let flow = cell.density * u;
    let mut momentum = per_axis!(|i| flow * cell.velocity[i]);
    momentum[0] = flow.mul_add(u, cell.pressure);
    let conserved = Conserved {
        mass: per_fluid!(mix, |k| cell.mass[k] * u),
        momentum,
        energy: (cell.energy + cell.pressure) * u,
        fraction: per_fluid!(mix, |k| cell.fraction[k] * u),
        ratio: u.constant(0.0),
    };
    Flux { conserved, velocity: u, phases: Phases::none(u) }
}

/// What the flow carries of the phases, which [`flux_physical`] leaves out.
#[inline(always)]
pub fn phase_flux_physical<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
) -> Phases<R> {
    let amount = phases(mix, &cell.mass, &cell.fraction, cell.pressure);
    phasewise!(|amount| amount * cell.velocity[0])
}

/// `yes` in the lanes of the mask, and `no` in the others.
#[inline(always)]
pub fn either<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    mask: R::Mask,
    yes: &Primitive<R, N, D>,
    no: &Primitive<R, N, D>,
) -> Primitive<R, N, D> {
    Primitive {
        mass: per_fluid!(mix, |k| R::select(mask, yes.mass[k], no.mass[k])),
        fraction: per_fluid!(mix, |k| R::select(mask, yes.fraction[k], no.fraction[k])),
        velocity: per_axis!(|i| R::select(mask, yes.velocity[i], no.velocity[i])),
        pressure: R::select(mask, yes.pressure, no.pressure),
    }
}

/// Exactly `low` at θ = 0 and exactly `high` at θ = 1.
#[inline(always)]
pub fn between<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    low: &Flux<R, N, D>,
    high: &Flux<R, N, D>,
    theta: R,
) -> Flux<R, N, D> {
    let rest = -theta + 1.0;
    let velocity = high.velocity.mul_add(theta, low.velocity * rest);
    let phases = {
        let (low, high) = (&low.phases, &high.phases);
        phasewise!(|low, high| high.mul_add(theta, low * rest))
    };
    let (low, high) = (&low.conserved, &high.conserved);
    Flux {
        conserved: componentwise!(mix, |low, high| high.mul_add(theta, low * rest)),
        velocity,
        phases,
    }
}

/// |u| + c along each axis.
#[inline(always)]
pub fn wave_speeds<R: Real, const N: usize, const D: usize>(cell: &Cell<R, N, D>) -> Vector<R, D> {
    per_axis!(|i| cell.velocity[i].abs() + cell.sound_speed)
}
