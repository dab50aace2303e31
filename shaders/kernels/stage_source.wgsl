// What surface tension, viscosity and conduction add to a stage. A face is `at` the cell before it.

// For each cell, with ghosts around them: its `Level`, then its curvature.
@group(0) @binding(OWN_BINDINGS + 1) var<storage, read_write> surface: array<real>;

fn surface_slot(at: vec2<i32>) -> i32 {
    return 3 * (padded(at).y * (DIMENSIONS - 1) * (slab.size.x + 6) + padded(at).x);
}

fn per_width(at: vec2<i32>, axis: i32) -> real {
    return min(load_metric(at, axis).area, 1.0) * select(clock.per_spacing.x, clock.per_spacing.y, axis == 1);
}

fn laplace_jump(cells: Stencil, flanks: Flanks, at: vec2<i32>, axis: i32) -> real {
    var found: array<Side, 2>;
    #unroll
    for (var side = 0; side < 2; side++) {
        let own = at + side * unit(axis);
        let across = unit(1 - axis);
        found[side] = Side(surface[surface_slot(own) + 2], surface[surface_slot(own - across) + 2], surface[surface_slot(own + across) + 2]);
    }
    return SURFACE_TENSION * face_curvature(cells[2], cells[3], flanks, found[0], found[1]);
}

fn without_laplace_pressure(cells: Stencil, jump: real) -> Stencil {
    let parts = laplace_parts(cells, jump);
    var balanced = cells;
    #unroll
    for (var i = 0; i < 6; i++) {
        balanced[i].pressure -= parts[i];
    }
    return balanced;
}

fn capillary_terms(cells: Stencil, jump: real) -> vec4<real> {
    let parts = laplace_parts(cells, jump);
    let push = Pair(parts[2], parts[3]);
    return vec4(push, push * Pair(cells[2].velocity.x, cells[3].velocity.x));
}

fn diffused(face: Face, cells: Stencil, flanks: Flanks, courant: Pair, at: vec2<i32>, axis: i32) -> Face {
    let next = at + unit(axis);
    var lengths = Lengths(Pair(per_width(at, axis), per_width(next, axis)), per_width(at, 1 - axis), Pair());
    #if CURVED
        lengths.bend = Pair(load_metric(at, RADIAL).bend, load_metric(next, RADIAL).bend);
    #endif
    let added = flux_diffusive(cells, flanks, lengths, RINGS, CURVED && axis == RADIAL);
    let share = safe_addition(cells[2], cells[3], face.flux, added.momentum, added.energy, added.hoop, courant);
    var sum = face;
    sum.flux.carried.momentum += share * added.momentum;
    sum.flux.carried.energy += share * added.energy;
    sum.non_conservative += vec4(share * added.hoop, Pair());
    return sum;
}

// The momentum that a cut cell loses to its wall, whose area times Δt/V is `normal`.
fn wall_friction(cell: Cell, normal: Pair, at: vec2<i32>) -> Pair {
    let open = load_open(at, 0) + load_open(at, 1);
    let dt_per_length = sqrt(squared(normal * clock.per_spacing)) / wall_distance(open.x + open.y);
    return cell.velocity * (mixed(VISCOSITY, cell) * dt_per_length);
}
