//! The curvature of the interface, from five by five cells.
//!
//! It comes mostly from sums of α along columns, which do not feel the interface's profile as that
//! changes. Where they do not hold the whole interface, as at a body or in a thin film, it comes from the normals.

use super::logarithm::{exp_minus_one, logarithm};
use crate::flux::thinc::levelled;
use crate::number::real::Real;
use crate::pair::{ByPhase, Sides};
use crate::state::cell::Cell;
use crate::state::mixture::Mixture;
use crate::state::phases::phase_sums;

/// How far the logit rises in one cell across a sharp interface.
const LOGIT_RISE: f64 = 4.2;
/// Evens out that rise, which the mean over a cell flattens in the middle.
const EVENING: f64 = 0.6;
/// A logit beyond this is that of one pure phase.
const BULK: f64 = 11.5;
/// The `liquid` of a solid cell.
pub const ABSENT: f64 = -1.0;
/// Heights count in full if the columns' end cells hold under half this share of the other phase, and
/// not at all above it.
const MOST_IMPURITY: f64 = 0.6;
/// The normals keep the rest. Alone they let a bubble swim, and the heights alone make a drop's period too long.
const SHARE_OF_HEIGHTS: f64 = 0.7;
/// The tails of a moving profile are this much fuller than those of a tanh.
const FULLNESS: f64 = 1.15;
/// The two axes' heights are blended within about 6° of a diagonal.
const BLEND_RATE: f64 = 5.0;

/// What the curvature needs to know of a cell.
#[derive(Clone, Copy)]
pub struct Level<R> {
    /// The logarithm of the odds of liquid, which grows as the distance from the interface does.
    pub logit: R,
    pub liquid: R,
}

/// Five rows of five cells. The rows follow each other along the grid's last axis, and every pair
/// in this file holds a value across the rows and then one along them.
pub type Patch<R> = [[Level<R>; 5]; 5];

/// How far the faces of the middle nine cells are open.
pub type PatchOpenings<R> = [[[Sides<R>; 2]; 3]; 3];

#[derive(Clone, Copy)]
pub struct PatchMetric<R> {
    /// Of the middle cell.
    pub per_width: [R; 2],
    /// The share by which each cell is wider than the one before it.
    pub growth: [R; 2],
    /// Of the middle three rows.
    pub inverse_radius: [R; 3],
    /// The directions in which those curve.
    pub rings: f64,
}

/// A cell's curvature, and its weight in a mean.
#[derive(Clone, Copy)]
pub struct Curvature<R> {
    pub value: R,
    pub weight: R,
}

#[inline(always)]
pub fn level<R: Real, const N: usize>(mix: &Mixture<N>, cell: &Cell<R, N>) -> Level<R> {
    let ByPhase { liquid, gas } = phase_sums(mix, &cell.fraction);
    Level { logit: logarithm(levelled(liquid, EVENING) / levelled(gas, EVENING)), liquid }
}

/// How well a cell knows the interface, and 0 if it is solid. A narrower weight would tie the
/// curvature to the grid.
#[inline(always)]
pub fn surface_weight<R: Real>(level: Level<R>) -> R {
    level.liquid.mul_add(-level.liquid + 1.0, 1e-6).max(0.0)
}

/// Whether three by three cells, whose logits have this range, need a curvature.
#[inline(always)]
pub fn near_a_surface<R: Real>([lowest, highest]: [R; 2]) -> R::Mask {
    lowest.below(BULK) & highest.above(-BULK)
}

/// The mean rise of two pairs of cells. A pair with a solid cell does not count.
#[inline(always)]
fn mean_rise<R: Real>([a, b]: [Level<R>; 2], [c, d]: [Level<R>; 2]) -> R {
    let [first, second] = [a.liquid.min(b.liquid), c.liquid.min(d.liquid)];
    let (first, second) = (first.above(0.5 * ABSENT), second.above(0.5 * ABSENT));
    let zero = a.logit.constant(0.0);
    let sum =
        R::select(first, b.logit - a.logit, zero) + R::select(second, d.logit - c.logit, zero);
    R::select(first & second, sum * 0.5, sum)
}

/// The unit normal into the liquid, at the corner after the patch's cell `[row, column]`.
#[inline(always)]
fn corner_normal<R: Real>(patch: &Patch<R>, [row, column]: [usize; 2], aspect: [R; 2]) -> [R; 2] {
    let (a, b) = (patch[row][column], patch[row][column + 1]);
    let (c, d) = (patch[row + 1][column], patch[row + 1][column + 1]);
    let slope = [mean_rise([a, c], [b, d]) * aspect[0], mean_rise([a, b], [c, d]) * aspect[1]];
    let scale = (slope[0] * slope[0] + slope[1] * slope[1] + 1e-4).sqrt().recip();
    [slope[0] * scale, slope[1] * scale]
}

