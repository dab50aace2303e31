// The tiles into which a slab is cut for the stage kernel.

struct Tile {
    origin: vec2<i32>,
    // No rows if it lies beyond the slab.
    size: vec2<i32>,
}

fn whole_tile(number: i32) -> Tile {
    const size = vec2(WIDTH - 1, HEIGHT);
    let per_row = (slab.size.x + size.x - 1) / size.x;
    let origin = vec2(number % per_row, number / per_row) * size;
    return Tile(origin, min(size, slab.size - origin));
}

// What lies between two `limits` of some rows, which are given as the first and their number.
fn rows_between(rows: vec2<i32>, limits: vec2<i32>) -> vec2<i32> {
    let first = max(rows.x, limits.x);
    return vec2(first, max(min(rows.x + rows.y, limits.y) - first, 0));
}
