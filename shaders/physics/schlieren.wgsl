// The numerical schlieren field, |∇ρ|/ρ.

fn schlieren(centre: real, along_x: Pair, along_y: Pair, per_spacing: Pair) -> real {
    let difference = Pair(along_x.y - along_x.x, along_y.y - along_y.x);
    return sqrt(squared(difference * (0.5 / centre) * per_spacing));
}
