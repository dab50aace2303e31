// A cell as two phases: the liquid (x), and all the gases together (y).

struct Phases {
    volume: Pair,
    energy: Pair,
}

// total + factor·term.
fn add_scaled_phases(total: Phases, term: Phases, factor: real) -> Phases {
    return Phases(total.volume + term.volume * factor, total.energy + term.energy * factor);
}

fn by_phase(values: PerFluid, constants: PerFluid) -> Pair {
    var gases: real = 0.0;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        gases += values[k] * constants[k];
    }
    return Pair(values[0] * constants[0], gases);
}

fn phase_sums(values: PerFluid) -> Pair {
    var gases: real = 0.0;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        gases += values[k];
    }
    return Pair(values[0], gases);
}

fn phases(fraction: PerFluid, pressure: real) -> Phases {
    let energy = by_phase(fraction, ENERGY_PER_PRESSURE) * pressure;
    return Phases(phase_sums(fraction), Pair(energy.x + fraction[0] * STIFFNESS, energy.y));
}

fn phase_temperatures(mass: PerFluid, fraction: PerFluid, pressure: real) -> Pair {
    return phase_sums(fraction) / by_phase(mass, GAS_CONSTANT) * Pair(pressure + P_INF, pressure);
}
