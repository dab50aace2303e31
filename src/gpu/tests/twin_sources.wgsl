// The WGSL side of twin_sources.rs: the same calls, in the same order.

fn put_sources(cells: Stencil, transverse: Transverse, courant: real) {
    let left = cells[2];
    put(logarithm(left.mass[1]));
    put(exp_minus_one(left.velocity.x * 0.005));

    put_curvatures(cells);
    let rest = subtract_laplace_pressure(cells, 1e7);
    #unroll
    for (var i = 0; i < 6; i++) {
        put(rest[i].pressure);
    }
    put_pair(capillary_terms(cells, 1e7).xy);
    put_pair(capillary_terms(cells, 1e7).zw);

    let added = flux_diffusive(cells, transverse, Lengths(Pair(2.0, 3.0), vector(4.0, 4.0, 5.0), Pair(0.5, 0.25)), 2.0, true);
    put_vector(added.momentum);
    put(added.energy);
    let sum = with_diffusion(left, cells[3], flux_hllc(left, cells[3]), added, Sides(courant));
    put_flux(sum.flux);
    put_pair(sum.hoop);
    var thin = left;
    thin.mass = scaled(conserved(left), 1e-9).mass;
    thin.density *= 1e-9;
    put_pair(effect_speeds(thin, 0.5, 7.0).xy);
    let speeds = effect_speeds(left, 0.5, 7.0);
    put_pair(speeds.xy);
    put_pair(Pair(speeds.z, limiting_speed(left.sound_speed, speeds)));

    var w = conserved(left);
    w.ratio = 1.5;
    put_pair(imbalance(w, 0.0));
    let after = after_phase_change(Compensated(w, Conserved())).base;
    put_pair(Pair(after.mass[0], after.energy));

    put(select(real(0.0), real(1.0), near_a_surface(Pair(left.velocity.x, cells[3].velocity.x) * 0.01)));
    put(wall_distance(left.fraction[0] * 4.0));
}

var<private> levels: array<Level, 125>;

fn level_at(offset: Index) -> Level {
    return levels[number_in(Index(5), offset + 2)];
}

fn put_curvatures(cells: Stencil) {
    let metric = PatchMetric(vector(2.0, 3.0, 2.5), vector(0.125, -0.0625, 0.03125), Triple(0.5, 0.4, 0.3), select(1.0, 0.0, THREE_AXES));
    var given: array<Level, 6>;
    var ones: array<real, 6>;
    #unroll
    for (var i = 0; i < 6; i++) {
        given[i] = level(cells[i]);
        ones[i] = density(cells[i].mass) / cells[i].density;
    }
    for (var cell = 0; cell < count_in(Index(5)); cell++) {
        levels[cell] = given[((cell % 5) * (cell / 5 % 5) + cell % 5 + cell / 5 % 5 + cell / 25) % 6];
    }
    var whole_openings: PatchOpenings;
    var openings: PatchOpenings;
    #unroll
    for (var cell = 0; cell < 9; cell++) {
        whole_openings[cell / 3][cell % 3] = vec4<real>(1.0);
        openings[cell / 3][cell % 3] = select(vec4<real>(1.0), vec4<real>(1.0, 0.75, 1.0, 0.5), BODIES);
    }
    #if BODIES
        levels[5].liquid = ABSENT;
    #endif
    let cut = curvature(openings, metric);
    let shift = cells[2].sound_speed / (cells[2].sound_speed + cells[3].sound_speed) * 3.0;
    for (var cell = 0; cell < count_in(Index(5)); cell++) {
        let j = real(cell % 5 - 2);
        let i = real(cell / 5 % 5 - 2);
        let k = real(cell / 25 - 2);
        let depth = select(0.0, k * (2.75 + 0.125 * (i - j + k)), THREE_AXES);
        let logit = (shift + (2.9 * j - 3.0 * i + 0.25 * i * j + depth)) * ones[(cell % 5 + 2 * (cell / 5 % 5) + 3 * (cell / 25)) % 6];
        levels[cell] = Level(logit, 1.0 / (exp_minus_one(-logit) + 2.0));
    }
    let whole = curvature(whole_openings, metric);
    put_pair(Pair(cut.value, cut.weight));
    put_pair(Pair(whole.value, whole.weight));
    #if THREE_AXES
        let left = Around(cut, whole, whole, cut, whole, cut, cut, whole, cut);
        put(face_curvature(array(left, Around(cut, whole, cut, cut, whole, whole, cut, whole, cut))));
    #else
        put(face_curvature(array(Around(cut, whole, whole), Around(cut, whole, cut))));
    #endif
}

#if COHESION
fn put_cohesion(cell: Cell) {
    var w: Conserved;
    let unit = cell.velocity * 0.00025 + 0.5;
    let whole = cell.fraction[0] + cell.fraction[1];
    w.mass[0] = whole * UNLOADED_DENSITY;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        w.mass[k] = SEED * (unit.x * unit.x) * (unit.x * unit.x);
    }
    var fraction: PerFluid;
    fraction[0] = 1.0;
    w.energy = energy_at_pressure(free_volumes(w.mass, fraction), (0.5 - 3.0 * unit.y) * TENSILE_STRENGTH) * whole;
    w.ratio = 1.5;
    let relaxed = cell_from_conserved(w, 0.0);
    put_cell(relaxed);
    put(real(is_held(relaxed.mass, relaxed.fraction)));
    put_pair(Pair(least_pressure(relaxed), liquid_tension(relaxed)));
    var cavity = cell;
    cavity.mass = w.mass;
    let marked = vec2(is_cavity(cavity), cell.velocity.y > 0.0);
    let yielded = yield_to_cavities(array(cell, relaxed), cavity, relaxed, vec2(true, marked.y));
    put(real(marked.x));
    put_pair(Pair(yielded[0].velocity.x, yielded[1].velocity.x));
    let broken = after_breakage(Compensated(w, Conserved()));
    put_conserved(broken.base);
    let boiled = after_phase_change(broken).base;
    put_pair(Pair(broken.base.ratio, boiled.mass[RELEASED] - broken.base.mass[RELEASED]));
}
#endif
