// The conserved variables and the set of admissible states.

struct Conserved {
    mass: PerFluid,
    momentum: Vector,
    energy: real,
    fraction: PerFluid,
    ratio: real,
}

// Shader compilers turn (a + b) − a into b, which would erase a rounding error. They cannot
// see through bits flipped by the kernel's `zero()`, which is only known at run time.
fn rounded(value: real) -> real {
    #if SINGLE
        return real(bitcast<f32>(bitcast<u32>(f32(value)) ^ zero()));
    #else
        return value;
    #endif
}

// `value > least`, and false for NaN. A compiler may assume that no float is NaN, so the bits are asked too.
fn exceeds(value: real, least: real) -> bool {
    return (value > least) & ((bitcast<u32>(f32(value)) & 0x7fffffffu) <= 0x7f800000u);
}

// total + factor·term.
fn add_scaled(total: Conserved, term: Conserved, factor: real) -> Conserved {
    var sum = total;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        sum.mass[k] += term.mass[k] * factor;
        sum.fraction[k] += term.fraction[k] * factor;
    }
    sum.momentum += term.momentum * factor;
    sum.energy += term.energy * factor;
    sum.ratio += term.ratio * factor;
    return sum;
}

fn scaled(term: Conserved, factor: real) -> Conserved {
    return add_scaled(Conserved(), term, factor);
}

fn plus(a: Conserved, b: Conserved) -> Conserved {
    return add_scaled(a, b, 1.0);
}

fn minus(a: Conserved, b: Conserved) -> Conserved {
    return add_scaled(a, b, -1.0);
}

fn density(mass: PerFluid) -> real {
    var sum = mass[0];
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        sum += mass[k];
    }
    return sum;
}

fn internal_energy(w: Conserved) -> real {
    let velocity = w.momentum * (1.0 / density(w.mass));
    return w.energy - 0.5 * sum_axes(velocity * w.momentum);
}

fn energy_exceeds(w: Conserved, lowest: real) -> bool {
    return density(w.mass) * (w.energy - lowest) > 0.5 * squared(w.momentum);
}

fn admissible(w: Conserved) -> bool {
    var largest: f32 = 1e30;
    var rounding: real = 1e-15;
    #if SINGLE
        largest = 1e18;
        rounding = 5e-7;
    #endif
    // Compared as bits, because a compiler may assume that no float is NaN.
    let size = density(w.mass) + sum_axes(abs(w.momentum)) + w.energy;
    var valid = bitcast<u32>(f32(size)) < bitcast<u32>(largest);
    valid &= energy_exceeds(w, abs(w.energy) * rounding + least_energy(w.mass));
    #if HAS_COVOLUME
        valid &= free_share(w.mass) > rounding;
    #endif
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        valid &= w.mass[k] > 0.0;
        #if STORES_FRACTIONS
            valid &= w.fraction[k] > 0.0;
        #endif
    }
    #if TWO_TEMPERATURES
        valid &= bitcast<u32>(f32(w.ratio)) - 1u < bitcast<u32>(largest);
    #endif
    #if STORES_FRACTIONS
        let free = free_volumes(w.mass, w.fraction);
        let pressure = pressure_at_energy(free, internal_energy(w));
        valid &= scaled_modulus(w.fraction, pressure) > 0.0 && energy_per_pressure(free) > 0.0;
    #endif
    return valid;
}
