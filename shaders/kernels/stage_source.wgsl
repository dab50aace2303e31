// What surface tension, viscosity and conduction add to a stage. A face is `at` the cell before it.

// For each cell, with ghosts around them: its `Level`, then its `Curvature`.
@group(0) @binding(OWN_BINDINGS + 1) var<storage, read_write> surface: array<real>;

fn surface_slot(at: Index) -> i32 {
    return 4 * padded_number(at);
}

fn per_width(at: Index, axis: i32) -> real {
    let per_stretch = select(min(load_metric(at, axis).area, 1.0), load_width(at, axis).per_stretch, STRETCHED);
    return per_stretch * component(clock.per_spacing, axis);
}

fn per_widths(at: Index) -> Vector {
    var found: Vector;
    #unroll
    for (var axis = 0; axis < AXES; axis++) {
        found[axis] = per_width(at, axis);
    }
    return found;
}

fn load_curvature(at: Index) -> Curvature {
    return Curvature(surface[surface_slot(at) + 2], surface[surface_slot(at) + 3]);
}

fn laplace_jump(at: Index, axis: i32) -> real {
    var around: array<Around, 2>;
    #unroll
    for (var side = 0; side < 2; side++) {
        // In the order 0, −1, 1 along each tangent.
        #unroll
        for (var far = 0; far < AXES + AXES - 3; far++) {
            let own = at + side * unit(axis) + select(2 * far - 3, 0, far == 0) * unit(turned_axis(2, axis));
            around[side][3 * far] = load_curvature(own);
            around[side][3 * far + 1] = load_curvature(own - unit(turned_axis(1, axis)));
            around[side][3 * far + 2] = load_curvature(own + unit(turned_axis(1, axis)));
        }
    }
    return SURFACE_TENSION * face_curvature(around);
}

fn diffused(face: Face, cells: Stencil, transverse: Transverse, courant: Sides, at: Index, axis: i32) -> Face {
    let next = at + unit(axis);
    var lengths = Lengths(Sides(per_width(at, axis), per_width(next, axis)), turned(per_widths(at), axis), Sides(0.0));
    #if CURVED
        lengths.inverse_radius = Sides(load_metric(at, RADIAL).inverse_radius, load_metric(next, RADIAL).inverse_radius);
    #endif
    let added = flux_diffusive(cells, transverse, lengths, RINGS, CURVED && axis == RADIAL);
    let sum = with_diffusion(cells[2], cells[3], face.flux, added, courant);
    return Face(sum.flux, face.non_conservative + NonConservative(sum.hoop, Sides(0.0)));
}
