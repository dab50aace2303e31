// Gravity, balanced so that a hydrostatic fluid stays at rest.

const LEAST_SHARE = 1e-3;
const PURE_LIQUID = 0.999;

// Three of these, from a face outwards.
alias Triple = vec3<real>;

fn least_pressure(cell: Cell) -> real {
    var tension: real = GREATEST_TENSION;
    #if COHESION
        tension = select(tension, OVERLOAD * TENSILE_STRENGTH, cell.fraction[0] > PURE_LIQUID);
    #endif
    return min((cell.pressure + tension) * LEAST_SHARE - tension, cell.pressure);
}

fn hydrostatic_stencil(cells: Stencil, half_g_dx_left: Triple, half_g_dx_right: Triple) -> Stencil {
    var extrapolated = cells;
    var head: Pair;
    #unroll
    for (var i = 0; i < 3; i++) {
        let half = Pair(cells[2 - i].density * half_g_dx_left[i], -cells[3 + i].density * half_g_dx_right[i]);
        let pressure = Pair(cells[2 - i].pressure, cells[3 + i].pressure);
        let at_face = max(pressure + (head + half), Pair(least_pressure(cells[2 - i]), least_pressure(cells[3 + i])));
        extrapolated[2 - i].pressure = at_face.x;
        extrapolated[3 + i].pressure = at_face.y;
        head += 2.0 * half;
    }
    return extrapolated;
}

fn weight_and_work(lower: Flux, upper: Flux, own_density: real, metric: Metric) -> Pair {
    let mass = Pair(density(lower.conserved.mass), density(upper.conserved.mass));
    let flow = (mass.y + mass.x) * metric.area + (mass.y - mass.x) * metric.area_difference;
    return Pair(2.0 * own_density * metric.area, flow) * metric.half_g_dx;
}
