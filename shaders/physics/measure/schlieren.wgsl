// The numerical schlieren field, |∇ρ|/ρ.

fn density_gradient(centre: real, before: Vector, after: Vector, per_spacing: Vector) -> Vector {
    return (after - before) * (0.5 / centre) * per_spacing;
}

fn schlieren(centre: real, before: Vector, after: Vector, per_spacing: Vector) -> real {
    return sqrt(squared(density_gradient(centre, before, after, per_spacing)));
}

// A value, negated if the cell is nearly all of the first fluid.
fn marked(value: real, first_mass: real, rho: real) -> real {
    return select(value, -value, first_mass > 0.999 * rho);
}
