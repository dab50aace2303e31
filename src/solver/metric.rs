//! The [`Metric`] of each row and column.

use super::Problem;
use super::grid::{Boundary, GHOSTS};
use crate::physics::geometry::metric::Metric;

/// For the held cells along an axis, with [`GHOSTS`] before and after them.
pub(crate) fn metrics(problem: &Problem, axis: usize) -> Vec<Metric<f64>> {
    let subdomain = problem.subdomain();
    let held = -(GHOSTS as isize)..(subdomain.shape()[axis] + GHOSTS) as isize;
    held.map(|at| metric(problem, axis, if axis == 1 { subdomain.position(at) } else { at }))
        .collect()
}

pub(crate) fn metric(problem: &Problem, axis: usize, position: isize) -> Metric<f64> {
    let (grid, own) = (&problem.grid, &problem.grid.axes[axis]);
    let half_g_dx =
        0.5 * problem.gravity[axis] * own.spacing() * gravity_share(problem, axis, position);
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
            volume: shown,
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
