//! The true volume of a shape, to compare its cells with.

use super::extent::{Extent, Shape};
use super::location::Location;
use crate::case::syntax::interval::Interval;
use crate::case::syntax::node::Formula;
use crate::solver::grid::{Grid, Indices, block};

/// The points along each axis at which a shape is sampled, in 1D, 2D and 3D.
const SAMPLES: [Indices; 3] = [[1024, 1, 1], [96, 96, 1], [64, 64, 64]];

impl Extent {
    /// The volume within the grid of a shape of fixed size, with a sharp edge, in planar cells. It is
    /// summed over evenly spaced lines, and is good to half a percent.
    pub fn true_volume(&self, grid: &Grid) -> Option<f64> {
        let area = self.bounding_box(grid)?.map(|[low, high]| Interval::new(low, high));
        let [columns, rows, layers] = SAMPLES[grid.dimensions - 1];
        let sizes @ [width, height, depth] = area.map(|range| range.high - range.low);
        if sizes.iter().any(|&size| size <= 0.0) {
            return None;
        }
        let is_cut = self.within.is_some()
            || self.condition.iter().any(|only| !only.expression.bounds(&area, None).is(1.0));
        let (mut length, mut volume) = (0.0, 0.0);
        for [_, row, layer] in block([0..1, 0..rows, 0..layers]) {
            let y = area[1].low + (row as f64 + 0.5) / rows as f64 * height;
            let z = area[2].low + (layer as f64 + 0.5) / layers as f64 * depth;
            let at = |x: f64| Location::new(grid, [x, y, z]);
            if is_cut {
                let step = width / columns as f64;
                for x in (0..columns).map(|column| area[0].low + (column as f64 + 0.5) * step) {
                    let covered = step * self.blurred(at(x), 0.0).ok()?;
                    (length, volume) = (length + covered, volume + covered * at(x).metric());
                }
                continue;
            }
            for chord in self.chords(area[0], [y, z]) {
                let [from, to] = chord.map(|x| x.clamp(area[0].low, area[0].high));
                // Simpson's rule is exact for a sphere.
                let [a, b, c] = [from, 0.5 * (from + to), to].map(|x| at(x).metric());
                length += to - from;
                volume += (to - from) * (a + 4.0 * b + c) / 6.0;
            }
        }
        // A condition may leave a sliver that too few of the points fall in.
        let is_known = length > 0.1 * width * (rows * layers) as f64;
        let cell: f64 = grid.spacing().iter().product();
        is_known.then(|| volume * height * depth / (rows * layers) as f64 / cell)
    }

    /// The spans of x that a shape of fixed size holds at one y and z of its bounding box.
    fn chords(&self, whole: Interval, [y, z]: [f64; 2]) -> Vec<[f64; 2]> {
        match &self.shape {
            Some(Shape::Circle { center, radius }) if center.len() > 1 => {
                let fixed = |formula: &Formula| formula.expression.at([0.0; 3], None);
                let across: f64 = center[1..]
                    .iter()
                    .zip([y, z])
                    .map(|(center, at)| (at - fixed(center)).powi(2))
                    .sum();
                let (x0, half) =
                    (fixed(&center[0]), (fixed(radius).powi(2) - across).max(0.0).sqrt());
                vec![[x0 - half, x0 + half]]
            }
            Some(Shape::Polygon(polygon)) => polygon.chords(y),
            _ => vec![[whole.low, whole.high]],
        }
    }
}
