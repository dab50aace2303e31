//! How much a blurred edge covers, at some depth inside it.

/// From this many widths outside an edge, its cover is exactly 0.
const REACH: f64 = 19.1;

pub(super) fn edge_profile(depth: f64, smooth: f64, spacing: f64) -> f64 {
    match smooth {
        0.0 => f64::from(depth >= 0.0),
        cells => 0.5 * (1.0 + (depth / (cells * spacing)).tanh()),
    }
}

/// The profile's mean over a cell whose sides, projected on the normal, have these `lengths`. Values
/// at the centres misplace the surface by up to 0.02 cells, which is a large error in its curvature.
pub(super) fn edge_mean(depth: f64, smooth: f64, mut lengths: [f64; 3]) -> f64 {
    lengths.sort_by(f64::total_cmp);
    let [least, short, long] = lengths;
    let rate = 2.0 / (smooth * long.hypot(short).hypot(least));
    let integral = |x: f64| x.max(0.0) + (-(rate * x).abs()).exp().ln_1p() / rate;
    // Exactly along the long side, and by Gauss's two points along each of the others.
    let outside = [-1.0, 1.0].map(|side| {
        let [a, b] = [-1.0, 1.0].map(|other| {
            let middle = (side * short + other * least) / 12f64.sqrt() - depth.abs();
            (integral(middle + 0.5 * long) - integral(middle - 0.5 * long)) / long
        });
        a.midpoint(b)
    });
    0.5 + 0.5 * (1.0 - (outside[0] + outside[1])).copysign(depth)
}

/// Beyond this distance from the edge, in the widest spacing, that mean is exactly 0 or 1.
pub(super) fn mean_reach(smooth: f64) -> f64 {
    REACH * smooth + 1.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_means_in_a_column_add_up_to_the_depth_of_a_flat_surface() {
        for (surface, smooth) in [(0.0, 0.5), (0.25, 0.5), (0.6, 0.5), (0.3, 1e-4), (0.8, 2.0)] {
            let cells = (-50..50).map(|cell| surface - (f64::from(cell) + 0.5));
            let sum: f64 = cells.map(|depth| edge_mean(depth, smooth, [1.0, 0.0, 0.0])).sum();
            assert!((sum - 50.0 - surface).abs() < 1e-12, "{surface}, {smooth}: {sum}");
            let far = [-1.0, 1.0]
                .map(|side| edge_mean(side * mean_reach(smooth), smooth, [0.64, 0.6, 0.48]));
            assert_eq!(far, [0.0, 1.0]);
        }
    }
}
