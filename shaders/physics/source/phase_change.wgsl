// Moves mass between the liquid and its vapour until their Gibbs energies agree.

const ITERATIONS = 8;
const CRITICAL = 1.735;
const MOST_HEAT = 0.3;
const SCARCE = 10.0;
const BULK_LIQUID = 0.9;

fn of_vapour(values: PerFluid) -> real {
    return values[RELEASED];
}

fn supersaturation(pressure: real, partial: real, reduced_temperature: real) -> real {
    let compression = (pressure + P_INF) * (1.0 / (BOILING_PRESSURE + P_INF));
    let t = min(reduced_temperature, CRITICAL);
    var saturation = logarithm(t) * BOILING_CAPACITY + logarithm(compression) * BOILING_POYNTING;
    #if HAS_COVOLUME
        let covolume = ByPhase(COVOLUME[0], of_vapour(COVOLUME));
        let work = (pressure * covolume.x - partial * covolume.y) / t - (covolume.x - covolume.y) * BOILING_PRESSURE;
        saturation += work / (of_vapour(GAS_CONSTANT) * BOILING_TEMPERATURE);
    #endif
    let excess = logarithm(partial * (1.0 / BOILING_PRESSURE)) - ((t - 1.0) / t * BOILING_LATENT + saturation);
    return select(excess, min(excess, 0.0), reduced_temperature > CRITICAL);
}

fn imbalance(w: Conserved, compensation: real) -> Pair {
    let state = thermodynamics(w, compensation);
    let pressure = state.pressure;
    let reduced_temperature = state.temperature * (1.0 / BOILING_TEMPERATURE);
    let phase = phase_sums(state.fraction);
    let mass = of_vapour(w.mass);
    let volume = of_vapour(state.fraction);
    let free = free_volumes(w.mass, state.fraction);
    let share = of_vapour(free) / phase_sums(free).y;
    let excess = supersaturation(pressure, pressure * share, reduced_temperature);

    let donor = select(phase.x, volume, excess > 0.0);
    let least_distance = select(real(0.0), real(1e20), COHESION && pressure <= 0.0);
    if !(donor > SCARCE * BOILING_TRACE && abs(excess) > select(real(1e-10), real(2e-5), SINGLE)) {
        return Pair(least_distance, 0.0);
    }
    let compliance = free[0] * pressure / (pressure + P_INF);
    let per_log_mass = max(1.0 - (compliance * share + mass * phase.x / w.mass[0]) / (phase.y + compliance), 0.05);
    let capacity = by_phase(w.mass, CV);
    let heat = BOILING_LATENT / reduced_temperature + (BOILING_CAPACITY - 1.0);
    let per_mass = (heat * heat + 1e-6) * of_vapour(GAS_CONSTANT) / (w.mass[0] * CP[0] + capacity.y);
    let newton = min(mass * exp_minus_one(-excess / (per_mass * mass + per_log_mass)), max(-excess, 0.0) / per_mass);

    let most = (capacity.x + capacity.y) * state.temperature * (MOST_HEAT / max(abs(HEAT_OF_CONDENSING), 1e-20));
    let spare = Pair(w.mass[0], mass) * (1.0 - max(BOILING_TRACE / Pair(phase.x, volume), Pair(1e-3)));
    let limits = min(Pair(most), max(spare, Pair(0.0)));
    return Pair(max(abs(excess), least_distance), max(min(newton, limits.x), -limits.y));
}

fn may_change(w: Conserved, compensation: real) -> bool {
    let state = thermodynamics(w, compensation);
    let pressure = max(state.pressure, 1e-20);
    let volume = phase_sums(state.fraction);
    let share = of_vapour(state.fraction) / volume.y;
    let liquid = phase_temperatures(w.mass, state.fraction, pressure).x;
    let excess = supersaturation(pressure, pressure, liquid * (1.0 / BOILING_TEMPERATURE));
    var may = state.pressure > 0.0;
    #if TWO_TEMPERATURES
        may &= share > 0.5 || (excess < 0.0 && volume.x > BULK_LIQUID);
    #endif
    #if COHESION
        may &= volume.y > NUCLEUS || excess + logarithm(share) > 0.0;
    #endif
    return may;
}

fn after_phase_change(start: Compensated) -> Compensated {
    let error = surplus_compensation(start.compensation);
    if (TWO_TEMPERATURES || COHESION) && !may_change(start.base, error) {
        return start;
    }
    var now = at_one_temperature(start);
    var best = start;
    #if TWO_TEMPERATURES
        best = now;
    #endif
    var found = imbalance(now.base, error);
    var least = found.x;
    for (var i = 0; i < ITERATIONS; i++) {
        if found.y == 0.0 {
            break;
        }
        now = transferred(now, found.y);
        if !admissible(now.base) {
            break;
        }
        found = imbalance(now.base, surplus_compensation(now.compensation));
        if found.x < least {
            best = now;
            least = found.x;
        }
    }
    return best;
}
