// Gas that slips past the liquid at a sharp interface.

const SLIP_SOFTNESS = 0.1;
const SOFTNESS_WITH_TENSION = 0.01;
const FASTEST_SLIP = 2.0;

fn add_gas_slip(flux: Flux, left: Cell, right: Cell, acoustic: real) -> Flux {
    let fall = left.pressure - right.pressure;
    var upwind = left;
    var downwind = right;
    if fall < 0.0 {
        upwind = right;
        downwind = left;
    }
    #if COHESION
        if !(downwind.pressure > 1e-10) {
            return flux;
        }
    #endif
    let source = phase_sums(upwind.fraction);
    let sink = phase_sums(downwind.fraction);
    let wetter = 1.0 - sink.y * source.x / (source.y * sink.x);
    let area = max(wetter, 0.0) * min(sink.y, source.y) / source.y;

    let modulus = downwind.density * downwind.sound_speed * downwind.sound_speed;
    let factor = SLIP_SOFTNESS + (SOFTNESS_WITH_TENSION - SLIP_SOFTNESS) * capillary_share();
    let softness = min(sink.y * modulus * factor / downwind.pressure, 1e4);
    let soft = softness * softness / (softness * softness + 1.0);

    let gas_mass = phase_sums(upwind.mass).y;
    let per_pressure = by_phase(free_volumes(upwind.mass, upwind.fraction), ENERGY_PER_PRESSURE).y;
    let enthalpy = (per_pressure + source.y) * upwind.pressure;
    let gas_modulus = (by_phase(upwind.fraction, ENERGY_PER_PRESSURE).y + source.y) * upwind.pressure / per_pressure;
    let sound_speed = min(sqrt(gas_modulus * (source.y / gas_mass)), max(left.sound_speed, right.sound_speed) * FASTEST_SLIP);
    let speed = fall * sound_speed * 0.5 / gas_modulus * (area * soft * acoustic);

    var sum = flux;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        sum.conserved.mass[k] += upwind.mass[k] * speed;
    }
    sum.conserved.momentum += gas_mass * speed * upwind.velocity;
    sum.conserved.energy += (0.5 * gas_mass * squared(upwind.velocity) + enthalpy) * speed;
    #if TWO_TEMPERATURES
        sum.phases.energy.y += enthalpy * speed;
    #endif
    return sum;
}
