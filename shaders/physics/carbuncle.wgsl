// An optional cure for the carbuncle: HLL on the faces that cut through a strong shock.

fn hll_share(a: Cell, b: Cell) -> real {
    let modulus = min(a.density * a.sound_speed * a.sound_speed, b.density * b.sound_speed * b.sound_speed);
    return min(max(abs(a.pressure - b.pressure) / modulus - 1.0, 0.0), 1.0);
}

fn flux_hll(left: Cell, right: Cell) -> Flux {
    let speeds = outer_speeds(left, right);
    let s_left = min(speeds.x, 0.0);
    let s_right = max(speeds.y, 0.0);
    let width = 1.0 / (s_right - s_left);
    var flux = between(flux_physical(left), flux_physical(right), -s_left * width);
    let jump = minus(conserved(right), conserved(left));
    flux.carried = add_scaled(flux.carried, jump, s_left * s_right * width);
    return flux;
}
