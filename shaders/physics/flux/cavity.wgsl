// Faces beside a cavity solve the acoustic Riemann problem with the cavity's own impedance.

fn is_cavity(cell: Cell) -> bool {
    let mass = phase_sums(cell.mass).y;
    return phase_sums(cell.fraction).y > mass * LEAST_SPECIFIC_VOLUME && held_volume(mass) > NUCLEUS;
}

fn cavity_impedance(cell: Cell, closing: real) -> real {
    let per_void = cell.density / phase_sums(cell.fraction).y;
    return max(sqrt(per_void * max(cell.pressure, 1e-10) * 2.0), per_void * closing);
}

fn yield_to_cavities(states: array<Cell, 2>, left: Cell, right: Cell, cavity: vec2<bool>) -> array<Cell, 2> {
    let closing = states[0].velocity.x - states[1].velocity.x;
    let fall = states[0].pressure - states[1].pressure;
    let stiff = Sides(states[0].density * states[0].sound_speed, states[1].density * states[1].sound_speed);
    let soft = select(stiff, min(Sides(cavity_impedance(left, closing), cavity_impedance(right, closing)), stiff), cavity);
    let share = soft.yx / (soft.x + soft.y);
    let slip = fall / max(soft.x + soft.y, max(stiff.x, stiff.y));
    let stress = soft.x * soft.y / (soft.x + soft.y) * closing;
    let towards = Sides(1.0, -1.0);
    return accelerate(states, slip - towards * share * closing + (towards * stress - share.yx * fall) / stiff);
}
