//! The curvature of the interface from its height function: the sums of α along columns of five cells.

use super::level::{Level, Patch, PatchMetric, level_at, surface_curvature};
use super::logarithm::exp_minus_one;
use crate::number::real::Real;

/// Heights count in full if the columns' end cells hold under half this share of the other phase, and
/// not at all above it.
const MOST_IMPURITY: f64 = 0.6;
/// The tails of a moving profile are this much fuller than those of a tanh.
const FULLNESS: f64 = 1.15;

#[derive(Clone, Copy)]
struct Column<R> {
    /// The length of its liquid, in cells.
    height: R,
    /// The most that an end cell has of the other phase.
    impurity: R,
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

/// Of cells that run from the gas into the liquid.
#[inline(always)]
fn column_height<R: Real>([a, b, c, d, e]: [Level<R>; 5]) -> Column<R> {
    let (sum, gas) = ((a.liquid + e.liquid) + (b.liquid + d.liquid) + c.liquid, -e.liquid + 1.0);
    let tails = tail(a.liquid, b.logit - a.logit) - tail(gas, e.logit - d.logit);
    Column { height: sum + tails, impurity: a.liquid.max(gas) }
}

/// The one along an axis, so many cells `aside` from the middle along the two tangents.
#[inline(always)]
fn column_at<R: Real, const D: usize>(
    layers: &[Patch<R>],
    (axis, rising): (usize, R::Mask),
    aside: [isize; 2],
) -> Column<R> {
    let mut cells = layers[0][0];
    for (along, cell) in (-2..).zip(&mut cells) {
        let up = level_at(layers, per_axis!(|i| [along, aside[0], aside[1]][i]).turned(axis));
        let down = level_at(layers, per_axis!(|i| [-along, aside[0], aside[1]][i]).turned(axis));
        cell.logit = R::select(rising, up.logit, down.logit);
        cell.liquid = R::select(rising, up.liquid, down.liquid);
    }
    column_height(cells)
}

/// κ = −∇·(∇h/√(1 + |∇h|²)) and the rings' curvature, from the columns along an axis. The second value is how
/// far it can be trusted.
#[inline(always)]
pub fn curvature_from_heights<R: Real, const D: usize>(
    layers: &[Patch<R>],
    axis: usize,
    rise: R,
    &PatchMetric { per_width, growth, inverse_radius, rings }: &PatchMetric<R, D>,
) -> [R; 2] {
    let (rising, per_width, growth) =
        (rise.above(0.0), per_width.turned(axis), growth.turned(axis));
    // The middle column, those before and after it along each tangent, and in 3D those on the two diagonals.
    const ASIDE: [[isize; 2]; 9] =
        [[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1], [-1, 1], [1, -1], [-1, -1], [1, 1]];
    let mut columns = [Column { height: rise, impurity: rise }; 9];
    for (found, aside) in columns.iter_mut().zip(ASIDE).take(if D > 2 { 9 } else { 3 }) {
        *found = column_at::<R, D>(layers, (axis, rising), aside);
    }
    let (own, pair) = (columns[0].height, per_tangent!(|t| [columns[2 * t - 1], columns[2 * t]]));
    let mut impurity = join_tangents!(Real::max, |t| pair[t][0].impurity.max(pair[t][1].impurity))
        .max(columns[0].impurity);
    let change = per_tangent!(|t| pair[t][1].height - pair[t][0].height);
    let hump = per_tangent!(|t| own.mul_add(2.0, -(pair[t][0].height + pair[t][1].height)));

    // Heights count in cells, which may widen towards the gas, and from one column to the next.
    let widening = R::select(rising, -growth[0], growth[0]);
    // In 1D one axis has no width.
    let aspect = per_tangent!(|t| R::select(
        per_width[0].above(0.0),
        per_width[t] / per_width[0],
        rise.constant(0.0)
    ) * widening.mul_add(own - 2.5, 1.0));
    let slope = per_tangent!(|t| change[t] * aspect[t] * 0.5);
    let bend = per_tangent!(|t| {
        let from_growth = change[t] * (change[t] * widening).mul_add(-0.25, growth[t] * 0.5);
        (hump[t] + from_growth) * aspect[t] * per_width[t]
    });
    let (mut secant, mut bent) = (slope[1].mul_add(slope[1], 1.0), bend[1]);
    if const { D > 2 } {
        // The mixed derivative comes from the more level diagonal, whose columns are likelier to hold the interface.
        let (both, slopes) = (change[1] * change[D - 1], slope[1] * slope[D - 1]);
        let [.., a, b, c, d] = columns;
        let diagonal = R::select(both.above(0.0), a.height + b.height, c.height + d.height);
        impurity = impurity.max(R::select(
            both.above(0.0),
            a.impurity.max(b.impurity),
            c.impurity.max(d.impurity),
        ));
        let twist =
            (own.mul_add(2.0, -diagonal) - (hump[1] + hump[D - 1])) + both.abs() * widening * 0.5;
        let (first, second) = (secant, slope[D - 1].mul_add(slope[D - 1], 1.0));
        bent = (bend[1] * second + bend[D - 1] * first)
            + twist * slopes.abs() * aspect[1] * per_width[D - 1];
        secant = slope[D - 1].mul_add(slope[D - 1], first);
    }
    let cosine = secant.sqrt().recip();
    let ring = match axis {
        0 => {
            let inward = R::select(rising, -inverse_radius[1], inverse_radius[1]);
            surface_curvature(inward, (own - 2.5) / per_width[0])
        }
        _ => -slope[1] * inverse_radius[1],
    };
    let trust = impurity.mul_add(-2.0 / MOST_IMPURITY, 2.0).max(0.0).min(1.0);
    [ring.mul_add(rings, bent * cosine * cosine) * cosine, trust]
}
