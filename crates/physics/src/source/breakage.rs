//! Liquid that has been stretched beyond its strength gives off gas, which lets a cavity open.

use super::transfer::{at_one_temperature, either_state, transferred};
use crate::model::effects::Cohesion;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::cohesion::{held_state, held_volume};
use crate::state::conserved::admissible;
use crate::state::mixture::{Mixture, free_volumes};
use crate::state::phases::phase_sums;
use crate::state::relaxation::{energy_surplus, surplus_compensation, thermodynamics};
use crate::update::runge_kutta::Compensated;

/// A cell with less liquid than this is a cavity already.
const LEAST_LIQUID: f64 = 0.1;

/// Where its gas makes a nucleus, the liquid breaks in any tension.
#[inline(always)]
pub fn after_breakage<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cohesion: &Cohesion,
    start: &Compensated<R, N, D>,
) -> Compensated<R, N, D> {
    let (w, compensation) = (&start.base, surplus_compensation(mix, &start.compensation));
    let (gas_mass, surplus) = (phase_sums(mix, &w.mass).gas, energy_surplus(mix, w, compensation));
    let held = held_volume(cohesion, gas_mass);
    let stretched =
        held.below(Cohesion::LARGEST_HELD) & held.mul_add(mix.stiffness, surplus).below(0.0);
    if !R::any(stretched) {
        return *start;
    }
    let fraction = thermodynamics(mix, scheme, w, compensation).fraction;
    let free = free_volumes(mix, &w.mass, &fraction);
    let (_, pressure) = held_state(mix, (&w.mass, &free), held, surplus);
    let breaks = pressure.below(-cohesion.strength) | held.above(cohesion.nucleus);
    // More gas than makes a cavity of the void would blow it up.
    let void = -surplus * (1.0 / mix.stiffness);
    let wanted =
        (void * (0.5 / cohesion.specific_volume[0])).max(gas_mass * 2.0).min(cohesion.seed);
    let broken = transferred(mix, start, cohesion.gas, wanted - gas_mass);
    let end = either_state(mix, breaks & admissible(mix, scheme, &broken.base), &broken, start);
    // θ stands still while gas is held. Unless it is reset, each wave leaves the gas colder.
    either_state(mix, stretched & fraction[0].above(LEAST_LIQUID), &at_one_temperature(&end), start)
}
