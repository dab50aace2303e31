// Viscosity and heat conduction, by compact differences at faces.

const TAIL = 0.01;

struct Lengths {
    per_width: Sides,
    per_transverse_width: Vector,
    inverse_radius: Sides,
}

struct Diffusion {
    momentum: Vector,
    energy: real,
    hoop: Sides,
}

fn mixture_property(property: PerFluid, cell: Cell) -> real {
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

// In a gas near a vacuum, a coefficient over its capacity is bounded by a multiple of cΔx.
fn bounded(coefficient: real, capacity: real, cell: Cell) -> real {
    let in_proportion = coefficient * min(cell.density * RAREFACTION_PER_DENSITY, 1.0);
    return min(coefficient, max(in_proportion, capacity * cell.sound_speed * RAREFACTION_LENGTH));
}

fn viscosity(cell: Cell) -> real {
    return bounded(mixture_property(VISCOSITY, cell), cell.density, cell);
}

fn conductivity(cell: Cell) -> real {
    return bounded(mixture_property(CONDUCTIVITY, cell), heat_capacity(cell.mass), cell);
}

fn in_series(both: Sides) -> real {
    let least = min(both.x, both.y);
    return 2.0 * least / (least / max(max(both.x, both.y), 1e-30) + 1.0);
}

fn temperature(cell: Cell) -> real {
    return mean_temperature(cell.mass, cell.fraction, cell.energy - 0.5 * cell.density * squared(cell.velocity));
}

fn viscous_flux(mu: Sides, cells: Stencil, transverse: Transverse, lengths: Lengths, rings: real, normal_is_radial: bool) -> Diffusion {
    let left = cells[2].velocity;
    let right = cells[3].velocity;
    let hoop_strain = select(Pair(left.y, right.y), Pair(left.x, right.x), normal_is_radial) * lengths.inverse_radius;
    var dilatation = hoop_strain * rings;
    var du_ds: Vector;
    #unroll
    for (var t = 1; t < AXES; t++) {
        let beside = transverse[t - 1];
        let along_left = (beside[0][1].velocity - beside[0][0].velocity) * (0.5 * lengths.per_transverse_width[t]);
        let along_right = (beside[1][1].velocity - beside[1][0].velocity) * (0.5 * lengths.per_transverse_width[t]);
        dilatation += Pair(along_left[t], along_right[t]);
        du_ds[t] = 0.5 * (along_left.x + along_right.x);
    }
    let stretching = Pair(right.x - cells[1].velocity.x, cells[4].velocity.x - left.x) * (0.5 * lengths.per_width);
    let hoop = select(Pair(0.0), mu * (2.0 * hoop_strain - (stretching + dilatation) * (2.0 / 3.0)), normal_is_radial);

    let across = (right - left) * in_series(lengths.per_width);
    var strain = across + du_ds;
    strain.x = (4.0 * across.x - (dilatation.x + dilatation.y)) * (1.0 / 3.0);
    let momentum = -in_series(mu) * strain;
    let share = mu * (1.0 / max(mu.x + mu.y, 1e-30));
    let work = momentum * (left * share.x + right * share.y);
    return Diffusion(momentum, sum_axes(work), hoop);
}

fn flux_diffusive(cells: Stencil, transverse: Transverse, lengths: Lengths, rings: real, normal_is_radial: bool) -> Diffusion {
    var flux: Diffusion;
    #if VISCOUS
        let mu = Sides(viscosity(cells[2]), viscosity(cells[3]));
        flux = viscous_flux(mu, cells, transverse, lengths, rings, normal_is_radial);
    #endif
    #if CONDUCTS
        let k = Sides(conductivity(cells[2]), conductivity(cells[3]));
        flux.energy += (temperature(cells[2]) - temperature(cells[3])) * (in_series(k) * in_series(lengths.per_width));
    #endif
    return flux;
}

struct Diffused {
    flux: Flux,
    hoop: Sides,
}

fn with_diffusion(left: Cell, right: Cell, flux: Flux, added: Diffusion, courant: Sides) -> Diffused {
    let theta = theta_for_diffusion(left, right, flux, added.momentum, added.energy, added.hoop, courant);
    var sum = flux;
    sum.conserved.momentum += theta * added.momentum;
    sum.conserved.energy += theta * added.energy;
    return Diffused(sum, theta * added.hoop);
}

fn wall_distance(open: real) -> real {
    return max(0.5 * open - 1.0, 0.25);
}
