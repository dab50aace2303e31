//! The state beyond a fixed side, between the frames in which it is known.

use crate::flux::thinc::slope_limited;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::conserved::{Conserved, add_scaled, admissible, scaled};
use crate::state::mixture::Mixture;

/// A parabola through two frames, which is straight beside a jump.
#[inline(always)]
fn limited_parabola<R: Real>([back, middle, front]: [R; 3], phase: R) -> R {
    let curvature = slope_limited(middle - back, front - middle);
    ((phase - 1.0) * 0.5).mul_add(curvature, middle) * phase
}

/// What a state has gained since `frame`, at the share `phase` of the way to the next. `steps` lead
/// to the frame, from it to the next, and on from that.
#[inline(always)]
pub fn since_frame<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    frame: &Conserved<R, N, D>,
    [back, middle, front]: &[Conserved<R, N, D>; 3],
    phase: R,
) -> Conserved<R, N, D> {
    let parabolic =
        &componentwise!(mix, |back, middle, front| limited_parabola([back, middle, front], phase));
    // A straight line between admissible states is admissible.
    let valid = admissible(mix, scheme, &add_scaled(mix, frame, parabolic, phase.constant(1.0)));
    let straight = &scaled(mix, middle, phase);
    componentwise!(mix, |parabolic, straight| R::select(valid, parabolic, straight))
}
