// A liquid that bears tension, since a little gas in it is held at a largest volume.

const OVERLOAD = 2.0;

fn held_volume(gas_mass: real) -> real {
    let traces = min(gas_mass * COHESION_PER_MASS, 1e6);
    return min(traces * traces * LEAST_SPECIFIC_VOLUME + LEAST_SPECIFIC_VOLUME, MOST_SPECIFIC_VOLUME) * gas_mass;
}

struct HeldState {
    free: PerFluid,
    pressure: real,
}

fn held_state(mass: PerFluid, relaxed: PerFluid, held: real, surplus: real) -> HeldState {
    let scale = held / phase_sums(relaxed).y;
    var free: PerFluid;
    free[0] = free_share(mass) - held;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        free[k] = relaxed[k] * scale;
    }
    return HeldState(free, (held * STIFFNESS + surplus) / energy_per_pressure(free));
}

fn is_held(mass: PerFluid, fraction: PerFluid) -> bool {
    let held = held_volume(phase_sums(mass).y);
    return abs(less_covolumes(phase_sums(fraction), mass).y - held) < held * 1e-3 && held < LARGEST_HELD;
}