/// The curvature of the interface, from that of a parallel surface `depth` inside the liquid.
#[inline(always)]
fn surface_curvature<R: Real>(curvature: R, depth: R) -> R {
    curvature / curvature.mul_add(depth, 1.0).max(0.5)
}

/// The share of a cell that a straight wall leaves to the fluid.
#[inline(always)]
fn fluid_share<R: Real>([a, b]: [Sides<R>; 2]) -> R {
    let corner = ((a.right - a.left) * (b.right - b.left)).abs();
    corner.mul_add(-0.5, a.left.max(a.right) * b.left.max(b.right)).max(1e-4)
}

/// `per_width` at some `offset` in cells from the middle.
#[inline(always)]
fn per_width_at<R: Real>(per_width: R, growth: R, offset: f64) -> R {
    per_width * growth.mul_add(-offset, 1.0)
}

/// κ = −∇·n, averaged over the middle nine cells. No normal passes through a body's wall, so the
/// interface meets that at a right angle.
#[inline(always)]
fn curvature_from_normals<R: Real>(
    patch: &Patch<R>,
    openings: &PatchOpenings<R>,
    &PatchMetric { per_width, growth, inverse_radius, rings }: &PatchMetric<R>,
) -> R {
    let (zero, width) = (per_width[0].constant(0.0), per_width[0].max(per_width[1]).recip());
    let mut normal = [[[zero; 2]; 4]; 4];
    for corner in 0..16 {
        let aspect = [
            per_width_at(per_width[0] * width, growth[0], (corner / 4) as f64 - 1.5),
            per_width_at(per_width[1] * width, growth[1], (corner % 4) as f64 - 1.5),
        ];
        normal[corner / 4][corner % 4] = corner_normal(patch, [corner / 4, corner % 4], aspect);
    }
    let (mut sum, mut total) = (zero, zero.constant(1e-30));
    for cell in 0..9 {
        let (row, column) = (cell / 3, cell % 3);
        let (own, open) = (patch[row + 1][column + 1], openings[row][column]);
        let (a, b) = (normal[row][column], normal[row][column + 1]);
        let (c, d) = (normal[row + 1][column], normal[row + 1][column + 1]);
        let per_width = [
            per_width_at(per_width[0], growth[0], row as f64 - 1.0),
            per_width_at(per_width[1], growth[1], column as f64 - 1.0),
        ];
        let inflow = ((a[0] + b[0]) * open[0].left - (c[0] + d[0]) * open[0].right) * per_width[0]
            + ((a[1] + c[1]) * open[1].left - (b[1] + d[1]) * open[1].right) * per_width[1];
        let ring = ((a[0] + b[0]) + (c[0] + d[0])) * inverse_radius[row] * -0.25;
        let depth = (own.logit * (1.0 / LOGIT_RISE)).max(-1.0).min(1.0) * width;
        let (share, plane) = (fluid_share(open), inflow * 0.5);
        // In a cut cell most of it is the error of the angle, which no depth changes.
        let plane = R::select(share.below(1.0), plane, surface_curvature(plane, depth));
        let weight = surface_weight(own) * [1.0, 2.0, 1.0][row] * [1.0, 2.0, 1.0][column];
        sum = (surface_curvature(ring, depth) * share).mul_add(rings, plane).mul_add(weight, sum);
        total = share.mul_add(weight, total);
    }
    sum / total
}

/// The volume of a phase beyond the end of a column, in cells. The last cell has this `fraction` of it,
/// and the profile is a tanh whose logit falls by `rate` a cell.
#[inline(always)]
fn tail<R: Real>(fraction: R, rate: R) -> R {
    let rate = rate.max(2.0).min(6.0);
    let (whole, part) = (exp_minus_one(rate), exp_minus_one(fraction.max(0.0).min(0.9) * rate));
    // ln(whole/(whole − part)) = 2 artanh z.
    let z = part / whole.mul_add(2.0, -part);
    (z * z).mul_add(2.0 / 3.0, 2.0) * z / rate * FULLNESS
}

