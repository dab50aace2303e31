// What curved grids, sponge layers, gravity and bodies add to a stage. A face is `at` the cell before it.

fn unit(axis: i32) -> vec2<i32> {
    return vec2(1 - axis, axis);
}

// The stencil with the hydrostatic pressure taken out, and mirrored at a body's wall.
fn adjusted_stencil(cells: Stencil, at: vec2<i32>, axis: i32) -> Stencil {
    var adjusted = cells;
    var left: Side;
    var right: Side;
    #if GRAVITY
        if select(GRAVITY_X, GRAVITY_Y, axis == 1) {
            #unroll
            for (var i = 0; i < 3; i++) {
                left[i] = load_metric(at - i * unit(axis), axis).drop;
                right[i] = load_metric(at + (1 + i) * unit(axis), axis).drop;
            }
            adjusted = weightless(adjusted, left, right);
        }
    #endif
    #if BODIES
        #unroll
        for (var i = 0; i < 3; i++) {
            left[i] = load_kind(at - i * unit(axis));
            right[i] = load_kind(at + (1 + i) * unit(axis));
        }
        if any(left * right == Side()) {
            adjusted = mirrored(adjusted, left, right);
        }
    #endif
    return adjusted;
}

fn adjusted_flanks(left: Cell, right: Cell, flanks: Flanks, at: vec2<i32>, axis: i32) -> Flanks {
    let next = at + unit(axis);
    let across = unit(1 - axis);
    let kinds = vec4(load_kind(at - across), load_kind(at + across), load_kind(next - across), load_kind(next + across));
    return mirrored_flanks(left, right, Pair(load_kind(at), load_kind(next)), flanks, kinds);
}

fn courants_curved(left: Cell, right: Cell, at: vec2<i32>, axis: i32) -> Pair {
    if axis != RADIAL {
        return Pair(courant(axis));
    }
    return Pair(
        radial_courant(left, load_metric(at, RADIAL), courant(RADIAL)),
        radial_courant(right, load_metric(at + unit(RADIAL), RADIAL), courant(RADIAL)),
    );
}

fn net_with_metrics(below: Face, above: Face, cell: Cell, at: vec2<i32>, axis: i32) -> Flux {
    let lower = below.flux;
    let upper = above.flux;
    if !select(HAS_METRICS_X, HAS_METRICS_Y, axis == 1) {
        return net_flux(lower, upper);
    }
    var metric = load_metric(at, axis);
    #if BODIES
        metric = narrowed(metric, load_open(at, axis));
    #endif
    var net = net_flux_shaped(lower, upper, side_pressure(cell, axis), metric, axis);
    #if GRAVITY
        let gain = weight_and_work(lower, upper, cell.density, metric);
        net.carried.momentum += select(Pair(gain.x, 0.0), Pair(0.0, gain.x), axis == 1);
        net.carried.energy += gain.y;
    #endif
    #if NON_CONSERVATIVE
        let from_below = below.non_conservative.yw;
        let from_above = above.non_conservative.xz;
        let terms = (from_below - from_above) * metric.area - (from_below + from_above) * metric.flare;
        net.carried.momentum += select(Pair(terms.x, 0.0), Pair(0.0, terms.x), axis == 1);
        net.carried.energy += terms.y;
    #endif
    return net;
}

fn wall_push(cell: Cell, at: vec2<i32>) -> Pair {
    let area = Pair(wall_area(load_metric(at, 0), load_open(at, 0)), wall_area(load_metric(at, 1), load_open(at, 1)));
    let normal = area * (clock.dt * clock.per_spacing);
    var push = normal * wall_excess(cell, normal);
    #if VISCOUS
        push -= wall_friction(cell, normal, at);
    #endif
    return push;
}
