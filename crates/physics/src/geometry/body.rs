//! Solid bodies in 1D and 2D, which close some share of a cell's faces.
//!
//! A cell that a slanting surface cuts has its true faces and its true piece of wall, but keeps its
//! whole volume. So it allows the usual step however little of it is left, and a steady flow does
//! not depend on volumes. A wall along the grid mirrors the stencil, as a side of the domain does.

use super::metric::Metric;
use crate::flux::stencil::{Neighbours, Stencil};
use crate::number::real::Real;
use crate::pair::{Sides, Vector, squared};
use crate::state::cell::Cell;
use crate::state::mixture::Mixture;

/// A cell's `kind` is the factor of its velocity in a mirror image. The image of a cut cell keeps its
/// velocity, since the flow there runs along the wall and not into the mirror.
pub const WHOLE: f64 = -1.0;
pub const SOLID: f64 = 0.0;
pub const CUT: f64 = 1.0;

#[inline(always)]
fn is_solid<R: Real>(kind: R) -> R::Mask {
    kind.abs().below(0.5)
}

/// In the lanes of `walled`, the image of `original` with its velocity times `kind`; else `own`.
/// Without `no_slip`, the velocity along the wall is kept.
#[inline(always)]
fn image<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    (walled, no_slip): (R::Mask, bool),
    original: &Cell<R, N, D>,
    kind: R,
    own: &Cell<R, N, D>,
) -> Cell<R, N, D> {
    macro_rules! pick {
        ($($field:tt)+) => { R::select(walled, original.$($field)+, own.$($field)+) };
    }
    Cell {
        mass: per_fluid!(mix, |k| pick!(mass[k])),
        fraction: per_fluid!(mix, |k| pick!(fraction[k])),
        velocity: per_axis!(|i| {
            let reflected =
                if i == 0 || no_slip { original.velocity[i] * kind } else { original.velocity[i] };
            R::select(walled, reflected, own.velocity[i])
        }),
        pressure: pick!(pressure),
        density: pick!(density),
        sound_speed: pick!(sound_speed),
        energy: pick!(energy),
    }
}

/// A stencil in which everything from the first solid cell on each side is a mirror image.
#[inline(always)]
pub fn mirrored_stencil<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    [a, b, c, d, e, f]: &Stencil<R, N, D>,
    kind: [R; 6],
    no_slip: bool,
) -> Stencil<R, N, D> {
    let (left_wall, right_wall) = ((is_solid(kind[2]), no_slip), (is_solid(kind[3]), no_slip));
    let (c, d) = (&image(mix, left_wall, d, kind[3], c), &image(mix, right_wall, c, kind[2], d));
    let (left_near, right_near) = ((is_solid(kind[1]), no_slip), (is_solid(kind[4]), no_slip));
    let (left_far, right_far) = ((is_solid(kind[0]), no_slip), (is_solid(kind[5]), no_slip));
    let a = image(mix, left_near, d, kind[2], &image(mix, left_far, b, kind[1], a));
    let f = image(mix, right_near, c, kind[3], &image(mix, right_far, e, kind[4], f));
    let (b, e) = (image(mix, left_near, c, kind[2], b), image(mix, right_near, d, kind[3], e));
    [
        image(mix, left_wall, &f, kind[3], &a),
        image(mix, left_wall, &e, kind[3], &b),
        *c,
        *d,
        image(mix, right_wall, &b, kind[2], &e),
        image(mix, right_wall, &a, kind[2], &f),
    ]
}

/// The transverse neighbours of the two `cells` beside a face, with images in place of the solid
/// ones. Unless there is `no_slip`, only their velocities along the face are read.
#[inline(always)]
pub fn mirrored_neighbours<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: Sides<&Cell<R, N, D>>,
    kind: Sides<R>,
    transverse: &Neighbours<R, N, D>,
    transverse_kind: Sides<[R; 2]>,
    no_slip: bool,
) -> Neighbours<R, N, D> {
    let (transverse, whole) = (transverse.each_ref(), kind.left.constant(WHOLE));
    let own = per_side!(|cells, transverse, transverse_kind| [
        image(mix, (is_solid(transverse_kind[0]), true), cells, whole, &transverse[0]),
        image(mix, (is_solid(transverse_kind[1]), true), cells, whole, &transverse[1]),
    ]);
    let (own, opposite) = (own.each_ref(), own.each_ref().swapped());
    let sign = if no_slip { whole } else { -whole };
    per_side!(|own, opposite, kind| [
        image(mix, (is_solid(kind), true), &opposite[0], sign, &own[0]),
        image(mix, (is_solid(kind), true), &opposite[1], sign, &own[1]),
    ])
}

/// The metric of a cell whose lower and upper faces are `open` by these shares.
#[inline(always)]
pub fn cut_metric<R: Real>(metric: &Metric<R>, open: Sides<R>) -> Metric<R> {
    let (mean, half) = ((open.right + open.left) * 0.5, (open.right - open.left) * 0.5);
    Metric {
        area: metric.area * mean + metric.area_difference * half,
        area_difference: metric.area_difference * mean + metric.area * half,
        ..*metric
    }
}

/// A cut cell's wall as seen along one axis, times Δx/V. It is positive if it faces upwards.
#[inline(always)]
pub fn wall_area<R: Real>(metric: &Metric<R>, open: Sides<R>) -> R {
    (open.right - open.left) * metric.area
}

/// How far the pressure on a wall exceeds a cell's: HLLC's, between the cell and its image in the
/// wall. The `normal` points into the fluid, and may have any length.
#[inline(always)]
pub fn wall_excess<R: Real, const N: usize, const D: usize>(
    cell: &Cell<R, N, D>,
    normal: Vector<R, D>,
) -> R {
    let away = sum_axes!(|i| cell.velocity[i] * normal[i]);
    let towards = -away / squared(normal).max(1e-36).sqrt();
    cell.density * towards * (cell.sound_speed + towards.max(0.0))
}
