// Thermal relaxation: the one pressure and temperature that given masses and energy allow.

struct Thermodynamics {
    pressure: real,
    temperature: real,
    fraction: PerFluid,
}

const COMPENSATED_PRESSURE = SINGLE && !AS_PUBLISHED;

fn surplus_compensation(compensation: Conserved) -> real {
    #if HAS_COVOLUME
        return covolume_share(compensation.mass) * STIFFNESS + compensation.energy;
    #else
        return compensation.energy;
    #endif
}

// ρ(e − q) less the liquid's stiffness in all the free volume.
fn energy_surplus(w: Conserved, compensation: real) -> real {
    var large = rounded(w.energy - UNLOADED_ENERGY);
    var small = compensation - UNLOADED_ENERGY_REST;
    #if HAS_COVOLUME
        let denser = rounded(w.mass[0] - UNLOADED_DENSITY);
        large = rounded(denser * UNLOADED_SLOPE + large);
        small += denser * UNLOADED_SLOPE_REST + by_phase(w.mass, COVOLUME).y * STIFFNESS;
    #endif
    var beyond = w;
    beyond.energy = large + small;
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

// In place of the volume fractions it gives the free volumes.
fn relax_free(w: Conserved, energy: real, surplus: real) -> Thermodynamics {
    var weighted_mass = w.mass;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        weighted_mass[k] *= select(real(1.0), w.ratio, TWO_TEMPERATURES);
    }
    let free = free_share(w.mass);
    var state = relax(weighted_mass, energy * (1.0 / free), surplus * (1.0 / free));
    state.temperature *= free;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        state.fraction[k] *= free;
    }
    #if TWO_TEMPERATURES
        state.temperature *= heat_capacity(weighted_mass) / heat_capacity(w.mass);
    #endif
    return state;
}

fn with_covolumes(mass: PerFluid, free: PerFluid) -> PerFluid {
    var fraction = free;
    #if HAS_COVOLUME
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            fraction[k] += mass[k] * COVOLUME[k];
        }
    #endif
    return fraction;
}

#if COHESION
fn hold(mass: PerFluid, relaxed: Thermodynamics, energy: real, surplus: real) -> Thermodynamics {
    let held = held_volume(phase_sums(mass).y);
    if held < min(phase_sums(relaxed.fraction).y, LARGEST_HELD) {
        let state = held_state(mass, relaxed.fraction, held, surplus);
        let fraction = with_covolumes(mass, state.free);
        if state.pressure > -OVERLOAD * TENSILE_STRENGTH && scaled_modulus(fraction, state.pressure) > 0.0 {
            return Thermodynamics(state.pressure, mean_temperature(mass, fraction, energy), state.free);
        }
    }
    return relaxed;
}
#endif

fn thermodynamics(w: Conserved, compensation: real) -> Thermodynamics {
    let energy = internal_energy(w);
    let surplus = energy_surplus(w, compensation);
    if FLUIDS > 1 && !STORES_FRACTIONS {
        var state = relax_free(w, energy, surplus);
        #if COHESION
            state = hold(w.mass, state, energy, surplus);
        #endif
        return Thermodynamics(state.pressure, state.temperature, with_covolumes(w.mass, state.fraction));
    }
    var fraction = w.fraction;
    if FLUIDS == 1 {
        fraction[0] = 1.0;
    }
    let free = free_volumes(w.mass, fraction);
    var pressure = pressure_at_energy(free, energy);
    if COMPENSATED_PRESSURE && FLUIDS == 1 {
        pressure = surplus / energy_per_pressure(free);
    }
    return Thermodynamics(pressure, mean_temperature(w.mass, fraction, energy), fraction);
}

// 1/(ρc²) = Σ aₖ/(p + p∞ₖ) − F²/(T Σ αₖρₖc_p,ₖ).
fn sound_speed_relaxed(mass: PerFluid, relaxed: Thermodynamics, rho: real) -> real {
    let free = free_volumes(mass, relaxed.fraction);
    var isothermal = free[0] / (relaxed.pressure + P_INF);
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        isothermal += free[k] / relaxed.pressure;
    }
    var capacity = heat_capacity(mass);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        capacity += mass[k] * GAS_CONSTANT[k];
    }
    let share = free_share(mass);
    return sqrt(1.0 / (rho * (isothermal - share * share / (relaxed.temperature * capacity))));
}
