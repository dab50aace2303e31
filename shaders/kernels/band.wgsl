// The pieces into which a slab is cut for the stage kernel.

struct Band {
    origin: vec2<i32>,
    // No rows if it lies beyond the slab.
    size: vec2<i32>,
}

fn whole_band(number: i32) -> Band {
    const size = vec2(WIDTH - 1, HEIGHT);
    let per_row = (slab.size.x + size.x - 1) / size.x;
    let origin = vec2(number % per_row, number / per_row) * size;
    return Band(origin, min(size, slab.size - origin));
}
