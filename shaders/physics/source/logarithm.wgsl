// The logarithm and its inverse, which WGSL's f64 does not have.

// `x` is the rest, and `y` the twos taken from it.
fn halved(parts: Pair, factor: real, power: real) -> Pair {
    return select(parts, Pair(parts.x * (1.0 / factor), parts.y + power), parts.x > factor * 0.7071067811865476);
}

fn logarithm(value: real) -> real {
    let x = clamp(value, 1e-36, 1e36);
    var parts = halved(Pair(max(x, 1.0 / x), 0.0), 18446744073709551616.0, 64.0);
    parts = halved(halved(halved(parts, 4294967296.0, 32.0), 65536.0, 16.0), 256.0, 8.0);
    parts = halved(halved(halved(parts, 16.0, 4.0), 4.0, 2.0), 2.0, 1.0);
    let z = (parts.x - 1.0) / (parts.x + 1.0);
    let s = z * z;
    var series: real = 0.0;
    #if !SINGLE
        series = ((((s * (2.0 / 21.0) + 2.0 / 19.0) * s + 2.0 / 17.0) * s + 2.0 / 15.0) * s + 2.0 / 13.0) * s + 2.0 / 11.0;
    #endif
    series = ((((series * s + 2.0 / 9.0) * s + 2.0 / 7.0) * s + 2.0 / 5.0) * s + 2.0 / 3.0) * s + 2.0;
    let size = parts.y * 0.6931471805599453 + series * z;
    return select(size, -size, x < 1.0);
}

fn exp_minus_one(x: real) -> real {
    let y = clamp(x, -12.0, 12.0) * (1.0 / 64.0);
    var grown = y / (1.0 - 0.5 * y);
    #unroll
    for (var i = 0; i < 6; i++) {
        grown *= grown + 2.0;
    }
    return grown;
}
