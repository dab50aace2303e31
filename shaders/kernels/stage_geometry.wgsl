// What curved grids, sponge layers, gravity and bodies add to a stage. A face is `at` the cell before it.

// The stencil with the hydrostatic pressure taken out, and mirrored at a body's wall.
fn adjusted_stencil(cells: Stencil, at: Index, axis: i32) -> Stencil {
    var adjusted = cells;
    var left: Triple;
    var right: Triple;
    #if GRAVITY
        if index_along(GRAVITY_ALONG, axis) == 1 {
            #unroll
            for (var i = 0; i < 3; i++) {
                left[i] = load_metric(at - i * unit(axis), axis).half_g_dx;
                right[i] = load_metric(at + (1 + i) * unit(axis), axis).half_g_dx;
            }
            adjusted = hydrostatic_stencil(adjusted, left, right);
        }
    #endif
    #if BODIES
        #unroll
        for (var i = 0; i < 3; i++) {
            left[i] = load_kind(at - i * unit(axis));
            right[i] = load_kind(at + (1 + i) * unit(axis));
        }
        if any(left * right == Triple(0.0)) {
            adjusted = mirrored_stencil(adjusted, left, right);
        }
    #endif
    return adjusted;
}

fn adjusted_neighbours(left: Cell, right: Cell, neighbours: Neighbours, at: Index, axis: i32) -> Neighbours {
    let next = at + unit(axis);
    let across = unit(1 - axis);
    let kinds = vec4(load_kind(at - across), load_kind(at + across), load_kind(next - across), load_kind(next + across));
    return mirrored_neighbours(left, right, Sides(load_kind(at), load_kind(next)), neighbours, kinds);
}

fn courants_curved(left: Cell, right: Cell, at: Index, axis: i32) -> Sides {
    if axis != RADIAL {
        return Sides(courant(axis));
    }
    return Sides(
        radial_courant(left, load_metric(at, RADIAL), courant(RADIAL)),
        radial_courant(right, load_metric(at + unit(RADIAL), RADIAL), courant(RADIAL)),
    );
}

fn load_cut_metric(at: Index, axis: i32) -> Metric {
    #if BODIES
        return cut_metric(load_metric(at, axis), load_open(at, axis));
    #else
        return load_metric(at, axis);
    #endif
}

fn wall_impulse_at(cell: Cell, at: Index) -> Vector {
    let dt_per_dx = clock.dt * clock.per_spacing;
    return wall_impulse(cell, load_metric(at, 0), load_metric(at, 1), load_open(at, 0), load_open(at, 1), dt_per_dx, clock.per_spacing * load_per_stretch(at));
}
