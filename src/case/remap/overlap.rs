//! How much of a cell lies within a circle or a sphere around the origin.

use std::f64::consts::FRAC_PI_2;

/// Of a rectangle with these ends along each axis. If it `is_ring`, it is revolved around the first.
pub(super) fn share_of_rectangle([x, y]: [[f64; 2]; 2], radius: f64, is_ring: bool) -> f64 {
    let corner = |i: usize, j: usize| corner_volume([x[i], y[j]], radius, is_ring);
    let whole = (x[1] - x[0]) * (y[1] - y[0]) * if is_ring { y[1] + y[0] } else { 1.0 };
    ((corner(1, 1) - corner(0, 1)) - (corner(1, 0) - corner(0, 0))) / whole
}

/// The signed area of the rectangle from the origin to a corner that lies within a `radius`. For a sphere, the
/// volume of its ring over π.
fn corner_volume([x, y]: [f64; 2], radius: f64, is_sphere: bool) -> f64 {
    let (width, height) = (x.abs().min(radius), y.abs().min(radius));
    let half_chord = |at: f64| ((radius - at) * (radius + at)).sqrt();
    // Up to here the rectangle's own side bounds it, and from there on the circle.
    let turn = half_chord(height).min(width);
    let under = |at: f64| match is_sphere {
        true => (radius * radius - at * at / 3.0) * at,
        false => 0.5 * (at * half_chord(at) + radius * radius * at.atan2(half_chord(at))),
    };
    let straight = turn * if is_sphere { height * height } else { height };
    (straight + (under(width) - under(turn))) * x.signum() * y.signum()
}

pub(super) fn share_of_box(ends: [[f64; 2]; 3], radius: f64) -> f64 {
    // Each span, folded onto the positive side, as a sum of all that lies beyond some coordinates.
    let [x, y, z] = ends.map(|[low, high]| {
        let (near, far) = (low.abs().min(high.abs()) / radius, low.abs().max(high.abs()) / radius);
        if low * high < 0.0 {
            [(near, -1.0), (far, -1.0), (0.0, 2.0)]
        } else {
            [(near, 1.0), (far, -1.0), (1.0, 0.0)]
        }
    });
    let terms = x.iter().flat_map(|a| {
        y.iter().flat_map(move |b| z.map(|c| a.1 * b.1 * c.1 * beyond([a.0, b.0, c.0])))
    });
    ends.iter().fold(terms.sum(), |share, [low, high]| share * radius / (high - low))
}

/// The volume of the unit ball that lies beyond a corner along all three axes. The divergence theorem gives it from the
/// areas of its faces, and the Gauss–Bonnet theorem gives that of the curved one.
fn beyond(corner: [f64; 3]) -> f64 {
    let rest = 1.0 - corner.iter().map(|at| at * at).sum::<f64>();
    if rest <= 0.0 {
        return 0.0;
    }
    // Where the edge along each axis leaves the ball.
    let exit = corner.map(|at| (rest + at * at).sqrt());
    let term = |i: usize| {
        let (j, k) = ((i + 1) % 3, (i + 2) % 3);
        let [a, b, c] = [corner[i], corner[j], corner[k]];
        let arc = FRAC_PI_2 - b.atan2(exit[k]) - c.atan2(exit[j]);
        let face = 0.5 * ((1.0 - a * a) * arc - b * (exit[k] - c) - c * (exit[j] - b));
        a * (arc + face) + (b * c).atan2(exit[i])
    };
    (FRAC_PI_2 - (0..3).map(term).sum::<f64>()) / 3.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::grid::block;

    #[test]
    fn the_shares_of_boxes_match_counted_points_and_add_up_to_the_ball() {
        let ends = |at: [usize; 3]| {
            [0, 1, 2].map(|i| [0.0, 0.7].map(|end| 0.7 * at[i] as f64 + end - [1.9, 1.55, 2.1][i]))
        };
        let mut volume = 0.0;
        for cell in block([0..6, 0..6, 0..6]).map(ends) {
            let is_inside = |at: &[usize; 3]| {
                (0..3)
                    .map(|i| (cell[i][0] + 0.7 * (at[i] as f64 + 0.5) / 30.0).powi(2))
                    .sum::<f64>()
                    < 1.5 * 1.5
            };
            let counted = block([0..30, 0..30, 0..30]).filter(is_inside).count() as f64 / 27_000.0;
            assert!((share_of_box(cell, 1.5) - counted).abs() < 3e-3, "{cell:?}");
            volume += share_of_box(cell, 1.5) * 0.7f64.powi(3);
        }
        assert!((volume / (4.5 * std::f64::consts::PI) - 1.0).abs() < 1e-13, "{volume}");
    }
}
