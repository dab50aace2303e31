// Thermal relaxation: the one pressure and temperature that given masses and energy allow.

struct Thermodynamics {
    pressure: real,
    temperature: real,
    fraction: PerFluid,
}

// The positive root of the paper's quadratic, divided through to p² − 2hp − k = 0.
fn relaxed_pressure(liquid: real, gases: real, capacity: real, energy: real) -> real {
    let share = Pair(liquid, gases) * (1.0 / capacity);
    let h = 0.5 * (energy * (share.x + share.y) - (share.x + 1.0) * P_INF);
    let k = energy * share.y * P_INF;
    let larger = sqrt(h * h + k) + abs(h);
    return select(larger, k / larger, h < 0.0);
}

fn relax(mass: PerFluid, energy: real) -> Thermodynamics {
    let liquid = mass[0] * GAS_CONSTANT[0];
    var gases: real = 0.0;
    for (var k = 1; k < FLUIDS; k++) {
        gases += mass[k] * GAS_CONSTANT[k];
    }
    let pressure = relaxed_pressure(liquid, gases, heat_capacity(mass), energy);

    let stiffened = pressure + P_INF;
    let scale = 1.0 / (liquid * pressure + gases * stiffened);
    var fraction: PerFluid;
    for (var k = 0; k < FLUIDS; k++) {
        fraction[k] = mass[k] * GAS_CONSTANT[k] * (select(stiffened, pressure, k == 0) * scale);
    }
    return Thermodynamics(pressure, pressure * scale * stiffened, fraction);
}

fn thermodynamics(w: Conserved) -> Thermodynamics {
    let energy = internal_energy(w);
    var fraction = w.fraction;
    if FLUIDS == 1 {
        fraction[0] = 1.0;
    } else if !STORES_FRACTIONS {
        return relax(w.mass, energy);
    }
    let temperature = mean_temperature(w.mass, fraction, energy);
    return Thermodynamics(pressure_at_energy(fraction, energy), temperature, fraction);
}

// 1/(ρc²) = Σ αₖ/(p + p∞ₖ) − 1/(T Σ αₖρₖc_p,ₖ).
fn sound_speed_relaxed(mass: PerFluid, relaxed: Thermodynamics, rho: real) -> real {
    var isothermal = relaxed.fraction[0] / (relaxed.pressure + P_INF);
    for (var k = 1; k < FLUIDS; k++) {
        isothermal += relaxed.fraction[k] / relaxed.pressure;
    }
    var capacity = heat_capacity(mass);
    for (var k = 0; k < FLUIDS; k++) {
        capacity += mass[k] * GAS_CONSTANT[k];
    }
    return sqrt(1.0 / (rho * (isothermal - 1.0 / (relaxed.temperature * capacity))));
}
