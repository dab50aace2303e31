//! The curvature of the interface as the divergence of its normals, which are found at the cells' corners.

use super::level::{
    ABSENT, Level, Patch, PatchMetric, PatchOpenings, surface_curvature, surface_weight,
};
use crate::number::real::Real;
use crate::pair::{Sides, Vector};

/// How far the logit rises in one cell across a sharp interface.
const LOGIT_RISE: f64 = 4.2;

/// At the corners between a patch's cells.
type Normals<R, const D: usize> = [[Vector<R, D>; 4]; 4];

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

/// The four cells around the corner after a patch's cell, line by line.
#[inline(always)]
fn around<T: Copy, const L: usize>(patch: &[[T; L]; L], [line, column]: [usize; 2]) -> [T; 4] {
    let (own, next) = (&patch[line], &patch[line + 1]);
    [own[column], own[column + 1], next[column], next[column + 1]]
}

/// The unit normal into the liquid at a corner, from the cells around it in the layers on either side.
#[inline(always)]
fn corner_normal<R: Real, const D: usize>(
    cells: Sides<[Level<R>; 4]>,
    aspect: Vector<R, D>,
) -> Vector<R, D> {
    let Sides { left: [a, b, c, d], right: [e, f, g, h] } = cells;
    let mut rise = Vector::<R, D>::splat(mean_rise([a, c], [b, d]));
    rise[1] = mean_rise([a, b], [c, d]);
    if const { D > 2 } {
        rise[0] = (rise[0] + mean_rise([e, g], [f, h])) * 0.5;
        rise[1] = (rise[1] + mean_rise([e, f], [g, h])) * 0.5;
        rise[D - 1] = (mean_rise([a, e], [d, h]) + mean_rise([b, f], [c, g])) * 0.5;
    }
    let slope = per_axis!(|i| rise[i] * aspect[i]);
    let scale = (sum_axes!(|i| slope[i] * slope[i]) + 1e-4).sqrt().recip();
    per_axis!(|i| slope[i] * scale)
}

/// `per_width` at some `offset` in cells from the middle.
#[inline(always)]
fn per_width_at<R: Real>(per_width: R, growth: R, offset: f64) -> R {
    per_width * growth.mul_add(-offset, 1.0)
}

/// Those between a `layer` and the next. `width` is that of the finest side of the middle cell.
#[inline(always)]
fn corner_normals<R: Real, const D: usize>(
    layers: &[Patch<R>],
    layer: usize,
    metric: &PatchMetric<R, D>,
    width: R,
) -> Normals<R, D> {
    let patch = Sides { left: &layers[layer], right: &layers[layer + D - 2] };
    let mut normals = [[metric.per_width; 4]; 4];
    for corner in 0..16 {
        let at = [corner / 4, corner % 4, layer];
        let aspect = per_axis!(|i| per_width_at(
            metric.per_width[i] * width,
            metric.growth[i],
            at[i] as f64 - 1.5
        ));
        normals[at[0]][at[1]] =
            corner_normal(per_side!(|patch| around(patch, [at[0], at[1]])), aspect);
    }
    normals
}

/// The share of a cell that a straight wall leaves to the fluid.
#[inline(always)]
pub fn fluid_share<R: Real>([a, b]: [Sides<R>; 2]) -> R {
    let corner = ((a.right - a.left) * (b.right - b.left)).abs();
    corner.mul_add(-0.5, a.left.max(a.right) * b.left.max(b.right)).max(1e-4)
}

/// The product of the two principal curvatures in 3D, from the `normal` and its derivative along each axis.
#[inline(always)]
fn gaussian_curvature<R: Real, const D: usize>(
    normal: Vector<R, D>,
    slope: Vector<Vector<R, D>, D>,
) -> R {
    sum_axes!(|i| {
        let (a, b) = (slope[(i + 1) % D], slope[(i + 2) % D]);
        let cross =
            per_axis!(|j| a[(j + 1) % D] * b[(j + 2) % D] - a[(j + 2) % D] * b[(j + 1) % D]);
        normal[i] * sum_axes!(|j| normal[j] * cross[j])
    })
}

/// κ = −∇·n, averaged over the cells within one of the middle. No normal passes through a body's wall, so the
/// interface meets that at a right angle.
#[inline(always)]
pub fn curvature_from_normals<R: Real, const D: usize>(
    layers: &[Patch<R>],
    openings: &PatchOpenings<R>,
    metric: &PatchMetric<R, D>,
) -> R {
    let PatchMetric { per_width, growth, inverse_radius, rings } = *metric;
    let width = per_width[0].max(join_tangents!(Real::max, |t| per_width[t])).recip();
    let (mut sum, mut total) = (width.constant(0.0), width.constant(1e-30));
    let mut normals = Sides::splat(corner_normals(layers, 0, metric, width));
    for layer in 0..if D > 2 { 3 } else { 1 } {
        if const { D > 2 } {
            normals = Sides {
                left: normals.right,
                right: corner_normals(layers, layer + 1, metric, width),
            };
        }
        for cell in 0..9 {
            let at @ [line, column, _] = [cell / 3, cell % 3, layer];
            let (own, open) = (layers[layer + D - 2][line + 1][column + 1], openings[line][column]);
            let per_width =
                per_axis!(|i| per_width_at(per_width[i], growth[i], at[i] as f64 - 1.0));
            let lower = around(&normals.left, [line, column]);
            let (upper, mut mean) = (around(&normals.right, [line, column]), lower);
            for corner in 0..if D > 2 { 4 } else { 0 } {
                mean[corner] = per_axis!(|i| (lower[corner][i] + upper[corner][i]) * 0.5);
            }
            let [a, b, c, d] = mean;
            let inflow = ((a[0] + b[0]) * open[0].left - (c[0] + d[0]) * open[0].right)
                * per_width[0]
                + ((a[1] + c[1]) * open[1].left - (b[1] + d[1]) * open[1].right) * per_width[1];
            let ring = ((a[0] + b[0]) + (c[0] + d[0])) * inverse_radius[line] * -0.25;
            let depth = (own.logit * (1.0 / LOGIT_RISE)).max(-1.0).min(1.0) * width;
            let (share, mut plane) = (fluid_share(open), inflow * 0.5);
            if const { D > 2 } {
                let normal = per_axis!(|i| ((a[i] + d[i]) + (b[i] + c[i])) * 0.25);
                let [e, f, g, h] = upper;
                let slope = per_axis!(|axis| per_axis!(|i| match axis {
                    0 => (c[i] + d[i]) - (a[i] + b[i]),
                    1 => (b[i] + d[i]) - (a[i] + c[i]),
                    _ => normal[i].mul_add(-4.0, (e[i] + h[i]) + (f[i] + g[i])),
                } * (per_width[axis] * 0.5)));
                // Where the surface curves both ways, depth changes its curvature less than on a cylinder.
                plane = gaussian_curvature(normal, slope)
                    .mul_add(depth * 2.0, plane - slope[D - 1][D - 1]);
            }
            // In a cut cell most of it is the error of the angle, which no depth changes.
            let plane = R::select(share.below(1.0), plane, surface_curvature(plane, depth));
            let weight =
                surface_weight(own) * ((1 + line % 2) * (1 + column % 2) * (1 + layer % 2)) as f64;
            sum =
                (surface_curvature(ring, depth) * share).mul_add(rings, plane).mul_add(weight, sum);
            total = share.mul_add(weight, total);
        }
    }
    sum / total
}
