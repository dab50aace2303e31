//! A cure for the carbuncle, which is not in the paper.
//!
//! HLLC does not damp shear and entropy waves, so a strong shock that lies along the grid can grow
//! a false spike. HLL does damp them, and is blended in on just the faces that cut through such a
//! shock; elsewhere contacts stay sharp.

use super::hllc::outer_speeds;
use super::stencil::Neighbours;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::Sides;
use crate::state::cell::{Cell, Flux, conserved, flux_physical};
use crate::state::conserved::Conserved;
use crate::state::mixture::Mixture;
use crate::state::phases::{Phases, phases};

/// The pressure jump between a cell's two neighbours along a face, and their lesser ρc².
#[inline(always)]
fn jump_and_modulus<R: Real, const N: usize, const D: usize>(
    [a, b]: &[Cell<R, N, D>; 2],
) -> [R; 2] {
    let modulus =
        (a.density * a.sound_speed * a.sound_speed).min(b.density * b.sound_speed * b.sound_speed);
    [(a.pressure - b.pressure).abs(), modulus]
}

/// Whether [`hll_share`] is above 0; needs no division.
#[inline(always)]
pub fn across_a_shock<R: Real, const N: usize, const D: usize>(
    neighbours: &Neighbours<R, N, D>,
) -> R::Mask {
    let neighbours = neighbours.each_ref();
    let crossed = per_side!(|neighbours| {
        let [jump, modulus] = jump_and_modulus(neighbours);
        jump.above(modulus)
    });
    crossed.left | crossed.right
}

/// From 0 to 1 as the jump on either side of the face grows from once to twice the modulus.
#[inline(always)]
pub fn hll_share<R: Real, const N: usize, const D: usize>(neighbours: &Neighbours<R, N, D>) -> R {
    let neighbours = neighbours.each_ref();
    let share = per_side!(|neighbours| {
        let [jump, modulus] = jump_and_modulus(neighbours);
        (jump / modulus - 1.0).max(0.0).min(1.0)
    });
    share.left.max(share.right)
}

#[inline(always)]
pub fn flux_hll<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    left: &Cell<R, N, D>,
    right: &Cell<R, N, D>,
) -> Flux<R, N, D> {
    let Sides { left: s_left, right: s_right } = outer_speeds(mix, left, right);
    let (s_left, s_right) = (s_left.min(0.0), s_right.max(0.0));
    let width = (s_right - s_left).recip();
    let (of_left, of_right, diffusion) =
        (s_right * width, -s_left * width, s_left * s_right * width);
    let (f_left, f_right) =
        (flux_physical(mix, left).conserved, flux_physical(mix, right).conserved);
    let (w_left, w_right) = (conserved(left), conserved(right));
    let conserved = componentwise!(mix, |f_left, f_right, w_left, w_right| (w_right - w_left)
        .mul_add(diffusion, f_left * of_left + f_right * of_right));
    let (from_left, from_right) = (left.velocity[0] * of_left, right.velocity[0] * of_right);
    let mut flux =
        Flux { conserved, velocity: from_left + from_right, phases: Phases::none(width) };
    if scheme.two_temperatures() {
        let left = phases(mix, &left.mass, &left.fraction, left.pressure);
        let right = phases(mix, &right.mass, &right.fraction, right.pressure);
        flux.phases =
            phasewise!(|left, right| (right - left)
                .mul_add(diffusion, left * from_left + right * from_right));
    }
    flux
}
