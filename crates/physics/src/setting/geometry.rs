//! Cells whose two faces along an axis have other areas A₋ and A₊, or that have another volume V,
//! than those of a uniform planar grid.

use crate::number::real::Real;
use crate::state::cell::{Cell, Flux};
use crate::state::conserved::{Conserved, squared};
use crate::state::mixture::{Mixture, energy_per_pressure};
use crate::state::phases::Phases;

pub const METRIC_FIELDS: usize = 5;

/// A cell along one axis. Δx is the visible grid's spacing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metric<R> {
    /// (A₊ + A₋)Δx/2V.
    pub area: R,
    /// (A₊ − A₋)Δx/2V.
    pub flare: R,
    /// gΔx/2: the fall of the potential from its centre to its upper face.
    pub drop: R,
    /// Its volume as a share of the last visible cell's; 0 if it is hidden.
    pub volume: R,
    /// 1/r at its centre if the axis is a radius, and else 0.
    pub bend: R,
}

impl<R: Copy> Metric<R> {
    pub fn fields(&self) -> [R; METRIC_FIELDS] {
        [self.area, self.flare, self.drop, self.volume, self.bend]
    }
}

/// What a cell gains through its two faces, in units of Δt/Δx. Its own pressure acts on what the
/// two lack of equal areas, so a fluid at rest stays exactly at rest.
#[inline(always)]
pub fn net_flux_shaped<R: Real, const N: usize>(
    mix: &Mixture<N>,
    [lower, upper]: [&Flux<R, N>; 2],
    pressure: R,
    metric: &Metric<R>,
    axis: usize,
) -> Flux<R, N> {
    let (low, high, a, b) = (&lower.carried, &upper.carried, &lower.phases, &upper.phases);
    let mut carried = componentwise!(mix, |low, high| through(low, high, metric));
    let (low, high) = (low.momentum[axis], high.momentum[axis]);
    carried.momentum[axis] =
        (low - high) * metric.area - ((low - pressure) + (high - pressure)) * metric.flare;
    Flux {
        carried,
        velocity: through(lower.velocity, upper.velocity, metric),
        phases: phasewise!(|a, b| through(a, b, metric)),
    }
}

/// The pressure for [`net_flux_shaped`]. Gas that flies outwards cools until f32 cannot tell its heat
/// from rounding. Beyond about Mach 600, either way, its pressure moves nothing, so it is spared that work.
#[inline(always)]
pub fn side_pressure<R: Real, const N: usize>(cell: &Cell<R, N>, axis: usize) -> R {
    if !R::SINGLE {
        return cell.pressure;
    }
    let cold = cell.pressure.abs().below(cell.density * squared(cell.velocity) * 2e-6)
        & cell.velocity[axis].abs().above(cell.sound_speed);
    R::select(cold, cell.pressure.constant(0.0), cell.pressure)
}

/// (A₋·lower − A₊·upper)Δx/V.
#[inline(always)]
pub fn through<R: Real>(lower: R, upper: R, metric: &Metric<R>) -> R {
    (lower - upper) * metric.area - (lower + upper) * metric.flare
}

/// The speed at which spreading outwards drains a cell's internal energy. The radius is its
/// velocity's `axis`.
#[inline(always)]
fn thinning<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N>,
    metric: &Metric<R>,
    axis: usize,
) -> R {
    let gamma = energy_per_pressure(mix, &cell.fraction).recip() + 1.0;
    metric.flare * gamma * cell.velocity[axis].max(0.0)
}

/// What takes the place of |u| + c along the radius, when a step is sized.
#[inline(always)]
pub fn radial_speed<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N>,
    metric: &Metric<R>,
    axis: usize,
) -> R {
    (cell.velocity[axis].abs() + cell.sound_speed) * metric.area.max(1.0)
        + thinning(mix, cell, metric, axis)
}

/// The flux limiter's λ for a cell beside a face across the radius. Thinning uses up a share of the
/// cell, so the fluxes must leave the rest admissible. With [`radial_speed`], first order does.
#[inline(always)]
pub fn radial_courant<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N>,
    metric: &Metric<R>,
    courant: R,
) -> R {
    let rest = (courant * -2.0).mul_add(thinning(mix, cell, metric, 0), 1.0);
    courant * metric.area.max(1.0) / rest.max(0.01)
}
