//! Gas that slips past the liquid at a sharp interface.
//!
//! With one velocity, the gas in the liquid's first cells is shut in, and a wave must squeeze it before
//! it can pass. In truth that gas is open to the rest. So in a wave it flows into the wetter of two
//! cells as the acoustic Riemann problem between their gases has it, through the area that both share.

use super::dissipation::capillary_share;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::{Sides, squared};
use crate::state::cell::{Cell, Flux};
use crate::state::mixture::{Mixture, free_volumes};
use crate::state::phases::{by_phase, phase_sums};

/// Gas slips into a cell that it makes about 1/`SLIP_SOFTNESS` times as compressible as c says.
const SLIP_SOFTNESS: f64 = 0.1;
/// That where surface tension matters. With more, a drop's gentle oscillation is too slow, and grows.
const SOFTNESS_WITH_TENSION: f64 = 0.01;
/// The step allows for the cells' own sound speeds, which a hot gas may exceed by no more than this.
const FASTEST_SLIP: f64 = 2.0;

/// Adds the slip to the `flux` between two cells, given the face's χ and the least share of a jump that it keeps.
#[inline(always)]
pub fn add_gas_slip<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    flux: &mut Flux<R, N, D>,
    Sides { left, right }: Sides<&Cell<R, N, D>>,
    acoustic: R,
    least_kept: f64,
) {
    let fall = left.pressure - right.pressure;
    let from_right = fall.below(0.0);
    macro_rules! upwind {
        ($($field:tt)+) => { R::select(from_right, right.$($field)+, left.$($field)+) };
    }
    macro_rules! downwind {
        ($($field:tt)+) => { R::select(from_right, left.$($field)+, right.$($field)+) };
    }
    let (mass, fraction) =
        (per_fluid!(mix, |k| upwind!(mass[k])), per_fluid!(mix, |k| upwind!(fraction[k])));
    let from = phase_sums(mix, &fraction);
    let to = phase_sums(mix, &per_fluid!(mix, |k| downwind!(fraction[k])));
    // The shared area over the upwind gas's own. It fades as the two cells become equally wet.
    let wetter = -(to.gas * from.liquid / (from.gas * to.liquid)) + 1.0;
    let area = wetter.max(0.0) * to.gas.min(from.gas) / from.gas;

    let modulus = downwind!(density) * downwind!(sound_speed) * downwind!(sound_speed);
    let factor =
        SLIP_SOFTNESS + (SOFTNESS_WITH_TENSION - SLIP_SOFTNESS) * capillary_share(least_kept);
    let softness = (to.gas * modulus * factor / downwind!(pressure)).min(1e4);
    let soft = softness * softness / softness.mul_add(softness, 1.0);

    let (gas_mass, pressure) = (phase_sums(mix, &mass).gas, upwind!(pressure));
    let free = free_volumes(mix, &mass, &fraction);
    let per_pressure = by_phase(mix, &free, &mix.energy_per_pressure).gas;
    let enthalpy = (per_pressure + from.gas) * pressure;
    let whole = by_phase(mix, &fraction, &mix.energy_per_pressure).gas;
    let gas_modulus = (whole + from.gas) * pressure / per_pressure;
    let sound_speed = (gas_modulus * (from.gas / gas_mass))
        .sqrt()
        .min(left.sound_speed.max(right.sound_speed) * FASTEST_SLIP);
    let mut speed = fall * sound_speed * 0.5 / gas_modulus * (area * soft * acoustic);
    if mix.cohesion.is_some() {
        // Liquid in tension is not soft, and has no room for gas.
        speed = R::select(downwind!(pressure).above(1e-10), speed, speed.constant(0.0));
    }

    let (velocity, carried) = (per_axis!(|i| upwind!(velocity[i])), &mut flux.conserved);
    for_fluids!(mix, k in 1.. => {
        carried.mass[k] = mass[k].mul_add(speed, carried.mass[k]);
    });
    carried.momentum = per_axis!(|i| (gas_mass * speed).mul_add(velocity[i], carried.momentum[i]));
    let total = (gas_mass * 0.5).mul_add(squared(velocity), enthalpy);
    carried.energy = total.mul_add(speed, carried.energy);
    if scheme.two_temperatures() {
        flux.phases.energy.gas = enthalpy.mul_add(speed, flux.phases.energy.gas);
    }
}
