// The tiles into which a slab is cut for the stage kernel.

struct Tile {
    origin: Index,
    // No rows if it lies beyond the slab.
    size: Index,
}

#if THREE_AXES
    const TILE = Index(WIDTH - 1, DEPTH, HEIGHT);
#else
    const TILE = Index(WIDTH - 1, HEIGHT);
#endif

fn whole_tile(number: i32) -> Tile {
    let origin = indices_in((slab.size + TILE - 1) / TILE, number) * TILE;
    return Tile(origin, min(TILE, slab.size - origin));
}

// What lies between two `limits` of some rows, which are given as the first and their number.
fn rows_between(rows: vec2<i32>, limits: vec2<i32>) -> vec2<i32> {
    let first = max(rows.x, limits.x);
    return vec2(first, max(min(rows.x + rows.y, limits.y) - first, 0));
}
