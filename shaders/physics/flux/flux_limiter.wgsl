// Pulls a high-order flux towards first order as far as the next state needs to be admissible.

const ENERGY_FLOOR = 1e-8;
const RELATIVE_FLOOR = 1e-5;
const HARD_SWITCH = 0.1;

alias Halves = array<Conserved, 2>;

// The paper's W± = W ± 2λ(G − F).
fn half_cell(cell: Cell, flux: Flux, reach: real) -> Conserved {
    var own = flux_physical(cell).carried;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        own.fraction[k] = cell.fraction[k] * flux.velocity;
    }
    return add_scaled(conserved(cell), minus(flux.carried, own), reach);
}

fn half_cells(left: Cell, right: Cell, flux: Flux, courant: Pair) -> Halves {
    return Halves(half_cell(left, flux, -2.0 * courant.x), half_cell(right, flux, 2.0 * courant.y));
}

fn floor_for(absolute: real, size: real) -> real {
    return select(absolute, max(size * RELATIVE_FLOOR, absolute), SINGLE);
}

fn near_a_floor(left: Cell, right: Cell, bold: Halves) -> bool {
    let energy = floor_for(ENERGY_FLOOR, 4.0 * (left.energy + right.energy)) + LEAST_ENERGY;
    var clear = energy_exceeds(bold[0], energy) & energy_exceeds(bold[1], energy);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let mass = floor_for(TRACE_FLOOR, 4.0 * (left.mass[k] + right.mass[k]));
        clear &= min(bold[0].mass[k], bold[1].mass[k]) > mass;
        #if BOUNDS_FRACTIONS
            clear &= min(bold[0].fraction[k], bold[1].fraction[k]) > TRACE_FLOOR;
        #endif
    }
    return !clear;
}

fn theta_for_traces(safe: Halves, bold: Halves, share: real) -> real {
    var theta: real = 1.0;
    #unroll
    for (var side = 0; side < 2; side++) {
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            let mass = safe[side].mass[k];
            let lowest = min(floor_for(TRACE_FLOOR, mass) * share, mass);
            theta = min(theta, safe_share(mass, bold[side].mass[k], lowest));
            #if BOUNDS_FRACTIONS
                let fraction = safe[side].fraction[k];
                let least = min(fraction, TRACE_FLOOR * share);
                theta = min(theta, safe_share(fraction, bold[side].fraction[k], least));
            #endif
        }
    }
    return theta;
}

fn theta_for_energy(safe: Halves, bold: Halves, share: real) -> real {
    var theta: real = 1.0;
    #unroll
    for (var side = 0; side < 2; side++) {
        let energy = internal_energy(safe[side]);
        let lowest = min(floor_for(ENERGY_FLOOR, safe[side].energy) * share + LEAST_ENERGY, energy);
        theta = min(theta, safe_share(energy, internal_energy(bold[side]), lowest));
    }
    return theta;
}

fn safe_addition(left: Cell, right: Cell, flux: Flux, momentum: Pair, energy: real, hoop: Pair, courant: Pair) -> real {
    let safe = half_cells(left, right, flux, courant);
    let reach = courant * Pair(-2.0, 2.0);
    var bold = safe;
    #unroll
    for (var side = 0; side < 2; side++) {
        bold[side].momentum += (momentum + Pair(hoop[side], 0.0)) * reach[side];
        bold[side].energy += energy * reach[side];
    }
    return theta_for_energy(safe, bold, 1.0);
}

fn limit_flux(left: Cell, right: Cell, high: Flux, courant: Pair) -> Flux {
    var bold = half_cells(left, right, high, courant);
    if !near_a_floor(left, right, bold) {
        return high;
    }
    let low = flux_hllc(left, right);
    let safe = half_cells(left, right, low, courant);

    var theta = theta_for_traces(safe, bold, 1.0);
    bold = half_cells(left, right, between(low, high, theta), courant);
    theta *= theta_for_energy(safe, bold, 1.0);

    // The hard switch: where rounding has undone the limiting, use first order.
    bold = half_cells(left, right, between(low, high, theta), courant);
    let check = theta_for_traces(safe, bold, HARD_SWITCH);
    if min(check, theta_for_energy(safe, bold, HARD_SWITCH)) < 1.0 {
        theta = 0.0;
    }
    return between(low, high, theta);
}
