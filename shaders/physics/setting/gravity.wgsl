// Gravity, balanced so that a hydrostatic fluid stays at rest.

const LEAST_SHARE = 1e-3;

// Three of these, from a face outwards.
alias Side = vec3<real>;

fn least_pressure(pressure: real) -> real {
    return min((pressure + LEAST_ENERGY) * LEAST_SHARE - LEAST_ENERGY, pressure);
}

fn weightless(cells: Stencil, drop_left: Side, drop_right: Side) -> Stencil {
    var lightened = cells;
    var head: Pair;
    #unroll
    for (var i = 0; i < 3; i++) {
        let half = Pair(cells[2 - i].density * drop_left[i], -cells[3 + i].density * drop_right[i]);
        let pressure = Pair(cells[2 - i].pressure, cells[3 + i].pressure);
        let at_face = max(pressure + (head + half), Pair(least_pressure(pressure.x), least_pressure(pressure.y)));
        lightened[2 - i].pressure = at_face.x;
        lightened[3 + i].pressure = at_face.y;
        head += 2.0 * half;
    }
    return lightened;
}

fn weight_and_work(lower: Flux, upper: Flux, own_density: real, metric: Metric) -> Pair {
    let mass = Pair(density(lower.carried.mass), density(upper.carried.mass));
    let flow = (mass.y + mass.x) * metric.area + (mass.y - mass.x) * metric.flare;
    return Pair(2.0 * own_density * metric.area, flow) * metric.drop;
}
