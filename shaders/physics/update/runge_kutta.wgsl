// Strong-stability-preserving Runge–Kutta stages in increment form.

fn add_scaled_flux(total: Flux, term: Flux, factor: real) -> Flux {
    return Flux(
        add_scaled(total.carried, term.carried, factor),
        total.velocity + term.velocity * factor,
        add_scaled_phases(total.phases, term.phases, factor),
    );
}

fn net_flux(lower: Flux, upper: Flux) -> Flux {
    return add_scaled_flux(lower, upper, -1.0);
}

fn net_inflow(flux: Flux, fraction: PerFluid) -> Conserved {
    var net = flux.carried;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        net.fraction[k] -= fraction[k] * flux.velocity;
    }
    return net;
}

fn all_rounded(w: Conserved) -> Conserved {
    var kept = w;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        kept.mass[k] = rounded(w.mass[k]);
    }
    kept.momentum = Pair(rounded(w.momentum.x), rounded(w.momentum.y));
    kept.energy = rounded(w.energy);
    kept.ratio = rounded(w.ratio);
    return kept;
}

fn owing(carry: Conserved, increment: Conserved) -> Conserved {
    return all_rounded(plus(carry, increment));
}

fn beyond_carry(owed: Conserved, carry: Conserved) -> Conserved {
    return all_rounded(minus(owed, carry));
}

// A state, and what rounding left out of it.
struct Split {
    base: Conserved,
    carry: Conserved,
}

fn paid(base: Conserved, owed: Conserved) -> Split {
    let state = all_rounded(plus(base, owed));
    return Split(state, minus(owed, all_rounded(minus(state, base))));
}

fn magnitude(change: Conserved) -> real {
    var size = abs(change.momentum.x) + abs(change.momentum.y) + abs(change.energy);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        size += abs(change.mass[k]);
        #if STORES_FRACTIONS
            size += abs(change.fraction[k]);
        #endif
    }
    #if TWO_TEMPERATURES
        size += abs(change.ratio);
    #endif
    return size;
}

fn phase_magnitude(change: Phases) -> real {
    let size = abs(change.volume) + abs(change.energy);
    return size.x + size.y;
}
