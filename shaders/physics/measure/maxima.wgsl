// What one cell adds to the maxima from which the next step is sized.

fn signal_speed(cell: Cell, metric: Metric, axis: i32, is_radial: bool, per_spacing: real) -> real {
    var speed = component(wave_speeds(cell), axis);
    if is_radial {
        speed = radial_speed(cell, metric, axis);
    }
    #if ACTS_AT_FACES
        speed = limiting_speed(speed, effect_speeds(cell, metric.area_difference, per_spacing));
    #endif
    return speed;
}

fn liquid_tension(cell: Cell) -> real {
    return select(real(-1e38), -cell.pressure, cell.fraction[0] > 0.99);
}
