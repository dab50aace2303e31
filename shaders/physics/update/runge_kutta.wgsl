// Strong-stability-preserving Runge–Kutta stages in increment form.

fn add_scaled_flux(total: Flux, term: Flux, factor: real) -> Flux {
    return Flux(
        add_scaled(total.conserved, term.conserved, factor),
        total.velocity + term.velocity * factor,
        add_scaled_phases(total.phases, term.phases, factor),
    );
}

fn net_flux(lower: Flux, upper: Flux) -> Flux {
    return add_scaled_flux(lower, upper, -1.0);
}

fn net_inflow(flux: Flux, fraction: PerFluid) -> Conserved {
    var net = flux.conserved;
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
    #unroll
    for (var i = 0; i < AXES; i++) {
        kept.momentum[i] = rounded(w.momentum[i]);
    }
    kept.energy = rounded(w.energy);
    kept.ratio = rounded(w.ratio);
    return kept;
}

fn with_compensation(compensation: Conserved, change: Conserved) -> Conserved {
    return all_rounded(plus(compensation, change));
}

fn without_compensation(increment: Conserved, compensation: Conserved) -> Conserved {
    return all_rounded(minus(increment, compensation));
}

// A state, and what rounding left out of it.
struct Compensated {
    base: Conserved,
    compensation: Conserved,
}

fn two_sum(base: Conserved, increment: Conserved) -> Compensated {
    let state = all_rounded(plus(base, increment));
    return Compensated(state, minus(increment, all_rounded(minus(state, base))));
}

fn magnitude(change: Conserved) -> real {
    var size = sum_axes(abs(change.momentum)) + abs(change.energy);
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
