//! The HLLC Riemann solver, with the wave speeds of Einfeldt and Batten as in the paper.

use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::Sides;
use crate::state::cell::{Cell, Flux};
use crate::state::conserved::Conserved;
use crate::state::mixture::{Mixture, free_share};
use crate::state::phases::{Phases, phases};

/// Waves that are fast enough to leave free volume behind them, given the usual `speeds`. A wave that
/// slows the fluid by Δu must outrun it by Δu/F, and the bound on Δu here needs no wave speed.
#[inline(always)]
fn outrun_compression<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    own: Sides<&Cell<R, N, D>>,
    speeds: Sides<R>,
) -> Sides<R> {
    let (other, closing) = (own.swapped(), own.left.velocity[0] - own.right.velocity[0]);
    let impedance = per_side!(|own| own.density * own.sound_speed).sum();
    let stress = per_side!(
        |own, other| closing.mul_add(impedance, (other.pressure - own.pressure).max(0.0))
    );
    let per_speed = per_side!(|own| free_share(mix, &own.mass) * impedance);
    let slow = per_side!(|own, stress, per_speed| stress.above(own.sound_speed * per_speed));
    if !R::any(slow.left | slow.right) {
        return speeds;
    }
    let left = speeds.left.min(own.left.velocity[0] - stress.left / per_speed.left);
    let right = speeds.right.max(own.right.velocity[0] + stress.right / per_speed.right);
    let faster = Sides { left, right };
    per_side!(|slow, faster, speeds| R::select(slow, faster, speeds))
}

/// The speeds of the leftmost and the rightmost wave.
#[inline(always)]
pub fn outer_speeds<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    left: &Cell<R, N, D>,
    right: &Cell<R, N, D>,
) -> Sides<R> {
    let (u_left, u_right) = (left.velocity[0], right.velocity[0]);
    let (u_sum, c_sum) = (u_left + u_right, left.sound_speed + right.sound_speed);
    let s_left = ((u_sum - c_sum) * 0.5).min(u_left - left.sound_speed);
    let s_right = ((u_sum + c_sum) * 0.5).max(u_right + right.sound_speed);
    let speeds = Sides { left: s_left, right: s_right };
    if mix.has_covolume { outrun_compression(mix, Sides { left, right }, speeds) } else { speeds }
}

#[inline(always)]
pub fn flux_hllc<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    left: &Cell<R, N, D>,
    right: &Cell<R, N, D>,
) -> Flux<R, N, D> {
    let (u_left, u_right) = (left.velocity[0], right.velocity[0]);
    let Sides { left: s_left, right: s_right } = outer_speeds(mix, left, right);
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
    let (mass, fraction) =
        (per_fluid!(mix, |k| upwind!(mass[k])), per_fluid!(mix, |k| upwind!(fraction[k])));
    let mut momentum = per_axis!(|i| mass_flux * upwind!(velocity[i]));
    momentum[0] = mass_flux.mul_add(speed, p_star);
    let conserved = Conserved {
        mass: per_fluid!(mix, |k| mass[k] * volume_flux),
        momentum,
        energy: upwind!(energy).mul_add(volume_flux, work),
        fraction: per_fluid!(mix, |k| fraction[k] * s_star),
        ratio: u.constant(0.0),
    };
    if !scheme.two_temperatures() {
        return Flux { conserved, velocity: s_star, phases: Phases::none(u) };
    }
    // The wave squeezes each phase as it does the whole, and works on it at the mean pressure.
    let Phases { volume, energy } = phases(mix, &mass, &fraction, pressure);
    let work = rate * velocity_jump * (pressure + p_star) * 0.5;
    let phases = Phases {
        volume: per_phase!(|volume| volume * speed),
        energy: per_phase!(|energy, volume| energy.mul_add(volume_flux, volume * work)),
    };
    Flux { conserved, velocity: speed, phases }
}
