//! The true volume of a shape, to compare its cells with.

use super::extent::{Extent, Shape};
use super::location::Location;
use crate::case::syntax::interval::Interval;
use crate::solver::grid::Grid;

/// The points along x and y at which a shape is sampled, in 1D and in 2D.
const SAMPLES: [[usize; 2]; 2] = [[1024, 1], [96, 96]];

impl Extent {
    /// The volume within the grid of a shape of fixed size, with a sharp edge, in planar cells. It is
    /// summed over evenly spaced rows, and is good to half a percent.
    pub fn true_volume(&self, grid: &Grid) -> Option<f64> {
        let area = self.bounding_box(grid)?.map(|[low, high]| Interval::new(low, high));
        let [columns, rows] = SAMPLES[grid.dimensions - 1];
        let [width, height] = area.map(|range| range.high - range.low);
        if width <= 0.0 || height <= 0.0 {
            return None;
        }
        let is_cut = self.within.is_some()
            || self.condition.iter().any(|only| !only.expression.bounds(&area, None).is(1.0));
        let (mut length, mut volume) = (0.0, 0.0);
        for y in (0..rows).map(|row| area[1].low + (row as f64 + 0.5) / rows as f64 * height) {
            let at = |x: f64| Location::new(grid, [x, y]);
            if is_cut {
                let step = width / columns as f64;
                for x in (0..columns).map(|column| area[0].low + (column as f64 + 0.5) * step) {
                    let covered = step * self.blurred(at(x), 0.0).ok()?;
                    (length, volume) = (length + covered, volume + covered * at(x).metric());
                }
                continue;
            }
            for chord in self.chords(area[0], y) {
                let [from, to] = chord.map(|x| x.clamp(area[0].low, area[0].high));
                // Simpson's rule is exact for a sphere.
                let [a, b, c] = [from, 0.5 * (from + to), to].map(|x| at(x).metric());
                length += to - from;
                volume += (to - from) * (a + 4.0 * b + c) / 6.0;
            }
        }
        // A condition may leave a sliver that too few of the points fall in.
        let is_known = length > 0.1 * width * rows as f64;
        is_known.then(|| volume * height / rows as f64 / (grid.spacing()[0] * grid.spacing()[1]))
    }

    /// The spans of x that a shape of fixed size holds at one y of its bounding box.
    fn chords(&self, whole: Interval, y: f64) -> Vec<[f64; 2]> {
        match &self.shape {
            Some(Shape::Circle { center, radius }) if center.len() == 2 => {
                let [x0, y0, radius] = [&center[0], &center[1], radius]
                    .map(|fixed| fixed.expression.at([0.0; 2], None));
                let half = (radius * radius - (y - y0).powi(2)).max(0.0).sqrt();
                vec![[x0 - half, x0 + half]]
            }
            Some(Shape::Polygon(polygon)) => polygon.chords(y),
            _ => vec![[whole.low, whole.high]],
        }
    }
}