/// The length of liquid in a column that runs from the gas into the liquid, and its ends' impurity.
#[inline(always)]
fn column_height<R: Real>([a, b, c, d, e]: [Level<R>; 5]) -> [R; 2] {
    let (sum, gas) = ((a.liquid + e.liquid) + (b.liquid + d.liquid) + c.liquid, -e.liquid + 1.0);
    [sum + (tail(a.liquid, b.logit - a.logit) - tail(gas, e.logit - d.logit)), a.liquid.max(gas)]
}

/// κ = −h″/(1 + h′²)^(3/2) and the rings' curvature, from three columns that run across the rows (`axis` 0)
/// or along them. The second value is how far it can be trusted.
#[inline(always)]
fn curvature_from_heights<R: Real>(
    patch: &Patch<R>,
    axis: usize,
    rise: R,
    &PatchMetric { per_width, growth, inverse_radius, rings }: &PatchMetric<R>,
) -> [R; 2] {
    let (rising, mut found) = (rise.above(0.0), [[rise; 2]; 3]);
    for (column, found) in (1..).zip(&mut found) {
        let mut cells = patch[0];
        for (i, cell) in cells.iter_mut().enumerate() {
            let [up, down] = match axis {
                0 => [patch[i][column], patch[4 - i][column]],
                _ => [patch[column][i], patch[column][4 - i]],
            };
            cell.logit = R::select(rising, up.logit, down.logit);
            cell.liquid = R::select(rising, up.liquid, down.liquid);
        }
        *found = column_height(cells);
    }
    let [[before, a], [own, b], [after, c]] = found;
    // In 1D one axis has no width.
    let flat = rise.constant(0.0);
    let aspect = R::select(per_width[axis].above(0.0), per_width[1 - axis] / per_width[axis], flat);
    // Heights count in cells, which may widen towards the gas, and from one column to the next.
    let (widening, change) = (R::select(rising, -growth[axis], growth[axis]), after - before);
    let aspect = aspect * widening.mul_add(own - 2.5, 1.0);
    let from_growth = change * (change * widening).mul_add(-0.25, growth[1 - axis] * 0.5);
    let slope = change * aspect * 0.5;
    let cosine = slope.mul_add(slope, 1.0).sqrt().recip();
    let bend = (own.mul_add(2.0, -(before + after)) + from_growth) * aspect * per_width[1 - axis];
    let ring = match axis {
        0 => {
            let inward = R::select(rising, -inverse_radius[1], inverse_radius[1]);
            surface_curvature(inward, (own - 2.5) / per_width[0])
        }
        _ => -slope * inverse_radius[1],
    };
    let trust = a.max(b).max(c).mul_add(-2.0 / MOST_IMPURITY, 2.0).max(0.0).min(1.0);
    [ring.mul_add(rings, bend * cosine * cosine) * cosine, trust]
}

/// That of the patch's middle cell.
#[inline(always)]
pub fn curvature<R: Real>(
    patch: &Patch<R>,
    openings: &PatchOpenings<R>,
    metric: &PatchMetric<R>,
) -> Curvature<R> {
    let (own, share) = (patch[2][2], fluid_share(openings[1][1]));
    let from_normals = curvature_from_normals(patch, openings, metric);
    let rise = [patch[3][2].logit - patch[1][2].logit, patch[2][3].logit - patch[2][1].logit];
    let along = rise[1] * rise[1] / (rise[0] * rise[0] + rise[1] * rise[1] + 1e-20);
    let along = (along - 0.5).mul_add(BLEND_RATE, 0.5).max(0.0).min(1.0);
    let mut value = from_normals;
    for (axis, part) in [-along + 1.0, along].into_iter().enumerate() {
        let [from_heights, trust] = curvature_from_heights(patch, axis, rise[axis], metric);
        value = (from_heights - from_normals).mul_add(part * trust * SHARE_OF_HEIGHTS, value);
    }
    let mut least = share - 1.0;
    for level in patch.as_flattened() {
        least = least.min(level.liquid);
    }
    let value = R::select(least.below(0.0), from_normals, value);
    Curvature { value, weight: surface_weight(own) * share }
}

/// A face's curvature. For each of its two cells it is given their own, and then their transverse
/// neighbours'. Equal weights would reverse the shortest ripple, which would then grow.
#[inline(always)]
pub fn face_curvature<R: Real>(around: Sides<[Curvature<R>; 3]>) -> R {
    let sum = per_side!(|around| {
        let [own, a, b] = around;
        (own.value * own.weight).mul_add(2.0, a.value * a.weight + b.value * b.weight)
    });
    let total =
        per_side!(|around| around[0].weight.mul_add(2.0, around[1].weight + around[2].weight));
    sum.sum() / (total.sum() + 1e-30)
}
