// The five-equation model's mixture law: ρ(e − q) = Γ(α)·p + Π(α).
//
// Before these files the host puts the types `real` and `PerFluid`, the fluids' constants and the
// scheme's switches. Each kernel supplies `zero()`.
// Each function is explained beside its twin in crates/physics.

fn energy_per_pressure(fraction: PerFluid) -> real {
    var sum: real = 0.0;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        sum += fraction[k] * ENERGY_PER_PRESSURE[k];
    }
    return sum;
}

fn energy_at_pressure(fraction: PerFluid, pressure: real) -> real {
    return energy_per_pressure(fraction) * pressure + fraction[0] * STIFFNESS;
}

fn pressure_at_energy(fraction: PerFluid, energy: real) -> real {
    return (energy - fraction[0] * STIFFNESS) / energy_per_pressure(fraction);
}

fn bulk_modulus_frozen(fraction: PerFluid, pressure: real) -> real {
    return pressure + (fraction[0] * STIFFNESS + pressure) / energy_per_pressure(fraction);
}

fn sound_speed_frozen(fraction: PerFluid, pressure: real, rho: real) -> real {
    let enthalpy = energy_at_pressure(fraction, pressure) + pressure;
    return sqrt(enthalpy / (energy_per_pressure(fraction) * rho));
}

fn heat_capacity(mass: PerFluid) -> real {
    var sum: real = 0.0;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        sum += mass[k] * CV[k];
    }
    return sum;
}

fn mean_temperature(mass: PerFluid, fraction: PerFluid, energy: real) -> real {
    return (energy - fraction[0] * P_INF) / heat_capacity(mass);
}
