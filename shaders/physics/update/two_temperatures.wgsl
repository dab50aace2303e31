// The next ratio θ of the gases' temperature to the liquid's, from changes since the step's start.

const LEAST_RATIO = 1e-5;
const LARGEST_RATIO = 1e5;
const STEEPEST_FALL = 1e-3;

fn phase_inflow(flux: Flux, cell: Cell) -> Phases {
    let growth = phase_sums(cell.fraction) * -flux.velocity;
    return Phases(flux.phases.volume + growth, flux.phases.energy - growth * cell.pressure);
}

fn needs_ratio(cell: Cell, inflow: Phases) -> bool {
    return has_two_phases(phase_sums(cell.fraction) + max(inflow.volume, ByPhase(0.0)), cell.pressure);
}

fn internal_gain(start: Cell, increment: Conserved) -> real {
    let added = density(increment.mass);
    let along = added * start.velocity;
    let beyond = increment.momentum - along;
    let kinetic = start.velocity * (increment.momentum - 0.5 * along)
        + beyond * (beyond * 0.5 / (start.density + added));
    return increment.energy - sum_axes(kinetic);
}

fn phases_since(start: Cell, start_ratio: real, now: Cell, increment: Conserved) -> Phases {
    let temperature = phase_temperatures(start.mass, start.fraction, start.pressure);
    let ratio = Pair(1.0, start_ratio + increment.ratio);
    let gas_warming = Pair(0.0, temperature.x * increment.ratio);
    let gas_constant = by_phase(now.mass, GAS_CONSTANT);
    let capacity = by_phase(now.mass, CV);
    var push = by_phase(increment.mass, GAS_CONSTANT) * temperature + gas_constant * gas_warming;
    var heat = by_phase(increment.mass, CV) * temperature + capacity * gas_warming;
    let push_per_kelvin = gas_constant * ratio;
    let heat_per_kelvin = capacity * ratio;
    #if HAS_COVOLUME
        let taken = by_phase(increment.mass, COVOLUME);
        push += taken * Pair(start.pressure + P_INF, start.pressure);
        heat.x -= taken.x * P_INF;
    #endif

    let volume = less_covolumes(phase_sums(now.fraction), now.mass);
    let softness = 1.0 / (volume.y * P_INF + start.pressure * free_share(now.mass));
    var growth = (volume.y * push.x - volume.x * push.y) * softness;
    let growth_per_kelvin = (volume.y * push_per_kelvin.x - volume.x * push_per_kelvin.y) * softness;
    let warming = (internal_gain(start, increment) - (growth * P_INF + (heat.x + heat.y)))
        / (growth_per_kelvin * P_INF + (heat_per_kelvin.x + heat_per_kelvin.y));

    growth += growth_per_kelvin * warming;
    return Phases(Pair(growth, -growth), heat_per_kelvin * warming + heat + Pair(growth * P_INF, 0.0));
}

fn reconciled(start: Cell, change: Phases, increment: Conserved) -> Phases {
    let growth = select(-change.volume.y, change.volume.x, start.fraction[0] < 0.5);
    let mass = phase_sums(start.mass) + phase_sums(increment.mass);
    let residual = internal_gain(start, increment) - (change.energy.x + change.energy.y);
    return Phases(Pair(growth, -growth), change.energy + mass * (residual / (mass.x + mass.y)));
}

struct Warming {
    relative: ByPhase,
    valid: bool,
}

// `min` would pass over a NaN.
fn both_exceed(values: ByPhase, least: real) -> bool {
    return exceeds(values.x, least) && exceeds(values.y, least);
}

fn warming_at_one_pressure(start: Cell, change: Phases, added: PerFluid) -> Warming {
    let pressure = start.pressure;
    let before = phases(start.mass, start.fraction, pressure);
    let growth = less_covolumes(change.volume, added);
    let moved = Phases(less_covolumes(before.volume, start.mass) + growth, before.energy + change.energy);
    if !(both_exceed(moved.volume, 0.0) && both_exceed(moved.energy, 0.0)) {
        return Warming(Pair(0.0), false);
    }
    let temperature = phase_temperatures(start.mass, start.fraction, pressure);
    let stiffened = Pair(pressure + P_INF, pressure);
    var mass = start.mass;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        mass[k] += added[k];
    }
    let cp = by_phase(mass, CP);
    let share = by_phase(mass, GAS_CONSTANT) / cp;
    let gain = (growth * pressure + change.energy) - by_phase(added, CP) * temperature;
    let added_volume = by_phase(added, GAS_CONSTANT) * temperature - growth * stiffened;
    let excess = share * gain + added_volume;
    let per_pressure = (1.0 - share) * moved.volume;

    // aΔp² + bΔp = c, with its discriminant as a sum of positive terms.
    let a = per_pressure.x + per_pressure.y;
    let b = (per_pressure.x * stiffened.y + per_pressure.y * stiffened.x) - (excess.x + excess.y);
    let c = excess.x * stiffened.y + excess.y * stiffened.x;
    let slope = b - 2.0 * a * pressure;
    let root = sqrt(slope * slope + a * share.y * moved.energy.y * (4.0 * P_INF));
    let pressure_rise = select(root - b, c + c, b > 0.0) / select(a + a, root + b, b > 0.0);

    let relative = (pressure_rise * moved.volume + gain) / (cp * temperature);
    return Warming(relative, both_exceed(relative, -1.0));
}

fn ratio_increment(
    start: Cell,
    now: Cell,
    start_ratio: real,
    before: Conserved,
    after: Conserved,
    inflow: Phases,
    weight: real,
) -> real {
    #if COHESION
        if is_held(start.mass, start.fraction) || is_held(now.mass, now.fraction) {
            return before.ratio;
        }
    #endif
    let summed = add_scaled_phases(phases_since(start, start_ratio, now, before), inflow, 1.0);
    let change = reconciled(start, add_scaled_phases(Phases(), summed, weight), after);
    let warming = warming_at_one_pressure(start, change, after.mass);
    if !warming.valid {
        return before.ratio;
    }
    let increment = start_ratio * (warming.relative.y - warming.relative.x) / (warming.relative.x + 1.0);
    let least = max(start_ratio * STEEPEST_FALL, LEAST_RATIO);
    return max(min(increment, LARGEST_RATIO - start_ratio), least - start_ratio);
}
