//! What one cell adds to the maxima from which the next step is sized.

use crate::geometry::metric::{Metric, radial_speed};
use crate::model::effects::Effects;
use crate::number::real::Real;
use crate::source::step_limit::{effect_speeds, limiting_speed};
use crate::state::cell::{Cell, wave_speeds};
use crate::state::mixture::Mixture;

/// The speed that limits the step along an axis that has metrics.
#[inline(always)]
pub fn signal_speed<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    effects: &Effects,
    cell: &Cell<R, N, D>,
    metric: &Metric<R>,
    (axis, is_radial): (usize, bool),
    per_spacing: f64,
) -> R {
    let wave =
        if is_radial { radial_speed(mix, cell, metric, axis) } else { wave_speeds(cell)[axis] };
    if !effects.act_at_faces() {
        return wave;
    }
    limiting_speed(wave, effect_speeds(mix, effects, cell, metric.area_difference, per_spacing))
}

/// Minus the pressure in a cell that is nearly all liquid, and less than any of those elsewhere.
#[inline(always)]
pub fn liquid_tension<R: Real, const N: usize, const D: usize>(cell: &Cell<R, N, D>) -> R {
    R::select(cell.fraction[0].above(0.99), -cell.pressure, cell.pressure.constant(-1e38))
}
