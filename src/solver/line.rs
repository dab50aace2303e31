//! Straight lines through the grid, and the cells that their values are interpolated from.

use super::Problem;
use super::grid::{Axis, Boundary, Grid, block, distance};
use crate::physics::pair::AXES;

/// Points closer than this share of the finest cell count as one.
const SAME: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub from: [f64; AXES],
    pub to: [f64; AXES],
}

impl Segment {
    pub fn length(&self) -> f64 {
        distance(self.to, self.from)
    }

    /// The point at a distance from its start.
    pub fn at(&self, distance: f64) -> [f64; AXES] {
        let share = distance / self.length();
        std::array::from_fn(|i| self.from[i] + share * (self.to[i] - self.from[i]))
    }

    /// As a grid sees it that has travelled so far along x.
    pub fn seen_from(&self, frame_position: f64) -> Segment {
        let [from, to] = [self.from, self.to].map(|[x, y, z]| [x - frame_position, y, z]);
        Segment { from, to }
    }

    /// The distances of its ends, and of the points where it passes the cell centres of some axis.
    pub fn distances(&self, grid: &Grid) -> Vec<f64> {
        let (length, mut distances) = (self.length(), Vec::new());
        let same = SAME * grid.spacing()[..grid.dimensions].iter().fold(length, |a, &b| a.min(b));
        for (i, axis) in grid.axes.iter().enumerate().take(grid.dimensions) {
            let along = self.to[i] - self.from[i];
            let crossings = axis.visible().map(|cell| axis.centre(cell as isize) - self.from[i]);
            let crossings = crossings.map(|offset| offset / along * length);
            distances.extend(crossings.filter(|&at| same < at && at < length - same));
        }
        distances.extend([0.0, length]);
        distances.sort_by(f64::total_cmp);
        distances.dedup_by(|next, kept| *next - *kept < same);
        distances
    }
}

/// The visible cells on either side of a coordinate, with their weights.
fn neighbours(axis: &Axis, coordinate: f64) -> [(usize, f64); 2] {
    let (cell, visible) = (axis.cell_at(coordinate), axis.visible());
    let offset = coordinate - axis.centre(cell as isize);
    let beside = cell as isize + if offset < 0.0 { -1 } else { 1 };
    let is_beyond = !visible.contains(&(beside as usize)) && axis.ends[0] != Boundary::Periodic;
    if is_beyond || offset.abs() < SAME * axis.spacing() {
        return [(cell, 1.0), (cell, 0.0)];
    }
    let other = axis.nearest(beside);
    let share = 2.0 * offset.abs() / (axis.width(cell as isize) + axis.width(other as isize));
    [(cell, 1.0 - share), (other, share)]
}

impl Problem {
    /// The cells and weights of a multilinear interpolation among the fluid's cells. There are none within a body, or
    /// beyond the ends of x.
    pub fn stencil(&self, point: [f64; AXES]) -> Vec<(usize, f64)> {
        let (grid, x) = (&self.grid, &self.grid.axes[0]);
        let margin = SAME * x.spacing();
        if !(x.range[0] - margin..=x.range[1] + margin).contains(&point[0])
            || self.is_solid(grid.cell_at(point))
        {
            return Vec::new();
        }
        let [x, y, z] = [0, 1, 2].map(|i| neighbours(&grid.axes[i], point[i]));
        let corners = block([0..2, 0..2, 0..2])
            .map(|[i, j, k]| (grid.cell([x[i].0, y[j].0, z[k].0]), z[k].1 * y[j].1 * x[i].1));
        let mut stencil =
            Vec::from_iter(corners.filter(|&(cell, weight)| weight > 0.0 && !self.is_solid(cell)));
        let sum: f64 = stencil.iter().map(|(_, weight)| weight).sum();
        stencil.iter_mut().for_each(|(_, weight)| *weight /= sum);
        stencil
    }
}

/// Each cell of some stencils once, in rising order.
pub(crate) fn cells_of(stencils: &[Vec<(usize, f64)>]) -> Vec<usize> {
    let mut cells = Vec::from_iter(stencils.iter().flatten().map(|&(cell, _)| cell));
    cells.sort_unstable();
    cells.dedup();
    cells
}
