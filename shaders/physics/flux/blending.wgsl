// The hybrid cell-midpoint and cell-node (HCS) flux, and the sensor that drops it at shocks.

const PSI = 256.0 / 175.0;
const HCS_NEAR = 37.0 / 60.0 - 75.0 * PSI / 128.0;
const HCS_MIDDLE = 25.0 * PSI / 256.0 - 2.0 / 15.0;
const HCS_FAR = 1.0 / 60.0 - 3.0 * PSI / 256.0;

const SMOOTH = select(7e-9, 1.7e-4, SINGLE);

// 2/(1 + exp 2x), with exp(x/8) as a Padé fraction that is then squared four times.
fn one_minus_tanh(x: real) -> real {
    let y = min(x, 20.0) * 0.0625;
    let square = y * y;
    let odd = ((square * (1.0 / 945.0) + 1.0 / 9.0) * square + 1.0) * y;
    let even = (square * (1.0 / 63.0) + 4.0 / 9.0) * square + 1.0;
    var ratio = Pair(even + odd, even - odd);
    #unroll
    for (var i = 0; i < 4; i++) {
        ratio *= ratio;
    }
    return 2.0 * ratio.y / (ratio.x + ratio.y);
}

fn curvature_and_size(far: Pair, near: Pair, centre: real) -> Pair {
    let inner = 16.0 * ((near.x - centre) + (near.y - centre));
    let outer = (far.x - centre) + (far.y - centre);
    return abs(Pair(inner - outer, 64.0 * centre + (inner + outer)));
}

fn roughness(u: array<real, 6>) -> real {
    let left = curvature_and_size(Pair(u[0], u[4]), Pair(u[1], u[3]), u[2]);
    let right = curvature_and_size(Pair(u[1], u[5]), Pair(u[2], u[4]), u[3]);
    return (left.x * right.y + right.x * left.y) / (2.0 * left.y * right.y + 1e-35);
}

// One minus the paper's shock sensor.
fn hcs_share(cells: Stencil) -> real {
    var densities: array<real, 6>;
    var pressures: array<real, 6>;
    #unroll
    for (var i = 0; i < 6; i++) {
        densities[i] = cells[i].density;
        pressures[i] = cells[i].pressure;
    }
    let both = roughness(densities) * roughness(pressures) * 1e6;
    var share: real = 1.0;
    if both > SMOOTH {
        share = one_minus_tanh(both * both);
    }
    return share;
}

// Adds `weight` times the excess of two cells' fluxes over twice the midpoint flux.
fn hcs(total: Flux, midpoint: Flux, a: Cell, b: Cell, weight: real) -> Flux {
    let pair = plus(flux_physical(a).conserved, flux_physical(b).conserved);
    return Flux(
        add_scaled(total.conserved, add_scaled(pair, midpoint.conserved, -2.0), weight),
        total.velocity + (a.velocity.x + b.velocity.x - 2.0 * midpoint.velocity) * weight,
        total.phases,
    );
}

fn hcs_phases(total: Phases, midpoint: Phases, a: Cell, b: Cell, weight: real) -> Phases {
    let pair = add_scaled_phases(phase_flux_physical(a), phase_flux_physical(b), 1.0);
    return add_scaled_phases(total, add_scaled_phases(pair, midpoint, -2.0), weight);
}

fn flux_blended(cells: Stencil, midpoint: Flux, share: real) -> Flux {
    var excess = hcs(Flux(), midpoint, cells[0], cells[5], HCS_FAR);
    excess = hcs(excess, midpoint, cells[1], cells[4], HCS_MIDDLE);
    excess = hcs(excess, midpoint, cells[2], cells[3], HCS_NEAR);
    var flux = Flux(add_scaled(midpoint.conserved, excess.conserved, share), midpoint.velocity, midpoint.phases);
    if !TWO_TEMPERATURES || BOUNDS_FRACTIONS {
        flux.velocity += excess.velocity * share;
    }
    #if TWO_TEMPERATURES
        if rarely(spans_two_phases(cells)) {
            var moved = hcs_phases(Phases(), midpoint.phases, cells[0], cells[5], HCS_FAR);
            moved = hcs_phases(moved, midpoint.phases, cells[1], cells[4], HCS_MIDDLE);
            moved = hcs_phases(moved, midpoint.phases, cells[2], cells[3], HCS_NEAR);
            flux.phases = add_scaled_phases(midpoint.phases, moved, share);
            flux.velocity = midpoint.velocity + excess.velocity * share;
        }
    #endif
    return flux;
}
