// Moves mass between the liquid and its vapour until their Gibbs energies agree.

const ITERATIONS = 8;
const CRITICAL = 1.735;
const MOST_HEAT = 0.3;
const SCARCE = 10.0;

fn of_vapour(values: PerFluid) -> real {
    return values[VAPOUR];
}

fn transfer(mass: real) -> Conserved {
    var change: Conserved;
    change.mass[0] = -mass;
    change.mass[VAPOUR] = mass;
    change.energy = mass * HEAT_OF_CONDENSING;
    return change;
}

fn supersaturation(pressure: real, partial: real, warmth: real) -> real {
    let squeeze = (pressure + P_INF) * (1.0 / (BOILING_PRESSURE + P_INF));
    let t = min(warmth, CRITICAL);
    let saturation = logarithm(t) * BOILING_CAPACITY + logarithm(squeeze) * BOILING_POYNTING;
    let excess = logarithm(partial * (1.0 / BOILING_PRESSURE)) - ((t - 1.0) / t * BOILING_LATENT + saturation);
    return select(excess, min(excess, 0.0), warmth > CRITICAL);
}

fn imbalance(w: Conserved, fine: real) -> Pair {
    let state = thermodynamics(w, fine);
    let pressure = state.pressure;
    let warmth = state.temperature * (1.0 / BOILING_TEMPERATURE);
    let phase = phase_sums(state.fraction);
    let mass = of_vapour(w.mass);
    let volume = of_vapour(state.fraction);
    let share = volume / phase.y;
    let excess = supersaturation(pressure, pressure * share, warmth);

    let donor = select(phase.x, volume, excess > 0.0);
    if !(donor > SCARCE * BOILING_TRACE && abs(excess) > select(real(1e-10), real(2e-5), SINGLE)) {
        return Pair();
    }
    let give = phase.x * pressure / (pressure + P_INF);
    let crowding = max(1.0 - (give * share + mass * phase.x / w.mass[0]) / (phase.y + give), 0.05);
    let capacity = by_phase(w.mass, CV);
    let heat = BOILING_LATENT / warmth + (BOILING_CAPACITY - 1.0);
    let cooling = (heat * heat + 1e-6) * of_vapour(GAS_CONSTANT) / (w.mass[0] * CP[0] + capacity.y);
    let newton = min(mass * growth(-excess / (cooling * mass + crowding)), max(-excess, 0.0) / cooling);

    let most = (capacity.x + capacity.y) * state.temperature * (MOST_HEAT / max(abs(HEAT_OF_CONDENSING), 1e-20));
    let spare = Pair(w.mass[0], mass) * (1.0 - max(BOILING_TRACE / Pair(phase.x, volume), Pair(1e-3)));
    let reach = min(Pair(most), max(spare, Pair()));
    return Pair(abs(excess), max(min(newton, reach.x), -reach.y));
}

fn boiled(start: Split) -> Split {
    var best = start;
    var now = start;
    var found = imbalance(now.base, now.carry.energy);
    var least = found.x;
    for (var i = 0; i < ITERATIONS; i++) {
        if found.y == 0.0 {
            break;
        }
        now = paid(now.base, owing(now.carry, transfer(found.y)));
        #if !SINGLE
            now.carry = Conserved();
        #endif
        if !admissible(now.base) {
            break;
        }
        found = imbalance(now.base, now.carry.energy);
        if found.x < least {
            best = now;
            least = found.x;
        }
    }
    return best;
}
