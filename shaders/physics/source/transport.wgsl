// Viscosity and heat conduction, by compact differences at faces.

const TAIL = 0.01;

struct Lengths {
    per_width: Pair,
    per_breadth: real,
    bend: Pair,
}

struct Diffusion {
    momentum: Pair,
    energy: real,
    hoop: Pair,
}

fn mixed(property: PerFluid, cell: Cell) -> real {
    var gases: real = 0.0;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        gases += cell.fraction[k] * property[k];
    }
    if FLUIDS == 1 || P_INF == 0.0 {
        return cell.fraction[0] * property[0] + gases;
    }
    let volume = phase_sums(cell.fraction);
    let share = clamp((volume.x - TAIL) * (1.0 / (1.0 - 2.0 * TAIL)), 0.0, 1.0);
    return 1.0 / (share / max(property[0], 1e-30) + (1.0 - share) / max(gases / volume.y, 1e-30));
}

fn in_series(both: Pair) -> real {
    let least = min(both.x, both.y);
    return 2.0 * least / (least / max(max(both.x, both.y), 1e-30) + 1.0);
}

fn temperature(cell: Cell) -> real {
    return mean_temperature(cell.mass, cell.fraction, cell.energy - 0.5 * cell.density * squared(cell.velocity));
}

fn viscous_flux(viscosity: Pair, cells: Stencil, flanks: Flanks, lengths: Lengths, rings: real, across_the_radius: bool) -> Diffusion {
    let left = cells[2].velocity;
    let right = cells[3].velocity;
    let along_left = (flanks[0][1].velocity - flanks[0][0].velocity) * (0.5 * lengths.per_breadth);
    let along_right = (flanks[1][1].velocity - flanks[1][0].velocity) * (0.5 * lengths.per_breadth);
    let ring = select(Pair(left.y, right.y), Pair(left.x, right.x), across_the_radius) * lengths.bend;
    let spreading = Pair(along_left.y, along_right.y) + ring * rings;
    let stretching = Pair(right.x - cells[1].velocity.x, cells[4].velocity.x - left.x) * (0.5 * lengths.per_width);
    let hoop = select(Pair(), viscosity * (2.0 * ring - (stretching + spreading) * (2.0 / 3.0)), across_the_radius);

    let across = (right - left) * in_series(lengths.per_width);
    let normal = (4.0 * across.x - (spreading.x + spreading.y)) * (1.0 / 3.0);
    let momentum = -in_series(viscosity) * Pair(normal, across.y + 0.5 * (along_left.x + along_right.x));
    let share = viscosity * (1.0 / max(viscosity.x + viscosity.y, 1e-30));
    let work = momentum * (left * share.x + right * share.y);
    return Diffusion(momentum, work.x + work.y, hoop);
}

fn flux_diffusive(cells: Stencil, flanks: Flanks, lengths: Lengths, rings: real, across_the_radius: bool) -> Diffusion {
    var flux: Diffusion;
    #if VISCOUS
        let viscosity = Pair(mixed(VISCOSITY, cells[2]), mixed(VISCOSITY, cells[3]));
        flux = viscous_flux(viscosity, cells, flanks, lengths, rings, across_the_radius);
    #endif
    #if CONDUCTS
        let conductivity = Pair(mixed(CONDUCTIVITY, cells[2]), mixed(CONDUCTIVITY, cells[3]));
        flux.energy += (temperature(cells[2]) - temperature(cells[3])) * (in_series(conductivity) * in_series(lengths.per_width));
    #endif
    return flux;
}

fn wall_distance(open: real) -> real {
    return max(0.5 * open - 1.0, 0.25);
}
