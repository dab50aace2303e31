// Fits a scale to the extremes of all slabs, as `Scale::fit` does.

@compute @workgroup_size(1)
fn layer_range() {
    var extremes = ranges[FIRST_PARTIAL];
    for (var i = FIRST_PARTIAL + 1; i < i32(arrayLength(&ranges)); i++) {
        extremes = wider(extremes, ranges[i]);
    }
    var range = extremes;
    let size = abs(extremes.y);
    if extremes.x > extremes.y {
        range = Pair(1.0, 10.0);
    } else if extremes.y - extremes.x <= 1e-12 * size {
        range += Pair(-1.0, 1.0) * select(real(1.0), 0.01 * size, size > 0.0);
    } else if LOGARITHMIC == 1 {
        range.x = max(range.x, range.y * 1e-12);
    }
    ranges[0] = range;
    ranges[1] = extremes;
    count_completion(0u);
}
