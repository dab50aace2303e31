//! Gravity, balanced so that a hydrostatic fluid stays at rest.

use super::metric::Metric;
use crate::flux::stencil::Stencil;
use crate::number::real::Real;
use crate::pair::Sides;
use crate::state::cell::{Cell, Flux};
use crate::state::cohesion::OVERLOAD;
use crate::state::conserved::density;
use crate::state::mixture::Mixture;

const LEAST_SHARE: f64 = 1e-3;
/// Liquid with cohesion that is purer than this has a real sound speed in any tension that it bears.
const PURE_LIQUID: f64 = 0.999;

/// What a face sees of a cell's pressure, however much of it weight or surface tension bears.
#[inline(always)]
pub fn least_pressure<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
) -> R {
    let (pressure, mut tension) = (cell.pressure, cell.pressure.constant(mix.greatest_tension()));
    if let Some(cohesion) = &mix.cohesion {
        let borne = pressure.constant(OVERLOAD * cohesion.strength);
        tension = R::select(cell.fraction[0].above(PURE_LIQUID), borne, tension);
    }
    (pressure + tension).mul_add(LEAST_SHARE, -tension).min(pressure)
}

/// Extrapolates each cell's pressure hydrostatically to the face. At rest all six are then the
/// face's own, and no wave starts. `half_g_dx` is as in [`Metric`].
#[inline(always)]
pub fn hydrostatic_stencil<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: &mut Stencil<R, N, D>,
    half_g_dx: [R; 6],
) {
    for (side, sign) in [([2, 1, 0], 1.0), ([3, 4, 5], -1.0)] {
        let mut head = half_g_dx[0].constant(0.0);
        for i in side {
            let (half, pressure) = (cells[i].density * half_g_dx[i] * sign, cells[i].pressure);
            cells[i].pressure = (pressure + (head + half)).max(least_pressure(mix, &cells[i]));
            head = half.mul_add(2.0, head);
        }
    }
}

/// The momentum along the axis and the energy that a cell gains, in units of Δt/Δx. The work is that
/// on the mass which really crosses its faces, so energy is conserved with the potential.
#[inline(always)]
pub fn weight_and_work<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    Sides { left: lower, right: upper }: Sides<&Flux<R, N, D>>,
    own_density: R,
    metric: &Metric<R>,
) -> [R; 2] {
    let (lower, upper) = (density(mix, &lower.conserved.mass), density(mix, &upper.conserved.mass));
    let flow = (upper + lower) * metric.area + (upper - lower) * metric.area_difference;
    [own_density * metric.area * metric.half_g_dx * 2.0, flow * metric.half_g_dx]
}
