// How viscosity, conduction and surface tension limit the step, as speeds along one axis.

fn effect_speeds(cell: Cell, flare: real, per_spacing: real) -> vec3<real> {
    var speeds: vec3<real>;
    let reach = (flare + 1.0) * (2.0 * per_spacing);
    #if VISCOUS
        speeds.x = mixed(VISCOSITY, cell) * (4.0 / 3.0) / cell.density * reach;
    #endif
    #if CONDUCTS
        speeds.y = mixed(CONDUCTIVITY, cell) / heat_capacity(cell.mass) * reach;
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
