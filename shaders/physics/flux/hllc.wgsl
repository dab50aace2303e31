// The HLLC Riemann solver, with the wave speeds of Einfeldt and Batten as in the paper.

fn outrun_compression(left: Cell, right: Cell, speeds: Sides) -> Sides {
    let impedance = left.density * left.sound_speed + right.density * right.sound_speed;
    let rise = right.pressure - left.pressure;
    let stress = (left.velocity.x - right.velocity.x) * impedance + max(Sides(rise, -rise), Sides(0.0));
    let per_speed = Sides(free_share(left.mass), free_share(right.mass)) * impedance;
    let needed = stress / per_speed;
    let faster = Sides(min(speeds.x, left.velocity.x - needed.x), max(speeds.y, right.velocity.x + needed.y));
    return select(speeds, faster, stress > Sides(left.sound_speed, right.sound_speed) * per_speed);
}

fn outer_speeds(left: Cell, right: Cell) -> Sides {
    let u_sum = left.velocity.x + right.velocity.x;
    let c_sum = left.sound_speed + right.sound_speed;
    let speeds = Sides(
        min(0.5 * (u_sum - c_sum), left.velocity.x - left.sound_speed),
        max(0.5 * (u_sum + c_sum), right.velocity.x + right.sound_speed),
    );
    #if HAS_COVOLUME
        return outrun_compression(left, right, speeds);
    #else
        return speeds;
    #endif
}

fn flux_hllc(left: Cell, right: Cell) -> Flux {
    let u_left = left.velocity.x;
    let u_right = right.velocity.x;
    let speeds = outer_speeds(left, right);
    let s_left = speeds.x;
    let s_right = speeds.y;
    let swept_left = left.density * (s_left - u_left);
    let swept_right = right.density * (s_right - u_right);
    let s_star = ((right.pressure - left.pressure) + (swept_left * u_left - swept_right * u_right))
        / (swept_left - swept_right);

    let from_right = s_star < 0.0;
    let velocity = select(left.velocity, right.velocity, from_right);
    let pressure = select(left.pressure, right.pressure, from_right);
    let wave = select(s_left, s_right, from_right);
    let swept = select(swept_left, swept_right, from_right);
    let subsonic = select(s_left, -s_right, from_right) < 0.0;

    // The physical flux of the state on the face: the star state, or else the upwind one.
    let speed = select(velocity.x, s_star, subsonic);
    let velocity_jump = speed - velocity.x;
    let rate = speed / (wave - speed);
    let volume_flux = rate * (wave - velocity.x);
    let mass_flux = rate * swept;
    let p_star = swept * velocity_jump + pressure;
    let work = rate * velocity_jump * (swept * speed + pressure) + p_star * speed;

    var transported: Conserved;
    var mass: PerFluid;
    var fraction: PerFluid;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        mass[k] = select(left.mass[k], right.mass[k], from_right);
        transported.mass[k] = mass[k] * volume_flux;
        fraction[k] = select(left.fraction[k], right.fraction[k], from_right);
        transported.fraction[k] = fraction[k] * s_star;
    }
    transported.momentum = mass_flux * velocity;
    transported.momentum.x = mass_flux * speed + p_star;
    transported.energy = select(left.energy, right.energy, from_right) * volume_flux + work;
    #if !TWO_TEMPERATURES
        return Flux(transported, s_star, Phases());
    #else
        let upwind = phases(mass, fraction, pressure);
        let energy = upwind.energy * volume_flux + upwind.volume * (rate * velocity_jump * (pressure + p_star) * 0.5);
        return Flux(transported, speed, Phases(upwind.volume * speed, energy));
    #endif
}
