// A cure for the carbuncle: HLL on the faces that cut through a strong shock.

fn jump_and_modulus(a: Cell, b: Cell) -> Pair {
    let speeds = Pair(a.sound_speed, b.sound_speed);
    let moduli = Pair(a.density, b.density) * speeds * speeds;
    return Pair(abs(a.pressure - b.pressure), min(moduli.x, moduli.y));
}

fn across_a_shock(neighbours: Neighbours) -> bool {
    let left = jump_and_modulus(neighbours[0][0], neighbours[0][1]);
    let right = jump_and_modulus(neighbours[1][0], neighbours[1][1]);
    return (left.x > left.y) | (right.x > right.y);
}

fn hll_share(neighbours: Neighbours) -> real {
    let left = jump_and_modulus(neighbours[0][0], neighbours[0][1]);
    let right = jump_and_modulus(neighbours[1][0], neighbours[1][1]);
    return min(max(max(left.x / left.y, right.x / right.y) - 1.0, 0.0), 1.0);
}

fn flux_hll(left: Cell, right: Cell) -> Flux {
    let speeds = outer_speeds(left, right);
    let s_left = min(speeds.x, 0.0);
    let s_right = max(speeds.y, 0.0);
    let width = 1.0 / (s_right - s_left);
    let weight = Pair(s_right, -s_left) * width;
    var transported = scaled(minus(conserved(right), conserved(left)), s_left * s_right * width);
    transported = add_scaled(transported, flux_physical(left).conserved, weight.x);
    transported = add_scaled(transported, flux_physical(right).conserved, weight.y);
    let flow = Pair(left.velocity.x, right.velocity.x) * weight;
    var moved: Phases;
    #if TWO_TEMPERATURES
        let diffusion = s_left * s_right * width;
        moved = add_scaled_phases(moved, phases(left.mass, left.fraction, left.pressure), flow.x - diffusion);
        moved = add_scaled_phases(moved, phases(right.mass, right.fraction, right.pressure), flow.y + diffusion);
    #endif
    return Flux(transported, flow.x + flow.y, moved);
}
