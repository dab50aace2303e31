// A cell as two phases: the liquid (x), and all the gases together (y).

const TRACE_VOLUME = 4e-7;
const TRACE_PRESSURE = 3e-6;

struct Phases {
    volume: ByPhase,
    energy: ByPhase,
}

// total + factor·term.
fn add_scaled_phases(total: Phases, term: Phases, factor: real) -> Phases {
    return Phases(total.volume + term.volume * factor, total.energy + term.energy * factor);
}

fn by_phase(values: PerFluid, constants: PerFluid) -> ByPhase {
    var gases: real = 0.0;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        gases += values[k] * constants[k];
    }
    return ByPhase(values[0] * constants[0], gases);
}

fn phase_sums(values: PerFluid) -> ByPhase {
    var gases: real = 0.0;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        gases += values[k];
    }
    return ByPhase(values[0], gases);
}

fn has_two_phases(volume: ByPhase, pressure: real) -> bool {
    let lesser = min(volume.x, volume.y);
    return (lesser > TRACE_VOLUME) | (lesser * P_INF > pressure * TRACE_PRESSURE);
}

fn phases(mass: PerFluid, fraction: PerFluid, pressure: real) -> Phases {
    let free = free_volumes(mass, fraction);
    let energy = by_phase(free, ENERGY_PER_PRESSURE) * pressure;
    return Phases(phase_sums(fraction), Pair(energy.x + free[0] * STIFFNESS, energy.y));
}

fn less_covolumes(volume: ByPhase, mass: PerFluid) -> ByPhase {
    #if HAS_COVOLUME
        return volume - by_phase(mass, COVOLUME);
    #else
        return volume;
    #endif
}

fn phase_temperatures(mass: PerFluid, fraction: PerFluid, pressure: real) -> ByPhase {
    return less_covolumes(phase_sums(fraction), mass) / by_phase(mass, GAS_CONSTANT) * ByPhase(pressure + P_INF, pressure);
}
