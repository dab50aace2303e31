//! Surface tension, balanced so that a drop with its Laplace pressure stays at rest.
//!
//! A face's stencil sees each pressure without its Laplace part σκ(α − α_face), and the two cells
//! beside the face get that part back as a force.

use super::logarithm::logarithm;
use crate::flux::characteristic::{Stencil, adjacent};
use crate::flux::face::{NonConservative, Transverse};
use crate::flux::thinc::levelled;
use crate::geometry::gravity::least_pressure;
use crate::number::real::Real;
use crate::pair::{ByPhase, Sides};
use crate::state::cell::Cell;
use crate::state::mixture::Mixture;
use crate::state::phases::phase_sums;

/// How far the level rises in one cell across a sharp interface.
const LEVEL_RISE: f64 = 4.2;
/// Evens out that rise. A tanh that is sampled at the cells' centres, as at the start, wants 0, and one
/// that is averaged over the cells, as a moving one is, wants 1.
const EVENING: f64 = 0.6;
/// A level beyond this is that of one pure phase.
const BULK: f64 = 11.5;
/// The weight of a solid cell.
pub const ABSENT: f64 = -1.0;

/// What the curvature needs to know of a cell.
#[derive(Clone, Copy)]
pub struct Level<R> {
    /// The logarithm of the odds of liquid, which grows as the distance from the interface does.
    pub height: R,
    /// How well it knows the interface. A narrower weight would tie the curvature to the grid.
    pub weight: R,
}

/// Five rows of five cells. The rows follow each other along the grid's last axis.
pub type Patch<R> = [[Level<R>; 5]; 5];

#[inline(always)]
fn surface_weight<R: Real, const N: usize>(mix: &Mixture<N>, cell: &Cell<R, N>) -> R {
    let ByPhase { liquid, gas: gases } = phase_sums(mix, &cell.fraction);
    liquid.mul_add(gases, 1e-6)
}

#[inline(always)]
pub fn level<R: Real, const N: usize>(mix: &Mixture<N>, cell: &Cell<R, N>) -> Level<R> {
    let ByPhase { liquid, gas: gases } = phase_sums(mix, &cell.fraction);
    let odds = levelled(liquid, EVENING) / levelled(gases, EVENING);
    Level { height: logarithm(odds), weight: surface_weight(mix, cell) }
}

/// Whether three by three cells, whose heights have this range, need a curvature.
#[inline(always)]
pub fn near_a_surface<R: Real>([lowest, highest]: [R; 2]) -> R::Mask {
    lowest.below(BULK) & highest.above(-BULK)
}

/// The mean rise of two pairs of cells. A pair with a solid cell does not count, so a body meets
/// the interface at a right angle.
#[inline(always)]
fn mean_rise<R: Real>([a, b]: [Level<R>; 2], [c, d]: [Level<R>; 2]) -> R {
    let (first, second) = (a.weight.min(b.weight).above(0.0), c.weight.min(d.weight).above(0.0));
    let zero = a.height.constant(0.0);
    let sum =
        R::select(first, b.height - a.height, zero) + R::select(second, d.height - c.height, zero);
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

/// κ = −∇·n, averaged over the middle nine cells. `per_width` is across the rows and along them,
/// `inverse_radius` is 1/r of the middle three rows, and `rings` counts the directions in which those curve.
#[inline(always)]
pub fn curvature<R: Real>(
    patch: &Patch<R>,
    per_width: [R; 2],
    inverse_radius: [R; 3],
    rings: f64,
) -> R {
    let (zero, width) = (inverse_radius[0].constant(0.0), per_width[0].max(per_width[1]).recip());
    let mut normal = [[[zero; 2]; 4]; 4];
    for corner in 0..16 {
        let aspect = [per_width[0] * width, per_width[1] * width];
        normal[corner / 4][corner % 4] = corner_normal(patch, [corner / 4, corner % 4], aspect);
    }
    let (mut sum, mut total) = (zero, zero.constant(1e-30));
    for cell in 0..9 {
        let (row, column) = (cell / 3, cell % 3);
        let (own, a, b) =
            (patch[row + 1][column + 1], normal[row][column], normal[row][column + 1]);
        let (c, d) = (normal[row + 1][column], normal[row + 1][column + 1]);
        let plane = ((a[0] + b[0]) - (c[0] + d[0])) * per_width[0]
            + ((a[1] + c[1]) - (b[1] + d[1])) * per_width[1];
        let ring = ((a[0] + b[0]) + (c[0] + d[0])) * inverse_radius[row] * -0.25;
        let depth = (own.height * (1.0 / LEVEL_RISE)).max(-1.0).min(1.0) * width;
        let both =
            surface_curvature(ring, depth).mul_add(rings, surface_curvature(plane * 0.5, depth));
        sum = both.mul_add(own.weight.max(0.0), sum);
        total = total + own.weight.max(0.0);
    }
    sum / total
}

/// A face's curvature, from those of its two cells and of their transverse neighbours, in that order for each.
/// One mean over three cells reverses the shortest ripple, which would then grow. This second one undoes that.
#[inline(always)]
pub fn face_curvature<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cells: Sides<&Cell<R, N>>,
    transverse: &Transverse<R, N>,
    curvature: Sides<[R; 3]>,
) -> R {
    let transverse = transverse.each_ref();
    let weight = per_side!(|cells, transverse| [
        surface_weight(mix, cells),
        surface_weight(mix, &transverse[0]),
        surface_weight(mix, &transverse[1]),
    ]);
    let sum = per_side!(|weight, curvature| weight[0]
        .mul_add(curvature[0], weight[1] * curvature[1] + weight[2] * curvature[2]));
    sum.sum() / per_side!(|weight| weight[0] + (weight[1] + weight[2])).sum()
}

/// The Laplace part of each pressure, given the `jump` σκ. The face takes the lighter cell's volume
/// fraction, so the force falls on the heavier.
#[inline(always)]
fn laplace_parts<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N>,
    jump: R,
) -> [R; 6] {
    let (left, right) = (&cells[2], &cells[3]);
    let at_face = (left.fraction[0] * right.density + right.fraction[0] * left.density)
        / (left.density + right.density);
    let mut parts = [jump; 6];
    for (part, cell) in parts.iter_mut().zip(cells) {
        let most = cell.pressure - least_pressure(mix, cell.pressure);
        *part = ((cell.fraction[0] - at_face) * jump).min(most);
    }
    parts
}

/// Leaves the stencil from which a face's flux is found, given the `jump` σκ.
#[inline(always)]
pub fn subtract_laplace_pressure<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cells: &mut Stencil<R, N>,
    jump: R,
) {
    let parts = laplace_parts(mix, cells, jump);
    for i in 0..6 {
        cells[i].pressure = cells[i].pressure - parts[i];
    }
}

/// What that flux leaves out for the two cells beside the face. The stencil has its whole pressures.
#[inline(always)]
pub fn capillary_terms<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N>,
    jump: R,
) -> NonConservative<R> {
    let ([_, _, left, right, ..], cells) = (laplace_parts(mix, cells, jump), adjacent(cells));
    let force = Sides { left, right };
    NonConservative { force, work: per_side!(|force, cells| force * cells.velocity[0]) }
}
