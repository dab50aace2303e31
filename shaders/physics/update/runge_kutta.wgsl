// Strong-stability-preserving Runge–Kutta stages in increment form.

fn net_inflow(lower: Flux, upper: Flux, fraction: PerFluid) -> Conserved {
    var net = minus(lower.carried, upper.carried);
    for (var k = 0; k < FLUIDS; k++) {
        net.fraction[k] += fraction[k] * (upper.velocity - lower.velocity);
    }
    return net;
}

// Shader compilers turn (a + b) − a into b, which would erase the carry. They cannot see through
// bits flipped by a `zero` that is only known at run time.
fn rounded(value: real, zero: u32) -> real {
    if SINGLE {
        return real(bitcast<f32>(bitcast<u32>(f32(value)) ^ zero));
    }
    return value;
}

fn all_rounded(w: Conserved, zero: u32) -> Conserved {
    var kept = w;
    for (var k = 0; k < FLUIDS; k++) {
        kept.mass[k] = rounded(w.mass[k], zero);
    }
    kept.momentum = Pair(rounded(w.momentum.x, zero), rounded(w.momentum.y, zero));
    kept.energy = rounded(w.energy, zero);
    return kept;
}

fn stage_state(base: Conserved, carry: Conserved, increment: Conserved, zero: u32) -> Conserved {
    return all_rounded(plus(base, all_rounded(plus(carry, increment), zero)), zero);
}

fn rounding_error(base: Conserved, carry: Conserved, increment: Conserved, zero: u32) -> Conserved {
    let applied = minus(stage_state(base, carry, increment, zero), base);
    return minus(all_rounded(plus(carry, increment), zero), all_rounded(applied, zero));
}
