//! The HLLC Riemann solver, with the wave speeds of Einfeldt and Batten as in the paper.

use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::Sides;
use crate::state::cell::{Cell, Flux};
use crate::state::conserved::Conserved;
use crate::state::mixture::Mixture;
use crate::state::phases::{Phases, phases};

/// The speeds of the leftmost and the rightmost wave.
#[inline(always)]
pub fn outer_speeds<R: Real, const N: usize>(left: &Cell<R, N>, right: &Cell<R, N>) -> Sides<R> {
    let (u_left, u_right) = (left.velocity[0], right.velocity[0]);
    let (u_sum, c_sum) = (u_left + u_right, left.sound_speed + right.sound_speed);
    let s_left = ((u_sum - c_sum) * 0.5).min(u_left - left.sound_speed);
    let s_right = ((u_sum + c_sum) * 0.5).max(u_right + right.sound_speed);
    Sides { left: s_left, right: s_right }
}

#[inline(always)]
pub fn flux_hllc<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    left: &Cell<R, N>,
    right: &Cell<R, N>,
) -> Flux<R, N> {
    let (u_left, u_right) = (left.velocity[0], right.velocity[0]);
    let Sides { left: s_left, right: s_right } = outer_speeds(left, right);
    let swept_left = left.density * (s_left - u_left);
    let swept_right = right.density * (s_right - u_right);
    // Grouped so that mirrored states give exactly the opposite speed, and a wall exactly zero.
    let s_star = ((right.pressure - left.pressure) + (swept_left * u_left - swept_right * u_right))
        / (swept_left - swept_right);

    let from_right = s_star.below(0.0);
    macro_rules! upwind {
        ($($field:tt)+) => { R::select(from_right, right.$($field)+, left.$($field)+) };
    }
    let (u, pressure) = (upwind!(velocity[0]), upwind!(pressure));
    let wave = R::select(from_right, s_right, s_left);
    let swept = R::select(from_right, swept_right, swept_left);
    let subsonic = R::select(from_right, -s_right, s_left).below(0.0);

    // The physical flux of the state on the face: the star state, or else the upwind one.
    let speed = R::select(subsonic, s_star, u);
    let velocity_jump = speed - u;
    let rate = speed / (wave - speed);
    let volume_flux = rate * (wave - u);
    let mass_flux = rate * swept;
    let p_star = swept.mul_add(velocity_jump, pressure);
    let work = (rate * velocity_jump).mul_add(swept.mul_add(speed, pressure), p_star * speed);
    let fraction = per_fluid!(mix, |k| upwind!(fraction[k]));
    let mut momentum = per_axis!(|i| mass_flux * upwind!(velocity[i]));
    momentum[0] = mass_flux.mul_add(speed, p_star);
    let conserved = Conserved {
        mass: per_fluid!(mix, |k| upwind!(mass[k]) * volume_flux),
        momentum,
        energy: upwind!(energy).mul_add(volume_flux, work),
        fraction: per_fluid!(mix, |k| fraction[k] * s_star),
        ratio: u.constant(0.0),
    };
    if !scheme.two_temperatures() {
        return Flux { conserved, velocity: s_star, phases: Phases::none(u) };
    }
    // The wave squeezes each phase as it does the whole, and works on it at the mean pressure.
    let Phases { volume, energy } = phases(mix, &fraction, pressure);
    let work = rate * velocity_jump * (pressure + p_star) * 0.5;
    let phases = Phases {
        volume: per_phase!(|volume| volume * speed),
        energy: per_phase!(|energy, volume| energy.mul_add(volume_flux, volume * work)),
    };
    Flux { conserved, velocity: speed, phases }
}
