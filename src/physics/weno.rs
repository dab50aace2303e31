//! Fifth-order incremental-stencil WENO interpolation, from the paper's appendix.
//!
//! It works on the steps between cells and returns changes from a cell, so that a small wave on
//! a large background keeps its digits.

use super::real::Real;

const EPSILON: f64 = 1e-15;
/// In f32 the indicators are scaled to about this size, so a product of five stays in range.
const INDICATOR_SCALE: f64 = 1e4;
/// In f32 no indicator counts as less than this share of the roughest ones.
const INDICATOR_FLOOR: f64 = 1e-16;

/// β + ε of a three-cell stencil, from its slope at the centre cell and its curvature.
#[inline(always)]
fn smoothness<R: Real>(slope: R, curvature: R) -> R {
    slope.mul_add(slope, (curvature * (13.0 / 12.0)).mul_add(curvature, EPSILON))
}

/// The change from a cell to the face ahead of it, given the steps behind and ahead of the cell
/// and the second differences at the cell before, itself and the cell after.
#[inline(always)]
fn weno_change<R: Real>(behind: R, ahead: R, [before, centre, after]: [R; 3]) -> R {
    let mut beta0 = ahead.mul_add(ahead, EPSILON);
    let mut beta1 = behind.mul_add(behind, EPSILON);
    let mut beta01 = smoothness(centre.mul_add(-0.5, ahead), centre);
    let mut beta2 = smoothness(after.mul_add(-0.5, ahead), after);
    let mut beta3 = smoothness(before.mul_add(0.5, behind), before);
    let fourth = centre.mul_add(-2.0, after + before);
    let third = after - before;
    // The tiny term keeps the squares of vanishing waves from being denormal, which is slow.
    let mut tau = (fourth * (13.0 / 12.0)).mul_add(fourth, (third * 0.25).mul_add(third, 1e-30));
    if R::SINGLE {
        let scale = tau.constant(INDICATOR_SCALE) / (tau + beta2 + beta3);
        let floor = INDICATOR_SCALE * INDICATOR_FLOOR;
        beta0 = beta0.mul_add(scale, floor);
        beta1 = beta1.mul_add(scale, floor);
        beta01 = beta01.mul_add(scale, floor);
        beta2 = beta2.mul_add(scale, floor);
        beta3 = beta3.mul_add(scale, floor);
        tau = tau.mul_add(scale, floor);
    }

    // The paper's ηₖ times the product of all five indicators, with dₖ in units of 5/32.
    let (short, long) = (beta0 * beta1 * beta01, beta2 * beta3);
    let eta0 = (tau * tau).mul_add(beta1, short) * long * 3.0;
    let eta1 = (tau * tau).mul_add(beta0, short) * long;
    let eta2 = tau.mul_add(beta3, long) * short * 2.0;
    let eta3 = tau.mul_add(beta2, long) * short * 0.4;
    let (slope2, slope3) = (after.mul_add(-0.25, ahead), before.mul_add(0.75, behind));
    let slope = eta0.mul_add(ahead, eta1.mul_add(behind, eta2.mul_add(slope2, eta3 * slope3)));
    slope / ((eta0 + eta1) + (eta2 + eta3)) * 0.5
}

/// The changes from the cells left and right of a face to the face, given the five steps
/// between the six cells around it.
#[inline(always)]
pub(crate) fn weno_changes<R: Real>(step: [R; 5]) -> [R; 2] {
    let bend = [step[1] - step[0], step[2] - step[1], step[3] - step[2], step[4] - step[3]];
    [
        weno_change(step[1], step[2], [bend[0], bend[1], bend[2]]),
        weno_change(-step[3], -step[2], [bend[3], bend[2], bend[1]]),
    ]
}
