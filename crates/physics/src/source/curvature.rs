//! The curvature of the interface, from five cells along each axis.
//!
//! It comes mostly from sums of α along columns, which do not feel the interface's profile as that
//! changes. Where they do not hold the whole interface, as at a body or in a thin film, it comes from the normals.

use super::heights::curvature_from_heights;
use super::level::{Patch, PatchMetric, PatchOpenings, level_at, surface_weight};
use super::normals::{curvature_from_normals, fluid_share};
use crate::number::real::Real;
use crate::pair::{Sides, Vector};

/// The normals keep the rest. Alone they let a bubble swim, and the heights alone make a drop's period too long.
const SHARE_OF_HEIGHTS: f64 = 0.7;
/// Two axes' heights are blended within about 6° of their diagonal.
const BLEND_RATE: f64 = 5.0;

/// A cell's curvature, and its weight in a mean.
#[derive(Clone, Copy)]
pub struct Curvature<R> {
    pub value: R,
    pub weight: R,
}

/// The share of the second of two axes in the heights, given how much the logit rises along each.
#[inline(always)]
fn lead<R: Real>(first: R, second: R) -> R {
    let along = second * second / (first * first + second * second + 1e-20);
    (along - 0.5).mul_add(BLEND_RATE, 0.5).max(0.0).min(1.0)
}

/// The share of each axis.
#[inline(always)]
fn axis_shares<R: Real, const D: usize>(rise: Vector<R, D>) -> Vector<R, D> {
    let mut shares = Vector::splat(lead(rise[0], rise[1]));
    shares[0] = -shares[1] + 1.0;
    if const { D == 2 } {
        return shares;
    }
    let (over_first, over_second) = (lead(rise[0], rise[D - 1]), lead(rise[1], rise[D - 1]));
    shares[0] = shares[0] * (-over_first + 1.0);
    shares[1] = shares[1] * (-over_second + 1.0);
    shares[D - 1] = over_first * over_second;
    let scale = sum_axes!(|i| shares[i]).recip();
    per_axis!(|i| shares[i] * scale)
}

/// That of the middle cell of some layers: five in 3D, and otherwise one.
#[inline(always)]
pub fn curvature<R: Real, const D: usize>(
    layers: &[Patch<R>],
    openings: &PatchOpenings<R>,
    metric: &PatchMetric<R, D>,
) -> Curvature<R> {
    let (patch, share) = (&layers[layers.len() / 2], fluid_share(openings[1][1]));
    let from_normals = curvature_from_normals(layers, openings, metric);
    let rise = per_axis!(|axis| {
        let step = Sides { left: -1, right: 1 };
        let beside =
            per_side!(|step| level_at(layers, per_axis!(|i| step * isize::from(i == axis))));
        beside.right.logit - beside.left.logit
    });
    let mut value = from_normals;
    for (axis, part) in axis_shares(rise).0.into_iter().enumerate() {
        let [from_heights, trust] = curvature_from_heights(layers, axis, rise[axis], metric);
        value = (from_heights - from_normals).mul_add(part * trust * SHARE_OF_HEIGHTS, value);
    }
    let mut least = share - 1.0;
    for level in patch.as_flattened() {
        least = least.min(level.liquid);
    }
    let value = R::select(least.below(0.0), from_normals, value);
    Curvature { value, weight: surface_weight(patch[2][2]) * share }
}

/// The weighted sum of a cell's curvature and its two neighbours', and the sum of the weights. Equal
/// weights would reverse the shortest ripple, which would then grow.
#[inline(always)]
fn smoothed<R: Real>([own, a, b]: [Curvature<R>; 3]) -> [R; 2] {
    [
        (own.value * own.weight).mul_add(2.0, a.value * a.weight + b.value * b.weight),
        own.weight.mul_add(2.0, a.weight + b.weight),
    ]
}

/// A face's curvature. For each of its two cells it is given their own, and then their neighbours'
/// along the first tangent. In 3D the same follows for their neighbours along the second.
#[inline(always)]
pub fn face_curvature<R: Real, const D: usize>(around: Sides<[[Curvature<R>; 3]; 3]>) -> R {
    let Sides { left, right } = per_side!(|around| {
        let own = smoothed(around[0]);
        if const { D > 2 } {
            let (a, b) = (smoothed(around[1]), smoothed(around[2]));
            [own[0].mul_add(2.0, a[0] + b[0]), own[1].mul_add(2.0, a[1] + b[1])]
        } else {
            own
        }
    });
    (left[0] + right[0]) / (left[1] + right[1] + 1e-30)
}
