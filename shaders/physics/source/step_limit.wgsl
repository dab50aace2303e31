// How viscosity, conduction and surface tension limit the step, as speeds along one axis.

fn effect_speeds(cell: Cell, area_difference: real, per_spacing: real) -> vec3<real> {
    var speeds: vec3<real>;
    let per_length = (area_difference + 1.0) * (2.0 * per_spacing);
    #if VISCOUS
        speeds.x = viscosity(cell) * (4.0 / 3.0) / cell.density * per_length;
    #endif
    #if CONDUCTS
        speeds.y = conductivity(cell) / heat_capacity(cell.mass) * per_length;
    #endif
    #if CAPILLARY
        let square = cell.fraction[0] / cell.density * (1.5707963267948966 * SURFACE_TENSION * per_spacing);
        speeds.z = select(real(0.0), sqrt(square), cell.fraction[0] > 0.1);
    #endif
    return speeds;
}

fn limiting_speed(wave: real, effects: vec3<real>) -> real {
    return max(wave, effects.z) + max(effects.x, effects.y);
}
