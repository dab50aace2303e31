//! Fields that are gradients, on the host.

use super::Problem;
use super::grid::{Axis, Grid};
use super::subdomain::Subdomain;
use crate::number::real::Real;
use crate::physics::measure::schlieren::schlieren;
use crate::physics::pair::{Sides, Vector};
use std::ops::Range;

/// |∇ρ|/ρ in each cell of the held rows. A density that is
/// [`marked`](crate::physics::measure::schlieren::marked) hands on its sign. A solid cell's density
/// must be 0, and so is its result.
pub(crate) fn schlieren_field<R: Real>(grid: &Grid, held: &Subdomain, density: &[R]) -> Vec<R> {
    let (x, y) = (&grid.axes[0], &held.axis);
    let per_width = |own: &Axis, cell: usize| own.width(cell as isize).recip();
    let along_x = Vec::from_iter((0..x.cells).map(|i| per_width(x, i)));
    let at = |centre: R, [left, right]: [R; 2], [below, above]: [R; 2], per_width| {
        let size = centre.abs();
        let seen = |beside: R| R::select(beside.abs().above(0.0), beside.abs(), size);
        let pairs =
            [[left, right], [below, above]].map(|[a, b]| Sides { left: seen(a), right: seen(b) });
        let value = schlieren(size, Vector(pairs), Vector(per_width));
        R::select(centre.below(0.0), -value, R::select(size.above(0.0), value, size))
    };
    let row = |j: usize| &density[j * x.cells..][..x.cells];
    let mut field = density.to_vec();
    for (j, out) in field.chunks_mut(x.cells).enumerate() {
        let (here, [below, above]) = (row(j), y.neighbours(j).map(row));
        let along_y = per_width(&grid.axes[1], held.row(j));
        for i in [0, x.cells - 1] {
            out[i] = at(
                here[i],
                x.neighbours(i).map(|i| here[i]),
                [below[i], above[i]],
                [along_x[i], along_y],
            );
        }
        for i in 1..x.cells - 1 {
            out[i] = at(
                here[i],
                [here[i - 1], here[i + 1]],
                [below[i], above[i]],
                [along_x[i], along_y],
            );
        }
    }
    field
}

/// ∂v/∂x − ∂u/∂y on some rows of the visible grid, one-sided beside a body and at a side that is not periodic.
pub(crate) fn vorticity_field(
    problem: &Problem,
    rows: Range<usize>,
    velocity: impl Fn(usize, usize) -> f64,
) -> Vec<f64> {
    let (grid, is_solid) =
        (problem.grid.visible(), |cell| problem.is_solid(problem.grid.cell_of_visible(cell)));
    let slope = |cell: usize, axis: usize| {
        let (own, at) = (&grid.axes[axis], grid.indices(cell));
        let [before, after] = own.neighbours(at[axis]).map(|along| {
            let other = (cell + along * [1, grid.axes[0].cells][axis])
                - at[axis] * [1, grid.axes[0].cells][axis];
            if is_solid(other) { cell } else { other }
        });
        let stretch = |cell: usize| own.stretch(grid.indices(cell)[axis] as isize);
        let gap = |other: usize| f64::from(other != cell) * 0.5 * (stretch(other) + stretch(cell));
        (velocity(after, 1 - axis) - velocity(before, 1 - axis))
            / ((gap(before) + gap(after)).max(1.0) * own.spacing())
    };
    let cells = rows.start * grid.axes[0].cells..rows.end * grid.axes[0].cells;
    cells.map(|cell| (slope(cell, 0) - slope(cell, 1)) * f64::from(!is_solid(cell))).collect()
}
