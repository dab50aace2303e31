// The five-equation model's mixture law: ρ(e − q) = Γ(a)·p + Π(a), with the free volumes aₖ = αₖ − mₖbₖ.
//
// Before these files the host puts the types `real` and `PerFluid`, the fluids' constants and the
// scheme's switches. Each kernel supplies `zero()`.
// Each function is explained beside its twin in crates/physics.

// Σ mₖbₖ.
fn covolume_share(mass: PerFluid) -> real {
    var sum: real = 0.0;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        sum += mass[k] * COVOLUME[k];
    }
    return sum;
}

fn free_volumes(mass: PerFluid, fraction: PerFluid) -> PerFluid {
    var free = fraction;
    #if HAS_COVOLUME
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            free[k] -= mass[k] * COVOLUME[k];
        }
    #endif
    return free;
}

fn free_share(mass: PerFluid) -> real {
    #if HAS_COVOLUME
        return 1.0 - covolume_share(mass);
    #else
        return 1.0;
    #endif
}

fn least_energy(mass: PerFluid) -> real {
    return free_share(mass) * GREATEST_TENSION;
}

fn energy_per_pressure(free: PerFluid) -> real {
    var sum: real = 0.0;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        sum += free[k] * ENERGY_PER_PRESSURE[k];
    }
    return sum;
}

fn energy_at_pressure(free: PerFluid, pressure: real) -> real {
    return energy_per_pressure(free) * pressure + free[0] * STIFFNESS;
}

fn pressure_at_energy(free: PerFluid, energy: real) -> real {
    return (energy - free[0] * STIFFNESS) / energy_per_pressure(free);
}

// Γρc².
fn scaled_modulus(fraction: PerFluid, pressure: real) -> real {
    return energy_at_pressure(fraction, pressure) + pressure;
}

fn sound_speed_frozen(mass: PerFluid, fraction: PerFluid, pressure: real, rho: real) -> real {
    return sqrt(scaled_modulus(fraction, pressure) / (energy_per_pressure(free_volumes(mass, fraction)) * rho));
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
    return (energy - free_volumes(mass, fraction)[0] * P_INF) / heat_capacity(mass);
}
