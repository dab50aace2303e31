// The WGSL side of twin_geometry.rs: the same calls, in the same order.

fn put_geometry(cells: Stencil, transverse: Transverse, courant: real) {
    let left = cells[2];
    let metric = Metric(1.25, 0.5, 300.0, 1.0, 2.0);
    let lower = flux_physical(left);
    let upper = flux_physical(cells[3]);
    put_flux(net_flux_with_metric(lower, upper, left.pressure, metric, 1));
    var thin = left;
    thin.pressure *= 1e-4;
    put(side_pressure(thin, 1));
    put(radial_speed(left, metric, 1));
    put(radial_courant(left, metric, 0.25 * courant));
    put_pair(Pair(signal_speed(left, metric, 0, false, 7.0), signal_speed(left, metric, 1, true, 7.0)));
    let at_face = hydrostatic_stencil(cells, Triple(100.0, 0.0, -50.0), Triple(200.0, 300.0, 400.0));
    #unroll
    for (var i = 0; i < 6; i++) {
        put(at_face[i].pressure);
    }
    put_pair(weight_and_work(lower, upper, left.density, metric));
    var frames: array<Conserved, 4>;
    #unroll
    for (var i = 0; i < 4; i++) {
        frames[i] = conserved(cells[i]);
        frames[i].ratio = 1.0;
    }
    let back = minus(frames[1], frames[0]);
    put_conserved(since_frame(frames[1], back, minus(frames[2], frames[1]), minus(frames[3], frames[2]), 0.375));
    // The velocity along x picks the condition.
    let condition = select(select(VELOCITY, PRESSURE, left.velocity.x < 500.0), RESERVOIR, left.velocity.x < 0.0);
    let at_side = side_state(Side(condition, 1, -1.0, 30.0), left, cells[3]);
    put_pair(Pair(at_side.pressure, at_side.outflow));

    let below = Face(lower, terms_of(cells[0], cells[1]));
    put_flux(net_flux_with_sources(below, Face(upper, terms_of(cells[4], cells[5])), left, metric, 1));
    put_update(cells, courant);
    #if !THREE_AXES
        put_bodies(cells, transverse, metric);
    #endif
}

fn put_bodies(cells: Stencil, transverse: Transverse, metric: Metric) {
    let left = cells[2];
    let open = Pair(0.25, 0.75);
    let narrow = cut_metric(metric, open);
    put_pair(Pair(narrow.area, narrow.area_difference));
    put_pair(Pair(narrow.half_g_dx, narrow.volume));
    put_pair(Pair(wall_area(metric, open), wall_excess(left, vector(-0.5, 0.25, 0.0))));
    var kinds: array<real, 6>;
    #unroll
    for (var i = 0; i < 6; i++) {
        let along = cells[i].velocity.y;
        kinds[i] = select(select(real(CUT), real(WHOLE), along < 500.0), real(SOLID), along < -500.0);
    }
    let seen = mirrored_stencil(cells, Triple(kinds[2], kinds[1], kinds[0]), Triple(kinds[3], kinds[4], kinds[5]));
    #unroll
    for (var i = 0; i < 6; i++) {
        put_cell(seen[i]);
    }
    let across = vec4(kinds[0], kinds[4], kinds[5], kinds[1]);
    let beside = mirrored_neighbours(left, cells[3], Pair(kinds[2], kinds[3]), transverse[0], across);
    #unroll
    for (var i = 0; i < 4; i++) {
        put_pair(Pair(beside[i / 2][i % 2].pressure, beside[i / 2][i % 2].velocity.y));
    }
    put_pair(wall_impulse(left, metric, metric, open, Sides(1.0, 0.625), Vector(0.5, 0.25), Vector(2.0, 3.0)));
}

fn terms_of(left: Cell, right: Cell) -> NonConservative {
    return NonConservative(left.pressure, right.pressure, 100.0 * left.energy, 100.0 * right.energy);
}

fn put_update(cells: Stencil, courant: real) {
    var base = conserved(cells[2]);
    base.ratio = 1.5;
    let start = Compensated(base, scaled(base, 4e-8));
    let now = cell_from_conserved(base, start.compensation.energy);
    let net = net_flux(flux_hllc(cells[1], cells[2]), flux_hllc(cells[2], cells[3]));
    let gain = add_inflow(Gain(), net, cells[2], 0.5 * courant);
    put(gain.activity);
    let next = updated(start, now, Conserved(), gain, 0.5, false);
    put_conserved(next.increment);
    put_conserved(next.state.base);
    put_pair(Pair(next.state.base.ratio, next.activity));
}
