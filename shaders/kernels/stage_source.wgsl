// What surface tension, viscosity and conduction add to a stage. A face is `at` the cell before it.

// For each cell, with ghosts around them: its `Level`, then its `Curvature`.
@group(0) @binding(OWN_BINDINGS + 1) var<storage, read_write> surface: array<real>;

fn surface_slot(at: vec2<i32>) -> i32 {
    return 4 * (padded(at).y * (DIMENSIONS - 1) * (slab.size.x + 6) + padded(at).x);
}

fn per_width(at: vec2<i32>, axis: i32) -> real {
    let per_stretch = select(min(load_metric(at, axis).area, 1.0), load_width(at, axis).per_stretch, STRETCHED);
    return per_stretch * select(clock.per_spacing.x, clock.per_spacing.y, axis == 1);
}

fn load_curvature(at: vec2<i32>) -> Curvature {
    return Curvature(surface[surface_slot(at) + 2], surface[surface_slot(at) + 3]);
}

fn laplace_jump(at: vec2<i32>, axis: i32) -> real {
    var around: array<array<Curvature, 3>, 2>;
    #unroll
    for (var side = 0; side < 2; side++) {
        let own = at + side * unit(axis);
        around[side][0] = load_curvature(own);
        around[side][1] = load_curvature(own - unit(1 - axis));
        around[side][2] = load_curvature(own + unit(1 - axis));
    }
    return SURFACE_TENSION * face_curvature(around);
}

fn diffused(face: Face, cells: Stencil, transverse: Transverse, courant: Sides, at: vec2<i32>, axis: i32) -> Face {
    let next = at + unit(axis);
    var lengths = Lengths(Sides(per_width(at, axis), per_width(next, axis)), per_width(at, 1 - axis), Sides(0.0));
    #if CURVED
        lengths.inverse_radius = Sides(load_metric(at, RADIAL).inverse_radius, load_metric(next, RADIAL).inverse_radius);
    #endif
    let added = flux_diffusive(cells, transverse, lengths, RINGS, CURVED && axis == RADIAL);
    let sum = with_diffusion(cells[2], cells[3], face.flux, added, courant);
    return Face(sum.flux, face.non_conservative + NonConservative(sum.hoop, Sides(0.0)));
}
