//! Where the interface lies among the cells from which a curvature is found.

use super::logarithm::logarithm;
use crate::flux::thinc::levelled;
use crate::number::real::Real;
use crate::pair::{ByPhase, Sides, Vector};
use crate::state::cell::Cell;
use crate::state::mixture::Mixture;
use crate::state::phases::phase_sums;

/// Evens out the rise of the logit, which the mean over a cell flattens in the middle.
const EVENING: f64 = 0.6;
/// A logit beyond this is that of one pure phase.
const BULK: f64 = 11.5;
/// The `liquid` of a solid cell.
pub const ABSENT: f64 = -1.0;

/// What the curvature needs to know of a cell.
#[derive(Clone, Copy)]
pub struct Level<R> {
    /// The logarithm of the odds of liquid, which grows as the distance from the interface does.
    pub logit: R,
    pub liquid: R,
}

/// Five lines of five cells. The lines follow each other along the grid's last axis, and vectors here are
/// [turned](Vector::turned) to that. In 3D five patches, called layers, follow each other along x.
pub type Patch<R> = [[Level<R>; 5]; 5];

/// How far the faces of the middle nine cells are open, along the first two axes.
pub type PatchOpenings<R> = [[[Sides<R>; 2]; 3]; 3];

#[derive(Clone, Copy)]
pub struct PatchMetric<R, const D: usize> {
    /// Of the middle cell.
    pub per_width: Vector<R, D>,
    /// The share by which each cell is wider than the one before it.
    pub growth: Vector<R, D>,
    /// Of the middle three lines.
    pub inverse_radius: [R; 3],
    /// The directions in which those curve.
    pub rings: f64,
}

#[inline(always)]
pub fn level<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
) -> Level<R> {
    let ByPhase { liquid, gas } = phase_sums(mix, &cell.fraction);
    Level { logit: logarithm(levelled(liquid, EVENING) / levelled(gas, EVENING)), liquid }
}

/// That of the cell at an `offset` from the middle of some layers.
#[inline(always)]
pub fn level_at<R: Real, const D: usize>(
    layers: &[Patch<R>],
    offset: Vector<isize, D>,
) -> Level<R> {
    let layer = if const { D > 2 } { offset[D - 1] + 2 } else { 0 };
    layers[layer as usize][(offset[0] + 2) as usize][(offset[1] + 2) as usize]
}

/// How well a cell knows the interface, and 0 if it is solid. A narrower weight would tie the
/// curvature to the grid.
#[inline(always)]
pub fn surface_weight<R: Real>(level: Level<R>) -> R {
    level.liquid.mul_add(-level.liquid + 1.0, 1e-6).max(0.0)
}

/// Whether a cell needs a curvature, given the range of the logits within one cell of it.
#[inline(always)]
pub fn near_a_surface<R: Real>([lowest, highest]: [R; 2]) -> R::Mask {
    lowest.below(BULK) & highest.above(-BULK)
}

/// The curvature of the interface, from that of a parallel surface `depth` inside the liquid.
#[inline(always)]
pub fn surface_curvature<R: Real>(curvature: R, depth: R) -> R {
    curvature / curvature.mul_add(depth, 1.0).max(0.5)
}
