// One cell's Runge–Kutta stage: what it gains from its faces and walls, and its next state.

struct Gain {
    conserved: Conserved,
    phases: Phases,
    activity: real,
}

struct Updated {
    increment: Conserved,
    state: Compensated,
    activity: real,
}

// All that a face gives its two cells.
struct Face {
    flux: Flux,
    non_conservative: NonConservative,
}

fn net_flux_with_sources(lower: Face, upper: Face, cell: Cell, metric: Metric, axis: i32) -> Flux {
    var net = net_flux_with_metric(lower.flux, upper.flux, side_pressure(cell, axis), metric, axis);
    #if GRAVITY
        let gain = weight_and_work(lower.flux, upper.flux, cell.density, metric);
        net.conserved.momentum += along_axis(gain.x, axis);
        net.conserved.energy += gain.y;
    #endif
    #if NON_CONSERVATIVE
        let from_below = lower.non_conservative.yw;
        let from_above = upper.non_conservative.xz;
        let terms = (from_below - from_above) * metric.area - (from_below + from_above) * metric.area_difference;
        net.conserved.momentum += along_axis(terms.x, axis);
        net.conserved.energy += terms.y;
    #endif
    return net;
}

fn add_inflow(gain: Gain, net: Flux, cell: Cell, dt_per_dx: real) -> Gain {
    let inflow = net_inflow(net, cell.fraction);
    var sum = Gain(add_scaled(gain.conserved, inflow, dt_per_dx), gain.phases, gain.activity + magnitude(inflow));
    #if TWO_TEMPERATURES
        sum.phases = add_scaled_phases(gain.phases, phase_inflow(net, cell), dt_per_dx);
        sum.activity += phase_magnitude(phase_inflow(net, cell));
    #endif
    return sum;
}

fn wall_impulse(cell: Cell, along_x: Metric, along_y: Metric, open_x: Sides, open_y: Sides, dt_per_dx: Vector, per_width: Vector) -> Vector {
    let normal = Vector(wall_area(along_x, open_x), wall_area(along_y, open_y)) * dt_per_dx;
    var impulse = normal * wall_excess(cell, normal);
    #if VISCOUS
        let open = open_x + open_y;
        let dt_per_length = sqrt(squared(normal * per_width)) / wall_distance(open.x + open.y);
        impulse -= cell.velocity * (viscosity(cell) * dt_per_length);
    #endif
    return impulse;
}

fn updated(start: Compensated, now: Cell, before: Conserved, gain: Gain, weight: real, is_last: bool) -> Updated {
    var change = scaled(gain.conserved, weight);
    #if TWO_TEMPERATURES
        change.ratio = before.ratio;
        if needs_ratio(now, gain.phases) {
            let cell = cell_from_conserved(start.base, surplus_compensation(start.compensation));
            change.ratio = ratio_increment(cell, now, start.base.ratio, before, change, gain.phases, weight);
        }
    #endif
    let total = with_compensation(start.compensation, change);
    var next = Updated(total, two_sum(start.base, total), gain.activity + magnitude(change));
    #if SINGLE
        if is_last {
            next.activity += magnitude(without_compensation(next.state.compensation, start.compensation));
        }
    #endif
    return next;
}
