// The numerical schlieren field, |∇ρ|/ρ.

fn schlieren(centre: real, along_x: Sides, along_y: Sides, per_spacing: Vector) -> real {
    let difference = Pair(along_x.y - along_x.x, along_y.y - along_y.x);
    return sqrt(squared(difference * (0.5 / centre) * per_spacing));
}

// A value, negated if the cell is nearly all of the first fluid.
fn marked(value: real, first_mass: real, rho: real) -> real {
    return select(value, -value, first_mass > 0.999 * rho);
}
