// Cells with other face areas, or another volume, than those of a uniform planar grid.

struct Metric {
    area: real,
    area_difference: real,
    half_g_dx: real,
    volume: real,
    inverse_radius: real,
}

struct Width {
    stretch: real,
    per_stretch: real,
    growth: real,
    shift: real,
}

fn net_flux_with_metric(lower: Flux, upper: Flux, pressure: real, metric: Metric, axis: i32) -> Flux {
    let own = along_axis(pressure, axis);
    var both = add_scaled_flux(lower, upper, 1.0);
    both.conserved.momentum = (lower.conserved.momentum - own) + (upper.conserved.momentum - own);
    return add_scaled_flux(add_scaled_flux(Flux(), net_flux(lower, upper), metric.area), both, -metric.area_difference);
}

fn side_pressure(cell: Cell, axis: i32) -> real {
    let along = abs(component(cell.velocity, axis));
    let cold = abs(cell.pressure) < cell.density * squared(cell.velocity) * 2e-6 && along > cell.sound_speed;
    return select(cell.pressure, real(0.0), cold && SINGLE);
}

fn expansion_speed(cell: Cell, metric: Metric, axis: i32) -> real {
    let outwards = component(cell.velocity, axis);
    let gamma = 1.0 / energy_per_pressure(free_volumes(cell.mass, cell.fraction)) + 1.0;
    var speed = metric.area_difference * gamma * max(outwards, 0.0);
    #if HAS_COVOLUME
        speed = max(speed, metric.area_difference * outwards * (1.0 - 1.0 / free_share(cell.mass)));
    #endif
    return speed;
}

fn radial_speed(cell: Cell, metric: Metric, axis: i32) -> real {
    return component(wave_speeds(cell), axis) * max(metric.area, 1.0) + expansion_speed(cell, metric, axis);
}

fn radial_courant(cell: Cell, metric: Metric, courant: real) -> real {
    let rest = 1.0 - 2.0 * courant * expansion_speed(cell, metric, 0);
    return courant * max(metric.area, 1.0) / max(rest, 0.01);
}
