//! Cells whose two faces along an axis have other areas A₋ and A₊, or that have another volume V,
//! than those of a uniform planar grid.

use crate::number::real::Real;
use crate::pair::{Sides, squared};
use crate::state::cell::{Cell, Flux};
use crate::state::conserved::Conserved;
use crate::state::mixture::{Mixture, energy_per_pressure, free_share, free_volumes};
use crate::state::phases::Phases;

pub const METRIC_FIELDS: usize = 5;
/// In a table, those of a cell's [`Width`] follow.
pub const GEOMETRY_FIELDS: usize = METRIC_FIELDS + 4;

/// How a cell of a stretched grid differs from the finest along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width<R> {
    /// Its width w over Δx.
    pub stretch: R,
    /// Δx/w.
    pub per_stretch: R,
    /// (w₊ − w₋)/2w, from its two neighbours.
    pub growth: R,
    /// How much farther its centre lies from the first visible one than among equal cells, in Δx.
    pub shift: R,
}

impl<R: Copy> Width<R> {
    pub fn fields(&self) -> [R; GEOMETRY_FIELDS - METRIC_FIELDS] {
        [self.stretch, self.per_stretch, self.growth, self.shift]
    }
}

/// A cell along one axis. Δx is the width of the finest cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metric<R> {
    /// (A₊ + A₋)Δx/2V.
    pub area: R,
    /// (A₊ − A₋)Δx/2V.
    pub area_difference: R,
    /// g times half its width: the fall of the potential from its centre to its upper face.
    pub half_g_dx: R,
    /// Its volume as a share of the last visible cell's; 0 in a sponge layer.
    pub volume: R,
    /// 1/r at its centre if the axis is a radius, and else 0.
    pub inverse_radius: R,
}

impl<R: Copy> Metric<R> {
    pub fn fields(&self) -> [R; METRIC_FIELDS] {
        [self.area, self.area_difference, self.half_g_dx, self.volume, self.inverse_radius]
    }
}

impl<R: Real> Metric<R> {
    /// That of a uniform planar grid without gravity, in the type of `model`.
    #[inline(always)]
    pub fn uniform(model: R) -> Self {
        let (zero, one) = (model.constant(0.0), model.constant(1.0));
        Metric {
            area: one,
            area_difference: zero,
            half_g_dx: zero,
            volume: one,
            inverse_radius: zero,
        }
    }
}

/// What a cell gains through its two faces, in units of Δt/Δx. Its own pressure acts on the
/// difference of their areas, so a fluid at rest stays exactly at rest.
#[inline(always)]
pub fn net_flux_with_metric<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    Sides { left: lower, right: upper }: Sides<&Flux<R, N, D>>,
    pressure: R,
    metric: &Metric<R>,
    axis: usize,
) -> Flux<R, N, D> {
    let (low, high, a, b) = (&lower.conserved, &upper.conserved, &lower.phases, &upper.phases);
    let mut conserved = componentwise!(mix, |low, high| net_through_faces(low, high, metric));
    let (low, high) = (low.momentum[axis], high.momentum[axis]);
    conserved.momentum[axis] = (low - high) * metric.area
        - ((low - pressure) + (high - pressure)) * metric.area_difference;
    Flux {
        conserved,
        velocity: net_through_faces(lower.velocity, upper.velocity, metric),
        phases: phasewise!(|a, b| net_through_faces(a, b, metric)),
    }
}

/// The pressure for [`net_flux_with_metric`]. Gas that flies outwards cools until f32 cannot tell its heat
/// from rounding. Beyond about Mach 600, either way, its pressure moves nothing, so it is spared that work.
#[inline(always)]
pub fn side_pressure<R: Real, const N: usize, const D: usize>(
    cell: &Cell<R, N, D>,
    axis: usize,
) -> R {
    if !R::SINGLE {
        return cell.pressure;
    }
    let cold = cell.pressure.abs().below(cell.density * squared(cell.velocity) * 2e-6)
        & cell.velocity[axis].abs().above(cell.sound_speed);
    R::select(cold, cell.pressure.constant(0.0), cell.pressure)
}

/// (A₋·lower − A₊·upper)Δx/V.
#[inline(always)]
pub fn net_through_faces<R: Real>(lower: R, upper: R, metric: &Metric<R>) -> R {
    (lower - upper) * metric.area - (lower + upper) * metric.area_difference
}

/// The speed at which spreading outwards drains a cell's internal energy, or converging its free
/// volume. The radius is its velocity's `axis`.
#[inline(always)]
fn expansion_speed<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    metric: &Metric<R>,
    axis: usize,
) -> R {
    let (free, outwards) = (free_volumes(mix, &cell.mass, &cell.fraction), cell.velocity[axis]);
    let gamma = energy_per_pressure(mix, &free).recip() + 1.0;
    let speed = metric.area_difference * gamma * outwards.max(0.0);
    if !mix.has_covolume {
        return speed;
    }
    speed.max(metric.area_difference * outwards * (-free_share(mix, &cell.mass).recip() + 1.0))
}

/// What takes the place of |u| + c along the radius, when a step is sized.
#[inline(always)]
pub fn radial_speed<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    metric: &Metric<R>,
    axis: usize,
) -> R {
    (cell.velocity[axis].abs() + cell.sound_speed) * metric.area.max(1.0)
        + expansion_speed(mix, cell, metric, axis)
}

/// The flux limiter's λ for a cell beside a face across the radius. Expansion uses up a share of the
/// cell, so the fluxes must leave the rest admissible. With [`radial_speed`], first order does.
#[inline(always)]
pub fn radial_courant<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    metric: &Metric<R>,
    courant: R,
) -> R {
    let rest = (courant * -2.0).mul_add(expansion_speed(mix, cell, metric, 0), 1.0);
    courant * metric.area.max(1.0) / rest.max(0.01)
}
