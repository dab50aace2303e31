// Keeps an interpolated state admissible, so that the Riemann solver can take it.

const TRACE_FLOOR = 1e-10;
const MODULUS_FLOOR = 1e-9;
const LEAST_FREE = 0.1;

fn interpolated(cell: Cell, slope: Primitive) -> Primitive {
    var v: Primitive;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        v.mass[k] = cell.mass[k] + 0.5 * slope.mass[k];
        v.fraction[k] = cell.fraction[k] + 0.5 * slope.fraction[k];
    }
    v.velocity = cell.velocity + 0.5 * slope.velocity;
    v.pressure = cell.pressure + 0.5 * slope.pressure;
    return v;
}

// Scales the fluids, each at its own density, so that they fill the volume again.
fn filled(cell: Cell, face: Primitive) -> Primitive {
    var v = face;
    if EVERY_FRACTION {
        var volumes: Pair;
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            volumes += Pair(cell.fraction[k], face.fraction[k]);
        }
        let scale = volumes.x / volumes.y;
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            v.mass[k] *= scale;
            v.fraction[k] *= scale;
        }
    }
    return v;
}

// The share θ of the way from `low` to `high` that stays at or above `lowest`.
fn theta_for_floor(low: real, high: real, lowest: real) -> real {
    return select(real(1.0), (low - lowest) / (low - high), high < lowest);
}

// Lifts partial densities and volume fractions to their floors at fixed velocity and pressure or,
// as published, at fixed momentum and energy.
fn lift_to_floors(cell: Cell, slope: Primitive) -> Primitive {
    let high = interpolated(cell, slope);
    var theta: real = 1.0;
    if !EVERY_FRACTION {
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            let lowest = min(cell.fraction[k], TRACE_FLOOR);
            theta = min(theta, theta_for_floor(cell.fraction[k], high.fraction[k], lowest));
        }
    }

    var v = high;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        v.mass[k] = max(high.mass[k], min(cell.mass[k], TRACE_FLOOR));
        let fraction = cell.fraction[k] + 0.5 * theta * slope.fraction[k];
        v.fraction[k] = max(fraction, min(cell.fraction[k], TRACE_FLOOR));
    }
    #if !AS_PUBLISHED
        return v;
    #endif

    var added: PerFluid;
    var shifted: PerFluid;
    var bound: real = 0.0;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        added[k] = v.mass[k] - high.mass[k];
        shifted[k] = 0.5 * (theta - 1.0) * slope.fraction[k];
        bound += added[k] * Q[k];
    }
    bound += energy_at_pressure(free_volumes(added, shifted), high.pressure);
    let added_share = density(added) / density(v.mass);
    let freed_kinetic = density(high.mass) * added_share * squared(high.velocity) * 0.5;
    v.velocity -= high.velocity * added_share;
    v.pressure += (freed_kinetic - bound) / energy_per_pressure(free_volumes(v.mass, v.fraction));
    return v;
}

fn limit_interpolation(cell: Cell, slope: Primitive) -> Primitive {
    var v = interpolated(cell, slope);
    var least = min(v.mass[0], v.fraction[0]);
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        least = min(least, min(v.mass[k], v.fraction[k]));
    }
    if least < TRACE_FLOOR {
        v = lift_to_floors(cell, slope);
    }
    return hard_switch(cell, filled(cell, v));
}

// A face's state if it has a real sound speed, and else that of its cell.
fn hard_switch(cell: Cell, face: Primitive) -> Primitive {
    let per_pressure = energy_per_pressure(free_volumes(face.mass, face.fraction));
    var valid = exceeds(scaled_modulus(face.fraction, face.pressure), per_pressure * MODULUS_FLOOR);
    #if HAS_COVOLUME
        valid &= per_pressure > energy_per_pressure(free_volumes(cell.mass, cell.fraction)) * LEAST_FREE;
        valid &= free_share(face.mass) > 0.0;
    #endif
    var v = face;
    if !valid {
        v = Primitive(cell.mass, cell.fraction, cell.velocity, cell.pressure);
    }
    return v;
}
