// What curved and hidden cells, gravity and bodies add to a stage. A face is `at` the cell before it.

fn unit(axis: i32) -> vec2<i32> {
    return vec2(1 - axis, axis);
}

fn stencil_as_seen(cells: Stencil, at: vec2<i32>, axis: i32) -> Stencil {
    var seen = cells;
    var left: Side;
    var right: Side;
    if GRAVITY {
        if select(GRAVITY_X, GRAVITY_Y, axis == 1) {
            for (var i = 0; i < 3; i++) {
                left[i] = load_metric(at - i * unit(axis), axis).drop;
                right[i] = load_metric(at + (1 + i) * unit(axis), axis).drop;
            }
            seen = weightless(seen, left, right);
        }
    }
    if BODIES {
        for (var i = 0; i < 3; i++) {
            left[i] = load_kind(at - i * unit(axis));
            right[i] = load_kind(at + (1 + i) * unit(axis));
        }
        if any(left * right == Side()) {
            seen = mirrored(seen, left, right);
        }
    }
    return seen;
}

fn flanks_as_seen(left: Cell, right: Cell, flanks: Flanks, at: vec2<i32>, axis: i32) -> Flanks {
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

fn net_shaped(below: Face, above: Face, cell: Cell, at: vec2<i32>, axis: i32) -> Flux {
    let lower = below.flux;
    let upper = above.flux;
    if !select(SHAPED_X, SHAPED_Y, axis == 1) {
        return net_flux(lower, upper);
    }
    var metric = load_metric(at, axis);
    if BODIES {
        metric = narrowed(metric, load_open(at, axis));
    }
    var net = net_flux_shaped(lower, upper, side_pressure(cell, axis), metric, axis);
    if GRAVITY {
        let gain = weight_and_work(lower, upper, cell.density, metric);
        net.carried.momentum += select(Pair(gain.x, 0.0), Pair(0.0, gain.x), axis == 1);
        net.carried.energy += gain.y;
    }
    if ASIDES {
        let gain = (below.aside.yw - above.aside.xz) * metric.area - (below.aside.yw + above.aside.xz) * metric.flare;
        net.carried.momentum += select(Pair(gain.x, 0.0), Pair(0.0, gain.x), axis == 1);
        net.carried.energy += gain.y;
    }
    return net;
}

fn wall_push(cell: Cell, at: vec2<i32>) -> Pair {
    let area = Pair(wall_area(load_metric(at, 0), load_open(at, 0)), wall_area(load_metric(at, 1), load_open(at, 1)));
    let normal = area * (clock.dt * clock.per_spacing);
    var push = normal * wall_excess(cell, normal);
    if VISCOUS {
        push -= wall_friction(cell, normal, at);
    }
    return push;
}
