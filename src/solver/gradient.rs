//! Fields that are gradients, on the host.

use super::Problem;
use super::grid::{Axis, Grid, Indices};
use super::subdomain::Subdomain;
use crate::number::real::Real;
use crate::physics::measure::schlieren::{density_gradient, schlieren};
use crate::physics::pair::{AXES, Sides, Vector};
use std::array::from_fn;

/// |∇ρ|/ρ in each cell of the held rows of a 1D or 2D grid. A density that is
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

/// The ∇f/f of some positive field f in a cell of a visible 3D grid, with any sign of the `field` dropped.
pub(crate) fn relative_gradient(
    grid: &Grid,
    at: Indices,
    field: impl Fn(usize) -> f64,
) -> Vector<f64> {
    let beside = from_fn(|axis| {
        let [left, right] = grid.neighbours(at, axis).map(|cell| field(cell).abs());
        Sides { left, right }
    });
    density_gradient(field(grid.cell(at)).abs(), Vector(beside), per_widths(grid, at))
}

pub(crate) fn per_widths(grid: &Grid, at: Indices) -> Vector<f64> {
    Vector(from_fn(|axis| grid.axes[axis].width(at[axis] as isize).recip()))
}

/// The vorticity's component along an axis, in a cell of the problem's visible `grid`. It is one-sided beside a body
/// and at a side that is not periodic. `velocity` gives a cell's along an axis.
pub(crate) fn vorticity_at(
    (problem, grid): (&Problem, &Grid),
    cell: usize,
    axis: usize,
    velocity: impl Fn(usize, usize) -> f64,
) -> f64 {
    let is_solid =
        |cell| problem.has_bodies() && problem.is_solid(problem.grid.cell_of_visible(cell));
    let slope = |along: usize, component: usize| {
        let own = &grid.axes[along];
        let [before, after] = grid
            .neighbours(grid.indices(cell), along)
            .map(|other| if is_solid(other) { cell } else { other });
        let stretch = |cell: usize| own.stretch(grid.indices(cell)[along] as isize);
        let gap = |other: usize| f64::from(other != cell) * 0.5 * (stretch(other) + stretch(cell));
        (velocity(after, component) - velocity(before, component))
            / ((gap(before) + gap(after)).max(1.0) * own.spacing())
    };
    let [first, second] = [1, 2].map(|turn| (axis + turn) % AXES);
    (slope(first, second) - slope(second, first)) * f64::from(!is_solid(cell))
}
