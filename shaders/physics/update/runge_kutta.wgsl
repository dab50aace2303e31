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
    for (var k = 0; k < FLUIDS; k++) {
        net.fraction[k] -= fraction[k] * flux.velocity;
    }
    return net;
}

fn all_rounded(w: Conserved) -> Conserved {
    var kept = w;
    for (var k = 0; k < FLUIDS; k++) {
        kept.mass[k] = rounded(w.mass[k]);
    }
    kept.momentum = Pair(rounded(w.momentum.x), rounded(w.momentum.y));
    kept.energy = rounded(w.energy);
    kept.ratio = rounded(w.ratio);
    return kept;
}

fn stage_state(base: Conserved, carry: Conserved, increment: Conserved) -> Conserved {
    return all_rounded(plus(base, all_rounded(plus(carry, increment))));
}

fn rounding_error(base: Conserved, carry: Conserved, increment: Conserved) -> Conserved {
    let applied = minus(stage_state(base, carry, increment), base);
    return minus(all_rounded(plus(carry, increment)), all_rounded(applied));
}
