// A field's value in one cell, for pictures. On the host this is `value_at` and src/solver/gradient.rs.

// A phase that fills less of a cell shows the mean temperature in place of its own.
const SHOWN_TRACE = 1e-3;

// The cell that a gradient takes for the neighbour before (0) or after (1) another along an axis. At a side
// or beside a body, that is the cell itself.
fn beside(at: Index, axis: i32, end: i32) -> Index {
    let offset = unit(axis) * (2 * end - 1);
    let beyond = select(slab.before, slab.after, end == 1);
    let leaves = (AXIS_NUMBERS == Index(axis)) & ((at + offset == slab.size) | (at + offset == Index(-1)));
    var found = select(at + offset, beyond, leaves);
    #if BODIES
        found = select(found, at, load_kind(at + offset) == SOLID || load_kind(at) == SOLID);
    #endif
    return found;
}

fn density_at(at: Index) -> real {
    return density(load_base(at).mass);
}

// Those before (0) or after (1) a cell along each axis.
fn densities_beside(at: Index, end: i32) -> Vector {
    var found: Vector;
    #unroll
    for (var axis = 0; axis < AXES; axis++) {
        found[axis] = density_at(beside(at, axis, end));
    }
    return found;
}

fn density_gradient_at(at: Index) -> Vector {
    return density_gradient(density_at(at), densities_beside(at, 0), densities_beside(at, 1), clock.per_spacing * load_per_stretch(at));
}

fn schlieren_at(at: Index) -> real {
    let mass = load_base(at).mass;
    let value = schlieren(density(mass), densities_beside(at, 0), densities_beside(at, 1), clock.per_spacing * load_per_stretch(at));
    return marked(value, mass[0], density(mass));
}

// The slope along an axis of the velocity along another.
fn shear(at: Index, axis: i32, across: i32) -> real {
    var change: real = 0.0;
    var gap: real = 0.0;
    #unroll
    for (var end = 0; end < 2; end++) {
        let other = beside(at, axis, end);
        let w = load_base(other);
        change += real(2 * end - 1) * component(w.momentum, across) / density(w.mass);
        let stretch = load_width(at + unit(axis) * (2 * end - 1), axis).stretch;
        gap += select(real(0.0), 0.5 * (stretch + load_width(at, axis).stretch), any(other != at));
    }
    return change / max(gap, 1.0) * component(clock.per_spacing, axis);
}

fn vorticity_along(at: Index, axis: i32) -> real {
    let first = (axis + 1) % 3;
    let second = (axis + 2) % 3;
    return shear(at, first, second) - shear(at, second, first);
}

// In 3D, its size.
fn vorticity_at(at: Index) -> real {
    #if THREE_AXES
        return sqrt(squared(Vector(vorticity_along(at, 0), vorticity_along(at, 1), vorticity_along(at, 2))));
    #else
        return vorticity_along(at, 2);
    #endif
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

fn is_solid(at: Index) -> bool {
    #if BODIES
        return load_kind(at) == SOLID;
    #else
        return false;
    #endif
}

// `FIELD` counts as `field_number` in src/gpu/shaders.rs does.
const SOLID_FIELD = 14;
const SURFACE_FIELD = 16;
fn field_at(at: Index) -> real {
    let w = load_base(at);
    let state = thermodynamics(w, load_surplus_compensation(at));
    let velocity = w.momentum / density(w.mass) + along_axis(clock.frame_velocity, 0);
    var value: real;
    switch FIELD {
        case 0: { value = density(w.mass); }
        case 1: { value = state.pressure; }
        case 2: { value = state.temperature; }
        case 3: { value = component(velocity, FIELD_INDEX); }
        case 4: { value = sound_speed_shown(w, state); }
        case 5: { value = sound_speed_frozen(w.mass, state.fraction, state.pressure, density(w.mass)); }
        case 6: { value = state.fraction[FIELD_INDEX % FLUIDS] / density(state.fraction); }
        case 7: { value = w.mass[FIELD_INDEX % FLUIDS]; }
        case 8: { value = phase_temperature(w.mass, state, FIELD_INDEX); }
        case 9: { value = sqrt(squared(velocity)); }
        case 10: { value = sound_speed_wood(w.mass, state); }
        case 11: { value = select(abs(schlieren_at(at)), schlieren_at(at), USES_TABLE == 1); }
        case 12: { value = sqrt(squared(velocity)) / sound_speed_shown(w, state); }
        case 13: { value = vorticity_at(at); }
        case 15: { value = vorticity_along(at, FIELD_INDEX); }
        default: { value = real(is_solid(at)); }
    }
    return value;
}
