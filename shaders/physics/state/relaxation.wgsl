// Thermal relaxation: the one pressure and temperature that given masses and energy allow.

struct Thermodynamics {
    pressure: real,
    temperature: real,
    fraction: PerFluid,
}

const COMPENSATED_PRESSURE = SINGLE && !AS_PUBLISHED;

// ρ(e − q) less the liquid's stiffness, with the energy's `compensation`.
fn energy_surplus(w: Conserved, compensation: real) -> real {
    var beyond = w;
    beyond.energy = rounded(w.energy - STIFFNESS) + (compensation - STIFFNESS_REST);
    return internal_energy(beyond);
}

// The positive root of the paper's quadratic, divided through to p² − 2hp − k = 0.
fn relaxed_pressure(mass: PerFluid, energy: real, surplus: real) -> real {
    let per_capacity = 1.0 / heat_capacity(mass);
    let share = by_phase(mass, GAS_CONSTANT) * per_capacity;
    var h = 0.5 * (energy * (share.x + share.y) - (share.x + 1.0) * P_INF);
    if COMPENSATED_PRESSURE {
        h = 0.5 * (share.x * surplus + (share.y * energy - by_phase(mass, CV).y * per_capacity * P_INF));
    }
    let k = energy * share.y * P_INF;
    let larger = sqrt(h * h + k) + abs(h);
    return select(larger, k / larger, h < 0.0);
}

fn relax(mass: PerFluid, energy: real, surplus: real) -> Thermodynamics {
    let gas_constant = by_phase(mass, GAS_CONSTANT);
    let pressure = relaxed_pressure(mass, energy, surplus);

    let stiffened = pressure + P_INF;
    let scale = 1.0 / (gas_constant.x * pressure + gas_constant.y * stiffened);
    var fraction: PerFluid;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        fraction[k] = mass[k] * GAS_CONSTANT[k] * (select(stiffened, pressure, k == 0) * scale);
    }
    return Thermodynamics(pressure, pressure * scale * stiffened, fraction);
}

fn thermodynamics(w: Conserved, compensation: real) -> Thermodynamics {
    let energy = internal_energy(w);
    let surplus = energy_surplus(w, compensation);
    if FLUIDS > 1 && !STORES_FRACTIONS {
        var warm = w.mass;
        #unroll
        for (var k = 1; k < FLUIDS; k++) {
            warm[k] *= select(real(1.0), w.ratio, TWO_TEMPERATURES);
        }
        var state = relax(warm, energy, surplus);
        #if TWO_TEMPERATURES
            state.temperature *= heat_capacity(warm) / heat_capacity(w.mass);
        #endif
        return state;
    }
    var fraction = w.fraction;
    if FLUIDS == 1 {
        fraction[0] = 1.0;
    }
    var pressure = pressure_at_energy(fraction, energy);
    if COMPENSATED_PRESSURE && FLUIDS == 1 {
        pressure = surplus / energy_per_pressure(fraction);
    }
    return Thermodynamics(pressure, mean_temperature(w.mass, fraction, energy), fraction);
}

// 1/(ρc²) = Σ αₖ/(p + p∞ₖ) − 1/(T Σ αₖρₖc_p,ₖ).
fn sound_speed_relaxed(mass: PerFluid, relaxed: Thermodynamics, rho: real) -> real {
    var isothermal = relaxed.fraction[0] / (relaxed.pressure + P_INF);
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        isothermal += relaxed.fraction[k] / relaxed.pressure;
    }
    var capacity = heat_capacity(mass);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        capacity += mass[k] * GAS_CONSTANT[k];
    }
    return sqrt(1.0 / (rho * (isothermal - 1.0 / (relaxed.temperature * capacity))));
}
