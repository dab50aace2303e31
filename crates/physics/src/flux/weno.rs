//! Fifth-order incremental-stencil WENO interpolation, from the paper's appendix.
//!
//! It works on the steps between cells and returns slopes, so that a small wave on
//! a large background keeps its digits. Only ratios of the smoothness indicators matter, and all
//! are ¾ of the paper's here, which makes them shorter:
//!
//! - two cells with a step s have β = ¾s²;
//! - a third cell that adds the second difference b adds b(b ± ¾s);
//! - five cells with the third differences t and u have τ = t² − 1.25tu + u².

use crate::model::scheme::Scheme;
use crate::number::real::{Real, quotients};
use crate::pair::Sides;

const EPSILON: f64 = 0.75 * 1e-15;
/// In f32 the indicators are scaled to about this size, so a product of five stays in range.
const INDICATOR_SCALE: f64 = 1e4;
/// In f32 no indicator counts as less than this share of the roughest ones.
const INDICATOR_FLOOR: f64 = 1e-16;

/// A two-cell indicator vanishes at a smooth crest, and the paper's weights then flatten it. This
/// share of the three-cell indicator keeps it from vanishing; ten times more makes shocks overshoot.
const CREST_LIFT: f64 = 0.01;

/// About √ε. As a wave's steps fall below it, the weights tend to the linear ones.
const FAINT_WAVE: f64 = 3e-8;

/// The limited slope from a cell towards the face ahead of it, as a fraction, given the steps
/// behind and ahead of the cell, the second differences before, at and after it, and τ.
#[inline(always)]
fn weno_slope<R: Real>(
    scheme: Scheme,
    behind: R,
    ahead: R,
    [before, centre, after]: [R; 3],
    mut tau: R,
) -> [R; 2] {
    let mut beta0 = (ahead * 0.75).mul_add(ahead, EPSILON);
    let mut beta1 = (behind * 0.75).mul_add(behind, EPSILON);
    let mut beta01 = centre.mul_add(centre - ahead * 0.75, beta0);
    let mut beta2 = after.mul_add(after - ahead * 0.75, beta0);
    let mut beta3 = before.mul_add(before + behind * 0.75, beta1);
    let lift = if scheme.as_published { 0.0 } else { CREST_LIFT };
    (beta0, beta1) = (beta01.mul_add(lift, beta0), beta01.mul_add(lift, beta1));
    if R::SINGLE {
        let scale = tau.constant(INDICATOR_SCALE).rough_div(beta2 + beta3);
        let floor = INDICATOR_SCALE * INDICATOR_FLOOR;
        beta0 = beta0.mul_add(scale, floor);
        beta1 = beta1.mul_add(scale, floor);
        beta01 = beta01.mul_add(scale, floor);
        beta2 = beta2.mul_add(scale, floor);
        beta3 = beta3.mul_add(scale, floor);
        tau = tau.mul_add(scale, floor);
    }

    // Times the product of all five indicators, the paper's ηₖ/dₖ are short[k]·outer for the
    // two-cell stencils and long[k]·inner for the three-cell ones. The dₖ are 7.5 : 2.5 : 5 : 1.
    let (inner, outer) = (beta0 * beta1 * beta01, beta2 * beta3);
    let short = [(tau * tau).mul_add(beta1, inner), (tau * tau).mul_add(beta0, inner)];
    let long = [tau.mul_add(beta3, outer), tau.mul_add(beta2, outer)];
    let short_slope = short[0].mul_add(ahead * 3.0, short[1] * behind);
    let long_slope =
        long[0].mul_add(after.mul_add(-1.25, ahead * 5.0), long[1] * before.mul_add(0.75, behind));
    let (short_weight, long_weight) =
        (short[0].mul_add(3.0, short[1]), long[0].mul_add(5.0, long[1]));
    [
        short_slope.mul_add(outer * 2.5, long_slope * inner),
        short_weight.mul_add(outer * 2.5, long_weight * inner),
    ]
}

/// The slopes from the cells left and right of a face towards it, given the five steps between
/// the six cells around it. The value at the face is half a slope from the cell's.
#[inline(always)]
pub fn weno_slopes<R: Real>(scheme: Scheme, step: [R; 5]) -> Sides<R> {
    let second = [step[1] - step[0], step[2] - step[1], step[3] - step[2], step[4] - step[3]];
    let third = [second[1] - second[0], second[2] - second[1], second[3] - second[2]];
    // The tiny term keeps the squares of vanishing waves from being denormal, which is slow.
    let shared = third[1].mul_add(third[1], 1e-30);
    let tau_left = third[0].mul_add(third[1].mul_add(-1.25, third[0]), shared);
    let tau_right = third[2].mul_add(third[1].mul_add(-1.25, third[2]), shared);
    let [left, right] = quotients(
        weno_slope(scheme, step[1], step[2], [second[0], second[1], second[2]], tau_left),
        weno_slope(scheme, -step[3], -step[2], [second[3], second[2], second[1]], tau_right),
    );
    Sides { left, right }
}

/// The slope that the linear weights give, from the four steps up to and beyond a face.
#[inline(always)]
pub fn linear_slope<R: Real>([far, behind, ahead, beyond]: [R; 4]) -> R {
    let outer = far.mul_add(-3.0 / 64.0, beyond * (-5.0 / 64.0));
    ahead.mul_add(55.0 / 64.0, behind.mul_add(17.0 / 64.0, outer))
}

/// The same as [`weno_slopes`], but a faint wave needs no weights. Within a pure fluid the traces'
/// waves are faint, and in a plane flow so is the shear.
#[inline(always)]
pub fn wave_slopes<R: Real>(scheme: Scheme, step: [R; 5]) -> Sides<R> {
    let [a, b, c, d, e] = step;
    let size = ((a.abs() + e.abs()) + (b.abs() + d.abs())) + c.abs();
    let faint = size.below(if scheme.as_published { 0.0 } else { FAINT_WAVE });
    let weighted = if R::any(!faint) { weno_slopes(scheme, step) } else { Sides::splat(size) };
    if !R::any(faint) {
        return weighted;
    }
    let linear = Sides { left: linear_slope([a, b, c, d]), right: -linear_slope([e, d, c, b]) };
    per_side!(|linear, weighted| R::select(faint, linear, weighted))
}
