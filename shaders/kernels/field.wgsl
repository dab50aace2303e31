// A field's value in one cell, for pictures. On the host this is `value_at` and src/solver/gradient.rs.

// A phase that fills less of a cell shows the mean temperature in place of its own.
const SHOWN_TRACE = 1e-3;

// The cell that a gradient takes for the neighbour before (0) or after (1) another along an axis. At a side
// or beside a body, that is the cell itself.
fn beside(at: vec2<i32>, axis: i32, end: i32) -> vec2<i32> {
    let offset = vec2(1 - axis, axis) * (2 * end - 1);
    let beyond = select(slab.neighbours.xz, slab.neighbours.yw, end == 1);
    var found = select(at + offset, beyond, (at + offset == slab.size) | (at + offset == vec2(-1)));
    #if BODIES
        found = select(found, at, load_kind(at + offset) == SOLID || load_kind(at) == SOLID);
    #endif
    return found;
}

fn density_at(at: vec2<i32>) -> real {
    return density(load_base(at).mass);
}

fn schlieren_at(at: vec2<i32>) -> real {
    let along_x = Pair(density_at(beside(at, 0, 0)), density_at(beside(at, 0, 1)));
    let along_y = Pair(density_at(beside(at, 1, 0)), density_at(beside(at, 1, 1)));
    let mass = load_base(at).mass;
    let value = schlieren(density(mass), along_x, along_y, clock.per_spacing * load_per_stretch(at));
    return marked(value, mass[0], density(mass));
}

// The slope along an axis of the velocity across it.
fn shear(at: vec2<i32>, axis: i32) -> real {
    var change: real = 0.0;
    var gap: real = 0.0;
    #unroll
    for (var end = 0; end < 2; end++) {
        let other = beside(at, axis, end);
        let w = load_base(other);
        change += real(2 * end - 1) * select(w.momentum.y, w.momentum.x, axis == 1) / density(w.mass);
        let stretch = load_width(at + vec2(1 - axis, axis) * (2 * end - 1), axis).stretch;
        gap += select(real(0.0), 0.5 * (stretch + load_width(at, axis).stretch), any(other != at));
    }
    return change / max(gap, 1.0) * select(clock.per_spacing.x, clock.per_spacing.y, axis == 1);
}

fn holds_its_gas(mass: PerFluid, fraction: PerFluid) -> bool {
    #if COHESION
        return is_held(mass, fraction);
    #else
        return false;
    #endif
}

fn sound_speed_wood(mass: PerFluid, state: Thermodynamics) -> real {
    let free = free_volumes(mass, state.fraction);
    let is_alone = FLUIDS == 1 || holds_its_gas(mass, state.fraction);
    var compressibility: real = 0.0;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let per_gamma = ENERGY_PER_PRESSURE[k] / (ENERGY_PER_PRESSURE[k] + 1.0);
        if k == 0 || !is_alone {
            compressibility += free[k] * per_gamma / (state.pressure + select(real(0.0), real(P_INF), k == 0));
        }
    }
    let has_sound = state.pressure + select(real(0.0), real(P_INF), is_alone) > 0.0;
    return select(real(0.0), sqrt(1.0 / (density(mass) * compressibility)), has_sound);
}

// That of the model's equilibrium.
fn sound_speed_shown(w: Conserved, state: Thermodynamics) -> real {
    if holds_its_gas(w.mass, state.fraction) {
        return sound_speed_wood(w.mass, state);
    }
    #if TWO_TEMPERATURES
        let volume = less_covolumes(phase_sums(state.fraction), w.mass);
        let each = volume * by_phase(w.mass, CV) / (by_phase(w.mass, CP) * ByPhase(state.pressure + P_INF, state.pressure));
        return sqrt(1.0 / (density(w.mass) * (each.x + each.y)));
    #else
        var relaxed = state;
        if STORES_FRACTIONS && FLUIDS > 1 {
            relaxed = relax_free(w, internal_energy(w), energy_surplus(w, 0.0));
            relaxed.fraction = with_covolumes(w.mass, relaxed.fraction);
        }
        return sound_speed_relaxed(w.mass, relaxed, density(w.mass));
    #endif
}

fn phase_temperature(mass: PerFluid, state: Thermodynamics, phase: i32) -> real {
    let volume = phase_sums(state.fraction);
    let are_apart = (TWO_TEMPERATURES || STORES_FRACTIONS) && FLUIDS > 1 && P_INF > 0.0;
    if !are_apart || select(volume.x, volume.y, phase == 1) < SHOWN_TRACE || holds_its_gas(mass, state.fraction) {
        return state.temperature;
    }
    let own = phase_temperatures(mass, state.fraction, state.pressure);
    return select(own.x, own.y, phase == 1);
}

fn is_solid(at: vec2<i32>) -> bool {
    #if BODIES
        return load_kind(at) == SOLID;
    #else
        return false;
    #endif
}

// `FIELD` counts as `field_number` in src/gpu/shaders.rs does.
fn field_at(at: vec2<i32>) -> real {
    let w = load_base(at);
    let state = thermodynamics(w, load_surplus_compensation(at));
    let velocity = w.momentum / density(w.mass) + Vector(clock.frame_velocity, 0.0);
    var value: real;
    switch FIELD {
        case 0: { value = density(w.mass); }
        case 1: { value = state.pressure; }
        case 2: { value = state.temperature; }
        case 3: { value = select(velocity.x, velocity.y, FIELD_INDEX == 1); }
        case 4: { value = sound_speed_shown(w, state); }
        case 5: { value = sound_speed_frozen(w.mass, state.fraction, state.pressure, density(w.mass)); }
        case 6: { value = state.fraction[FIELD_INDEX % FLUIDS] / density(state.fraction); }
        case 7: { value = w.mass[FIELD_INDEX % FLUIDS]; }
        case 8: { value = phase_temperature(w.mass, state, FIELD_INDEX); }
        case 9: { value = sqrt(squared(velocity)); }
        case 10: { value = sound_speed_wood(w.mass, state); }
        case 11: { value = select(abs(schlieren_at(at)), schlieren_at(at), USES_TABLE == 1); }
        case 12: { value = sqrt(squared(velocity)) / sound_speed_shown(w, state); }
        case 13: { value = shear(at, 0) - shear(at, 1); }
        default: { value = real(is_solid(at)); }
    }
    return value;
}
