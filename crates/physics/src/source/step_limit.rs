//! How viscosity, conduction and surface tension limit the step, as speeds along one axis.

use super::transport::{conductivity, viscosity};
use crate::model::effects::Effects;
use crate::number::real::Real;
use crate::state::cell::Cell;
use crate::state::mixture::{Mixture, dot};
use std::f64::consts::PI;

/// Those of the three, in that order. The first two allow for a face whose coefficient is twice the
/// cell's. The third keeps a step under √(ρΔx³/2πσ), where ρ is half the liquid's.
#[inline(always)]
pub fn effect_speeds<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    effects: &Effects,
    cell: &Cell<R, N, D>,
    area_difference: R,
    per_spacing: f64,
) -> [R; 3] {
    let (mut speeds, per_length) =
        ([area_difference.constant(0.0); 3], (area_difference + 1.0) * (2.0 * per_spacing));
    if let Some(each) = &effects.viscosity {
        speeds[0] = viscosity(mix, effects, each, cell) * (4.0 / 3.0) / cell.density * per_length;
    }
    if let Some(each) = &effects.conductivity {
        speeds[1] =
            conductivity(mix, effects, each, cell) / dot(mix, &cell.mass, &mix.cv) * per_length;
    }
    if let Some(tension) = effects.surface_tension {
        let squared = cell.fraction[0] / cell.density * (0.5 * PI * tension * per_spacing);
        speeds[2] = R::select(cell.fraction[0].above(0.1), squared.sqrt(), speeds[2]);
    }
    speeds
}

/// What takes the place of the `wave` speed when a step is sized.
#[inline(always)]
pub fn limiting_speed<R: Real>(wave: R, [viscous, thermal, capillary]: [R; 3]) -> R {
    wave.max(capillary) + viscous.max(thermal)
}
