//! The liquid's surface, as points on a line or as polylines on a grid.

use crate::field::Field;
use crate::solver::grid::{Axis, Grid};
use std::collections::{BTreeMap, BTreeSet};

/// The surface lies where this field is one half. Without a liquid it is that of the first gas.
pub(crate) const SURFACE: Field = Field::VolumeFraction(0);
const LEVEL: f64 = 0.5;

/// Nearly proportional to the depth within the liquid, for a step within one cell as for a tanh profile. Interpolating
/// the volume fraction itself would put a sharp surface off by up to a tenth of a cell.
pub(crate) fn depth(fraction: f64) -> f64 {
    (0.9 * (fraction - LEVEL) / LEVEL).atanh()
}

/// Where the [`depth`] is zero between two nodes, if it is. NaN is on neither side.
fn crossing([from, to]: [f64; 2], [a, b]: [f64; 2]) -> Option<f64> {
    let crosses = (a > 0.0 && b <= 0.0) || (a <= 0.0 && b > 0.0);
    crosses.then(|| from + a / (a - b) * (to - from))
}

/// The surfaces among the [`depth`]s at some `places` along a line.
pub(crate) fn crossings(places: &[f64], depths: &[f64]) -> Vec<f64> {
    let pairs = places.array_windows().zip(depths.array_windows());
    pairs.filter_map(|(&places, &depths)| crossing(places, depths)).collect()
}

/// The coordinate and the cell of each node: the cell centres, and the two ends with their cells' values.
fn nodes(axis: &Axis) -> Vec<(f64, usize)> {
    let centres = axis.centres().into_iter().zip(0..);
    [(axis.range[0], 0)]
        .into_iter()
        .chain(centres)
        .chain([(axis.range[1], axis.cells - 1)])
        .collect()
}

/// Two neighbouring nodes, in rising order.
type Edge = [[usize; 2]; 2];

/// The surface on a visible 2D grid by marching squares, from each cell's volume fraction or NaN. Each
/// polyline has the liquid on its left, and a closed one ends with its first point.
pub(crate) fn polylines<T: Copy>(
    grid: &Grid,
    cells: &[T],
    fraction: impl Fn(T) -> f64,
) -> Vec<Vec<[f64; 2]>> {
    let [x, y] = [0, 1].map(|axis| nodes(&grid.axes[axis]));
    let value = |[i, j]: [usize; 2]| fraction(cells[y[j].1 * grid.axes[0].cells + x[i].1]);
    let row = |j: usize| Vec::from_iter((0..x.len()).map(|i| value([i, j]) > LEVEL));
    let (mut next, mut lower) = (BTreeMap::new(), row(0));
    for j in 0..y.len() - 1 {
        let upper = row(j + 1);
        for (i, (below, above)) in lower.array_windows().zip(upper.array_windows()).enumerate() {
            if *below != *above || matches!(below, [true, false] | [false, true]) {
                let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
                next.extend(pieces(corners, corners.map(value)));
            }
        }
        lower = upper;
    }
    let point = |edge @ [[i, j], [k, l]]: Edge| {
        [[x[i].0, x[k].0], [y[j].0, y[l].0]].map(|ends| {
            crossing(ends, edge.map(value).map(depth)).expect("a piece ends at a crossing")
        })
    };
    let points = |edges: Vec<Edge>| {
        let mut points = Vec::from_iter(edges.into_iter().map(point));
        points.dedup();
        points
    };
    joined(next).into_iter().map(points).collect()
}

/// The edges between which the surface runs within a square, whose corners are counter-clockwise.
fn pieces(corners: [[usize; 2]; 4], values: [f64; 4]) -> Vec<(Edge, Edge)> {
    let mean = values.iter().sum::<f64>() / 4.0;
    if mean.is_nan() {
        return Vec::new();
    }
    let is_wet = |corner: usize| values[corner % 4] > LEVEL;
    let edge = |side: usize| {
        let [a, b] = [corners[side % 4], corners[(side + 1) % 4]];
        [a.min(b), a.max(b)]
    };
    // Two wet corners that lie opposite are joined if the middle is wet too.
    let order = if mean > LEVEL { [1, 2, 3] } else { [3, 2, 1] };
    let piece = |start: usize| {
        let mut sides = order.into_iter().map(|turn| start + turn);
        Some((edge(start), edge(sides.find(|&side| !is_wet(side) && is_wet(side + 1))?)))
    };
    (0..4).filter(|&side| is_wet(side) && !is_wet(side + 1)).filter_map(piece).collect()
}

/// The open chains of pieces, and then the closed ones.
fn joined(mut next: BTreeMap<Edge, Edge>) -> Vec<Vec<Edge>> {
    let ends = BTreeSet::from_iter(next.values().copied());
    let mut starts = Vec::from_iter(next.keys().copied());
    starts.sort_by_key(|start| ends.contains(start));
    let chain = |start| std::iter::successors(Some(start), |edge| next.remove(edge)).collect();
    starts.into_iter().map(chain).filter(|chain: &Vec<_>| chain.len() > 1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::grid::Boundary;

    /// By the shoelace formula; positive if it runs counter-clockwise.
    fn area(polyline: &[[f64; 2]]) -> f64 {
        polyline.array_windows().map(|[a, b]| 0.5 * (a[0] * b[1] - a[1] * b[0])).sum()
    }

    #[test]
    fn opposite_corners_are_joined_only_by_a_wet_middle() {
        let axis = Axis::new([0.0, 4.0], 4, [Boundary::Wall; 2]);
        let grid = Grid::planar(&[axis; 2]);
        for (beside, count) in [(0.0, 2), (0.4, 1)] {
            let mut cells = [0.0; 16];
            [cells[5], cells[10], cells[6], cells[9]] = [0.9, 0.9, beside, beside];
            let found = polylines(&grid, &cells, |fraction| fraction);
            assert_eq!(found.len(), count);
            assert!(found.iter().all(|line| line.first() == line.last() && area(line) > 0.0));
        }
    }

    #[test]
    fn nothing_is_crossed_beside_a_missing_value() {
        let found =
            crossings(&[0.0, 1.0, 2.0, 3.0, 5.0], &[1.0, f64::NAN, 0.0, 0.25, 0.75].map(depth));
        assert!(matches!(found[..], [at] if (at - 4.0).abs() < 1e-12), "{found:?}");
    }

    #[test]
    fn a_step_and_a_steep_tanh_are_found_anywhere_within_a_cell() {
        let centres = [-0.5, 0.5, 1.5];
        for exact in (1..20).map(|step| f64::from(step) / 20.0) {
            let tanh = centres.map(|x: f64| 0.5 + 0.5 * (2.0 * (exact - x)).tanh());
            for fractions in [[1.0, exact, 0.0], tanh] {
                assert!((crossings(&centres, &fractions.map(depth))[0] - exact).abs() < 0.04);
            }
        }
    }
}
