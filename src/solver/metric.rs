//! The [`Metric`] and the [`Width`] of the cells along each axis.

use super::Problem;
use super::grid::{Axis, Boundary, GHOSTS};
use crate::physics::geometry::metric::{GEOMETRY_FIELDS, Metric, Width};

/// The most that curvatures allow for. Only periodic sides with unlike cells have more.
const MOST_GROWTH: f64 = 0.2;

/// For the held cells along an axis, with [`GHOSTS`] before and after them.
pub(crate) fn geometry_table(problem: &Problem, axis: usize) -> Vec<[f64; GEOMETRY_FIELDS]> {
    let subdomain = problem.subdomain();
    let held = -(GHOSTS as isize)..(subdomain.shape()[axis] + GHOSTS) as isize;
    let position = |at| if axis == problem.grid.row_axis() { subdomain.position(at) } else { at };
    held.map(|at| geometry_fields(problem, axis, position(at))).collect()
}

pub(crate) fn geometry_fields(
    problem: &Problem,
    axis: usize,
    position: isize,
) -> [f64; GEOMETRY_FIELDS] {
    let ([a, b, c, d, e], [f, g, h, i]) = (
        metric(problem, axis, position).fields(),
        width(&problem.grid.axes[axis], position).fields(),
    );
    [a, b, c, d, e, f, g, h, i]
}

/// A ghost is as wide as the cell that it copies.
fn stretch(own: &Axis, position: isize) -> f64 {
    own.stretch(own.nearest(position) as isize)
}

fn width(own: &Axis, position: isize) -> Width<f64> {
    let [before, stretch, after] = [-1, 0, 1].map(|offset| stretch(own, position + offset));
    let (mut growth, mut shift) = (0.0, 0.0);
    if own.stretching.is_some() && own.visible().contains(&own.nearest(position)) {
        let first = own.visible().start as isize;
        growth = (0.5 * (after - before) / stretch).clamp(-MOST_GROWTH, MOST_GROWTH);
        shift =
            (own.centre(position) - own.centre(first)) / own.spacing() - (position - first) as f64;
    }
    Width { stretch, per_stretch: stretch.recip(), growth, shift }
}

pub(crate) fn metric(problem: &Problem, axis: usize, position: isize) -> Metric<f64> {
    let (grid, own) = (&problem.grid, &problem.grid.axes[axis]);
    let half_g_dx = 0.5
        * problem.gravity[axis]
        * own.spacing()
        * gravity_share(problem, axis, position)
        * stretch(own, position);
    // A ghost may lie on the axis.
    let radius = Some(own.centre(position)).filter(|r| r.abs() > 0.25 * own.spacing());
    let inverse_radius = radius.filter(|_| grid.radial() == Some(axis)).map_or(0.0, f64::recip);
    let Some(cell) = usize::try_from(position).ok().filter(|&cell| cell < own.cells) else {
        return Metric { area: 1.0, area_difference: 0.0, half_g_dx, volume: 0.0, inverse_radius };
    };
    let shown = f64::from(own.visible().contains(&cell));
    if grid.radial() != Some(axis) {
        return Metric {
            area: own.stretch(position).recip(),
            area_difference: 0.0,
            half_g_dx,
            volume: shown * own.stretch(position) / own.stretch(own.visible().end as isize - 1),
            inverse_radius,
        };
    }
    let ([lower, upper], volume) = grid.section(axis, position);
    let scale = 0.5 * own.spacing() / volume;
    Metric {
        area: (upper + lower) * scale,
        area_difference: (upper - lower) * scale,
        half_g_dx,
        inverse_radius,
        volume: shown * volume / grid.section(axis, own.visible().end as isize - 1).1,
    }
}

/// The share of gravity that acts at a position. Over a sponge layer's length it would crush the
/// fluid at one end and leave a void at the other, so that has none.
fn gravity_share(problem: &Problem, axis: usize, position: isize) -> f64 {
    let own = &problem.grid.axes[axis];
    let (source, end) = (own.source(position), usize::from(position >= 0));
    let beyond = if end == 0 { -position } else { position + 1 - own.cells as isize };
    match source.index {
        index if index < own.cells && !own.visible().contains(&index) => 0.0,
        // Copies of the last cell must not seem to lie deeper and deeper, so they zigzag.
        _ if own.ends[end] == Boundary::Outflow && beyond > 0 && beyond % 2 == 1 => -1.0,
        _ if source.mirrored => -1.0,
        _ => 1.0,
    }
}
