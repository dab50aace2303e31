// Pulls a high-order flux towards first order as far as the next state needs to be admissible.

const ENERGY_FLOOR = 1e-8;
const RELATIVE_FLOOR = 1e-5;
const FREE_FLOOR = 0.25;
const HARD_SWITCH = 0.1;

alias Halves = array<Conserved, 2>;

// The paper's W± = W ± 2λ(G − F).
fn half_cell(cell: Cell, flux: Flux, twice_courant: real) -> Conserved {
    var own = flux_physical(cell).conserved;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        own.fraction[k] = cell.fraction[k] * flux.velocity;
    }
    return add_scaled(conserved(cell), minus(flux.conserved, own), twice_courant);
}

fn half_cells(left: Cell, right: Cell, flux: Flux, courant: Sides) -> Halves {
    return Halves(half_cell(left, flux, -2.0 * courant.x), half_cell(right, flux, 2.0 * courant.y));
}

fn floor_for(absolute: real, size: real) -> real {
    return select(absolute, max(size * RELATIVE_FLOOR, absolute), SINGLE);
}

fn near_a_floor(left: Cell, right: Cell, trial: Halves) -> bool {
    let energy = floor_for(ENERGY_FLOOR, 4.0 * (left.energy + right.energy));
    var clear = energy_exceeds(trial[0], energy + least_energy(trial[0].mass));
    clear &= energy_exceeds(trial[1], energy + least_energy(trial[1].mass));
    #if HAS_COVOLUME
        let free = min(free_share(left.mass), free_share(right.mass)) * FREE_FLOOR;
        clear &= min(free_share(trial[0].mass), free_share(trial[1].mass)) > free;
    #endif
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let mass = floor_for(TRACE_FLOOR, 4.0 * (left.mass[k] + right.mass[k]));
        clear &= min(trial[0].mass[k], trial[1].mass[k]) > mass;
        #if BOUNDS_FRACTIONS
            clear &= min(trial[0].fraction[k], trial[1].fraction[k]) > TRACE_FLOOR;
        #endif
    }
    return !clear;
}

fn theta_for_traces(fallback: Halves, trial: Halves, share: real) -> real {
    var theta: real = 1.0;
    #unroll
    for (var side = 0; side < 2; side++) {
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            let mass = fallback[side].mass[k];
            let lowest = min(floor_for(TRACE_FLOOR, mass) * share, mass);
            theta = min(theta, theta_for_floor(mass, trial[side].mass[k], lowest));
            #if BOUNDS_FRACTIONS
                let fraction = fallback[side].fraction[k];
                let least = min(fraction, TRACE_FLOOR * share);
                theta = min(theta, theta_for_floor(fraction, trial[side].fraction[k], least));
            #endif
        }
        #if HAS_COVOLUME
            let free = free_share(fallback[side].mass);
            theta = min(theta, theta_for_floor(free, free_share(trial[side].mass), min(free * (FREE_FLOOR * share), free)));
        #endif
    }
    return theta;
}

fn theta_for_energy(fallback: Halves, trial: Halves, share: real) -> real {
    var theta: real = 1.0;
    #unroll
    for (var side = 0; side < 2; side++) {
        let energy = internal_energy(fallback[side]);
        let least = least_energy(fallback[side].mass);
        let lowest = min(floor_for(ENERGY_FLOOR, fallback[side].energy) * share + least, energy);
        let reached = internal_energy(trial[side]) + (least - least_energy(trial[side].mass));
        theta = min(theta, theta_for_floor(energy, reached, lowest));
    }
    return theta;
}

fn theta_for_diffusion(left: Cell, right: Cell, flux: Flux, momentum: Vector, energy: real, hoop: Sides, courant: Sides) -> real {
    let fallback = half_cells(left, right, flux, courant);
    let twice_courant = courant * Pair(-2.0, 2.0);
    var trial = fallback;
    #unroll
    for (var side = 0; side < 2; side++) {
        trial[side].momentum += (momentum + along_axis(hoop[side], 0)) * twice_courant[side];
        trial[side].energy += energy * twice_courant[side];
    }
    return theta_for_energy(fallback, trial, 1.0);
}

fn limit_flux(left: Cell, right: Cell, high: Flux, courant: Sides) -> Flux {
    var trial = half_cells(left, right, high, courant);
    if !rarely(near_a_floor(left, right, trial)) {
        return high;
    }
    let low = flux_hllc(left, right);
    let fallback = half_cells(left, right, low, courant);

    var theta = theta_for_traces(fallback, trial, 1.0);
    trial = half_cells(left, right, between(low, high, theta), courant);
    theta *= theta_for_energy(fallback, trial, 1.0);

    // The hard switch: where rounding has undone the limiting, use first order.
    trial = half_cells(left, right, between(low, high, theta), courant);
    let check = theta_for_traces(fallback, trial, HARD_SWITCH);
    if min(check, theta_for_energy(fallback, trial, HARD_SWITCH)) < 1.0 {
        theta = 0.0;
    }
    return between(low, high, theta);
}
