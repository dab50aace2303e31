// The slab's metrics and bodies. Their bindings follow the kernel's own, and exist only if needed.

// For its columns and then for its rows, each with three ghosts at both ends.
@group(0) @binding(OWN_BINDINGS) var<storage, read> metrics: array<Metric>;
// For each cell, with ghosts around them: 16 bits for each face.
@group(0) @binding(OWN_BINDINGS + 1) var<storage, read> openings: array<vec2<u32>>;

const WIDE = 65535.0;
const RADIAL = DIMENSIONS - 1;

// Threads beyond the grid get the last ghost's.
fn padded(at: vec2<i32>) -> vec2<i32> {
    return min(max(at + 3, vec2(0)), slab.size + 5);
}

fn load_metric(at: vec2<i32>, axis: i32) -> Metric {
    return metrics[select(padded(at).x, padded(at).y + slab.size.x + 6, axis == 1)];
}

fn load_openings(at: vec2<i32>) -> vec2<u32> {
    return openings[padded(at).y * (DIMENSIONS - 1) * (slab.size.x + 6) + padded(at).x];
}

fn load_open(at: vec2<i32>, axis: i32) -> Pair {
    let both = select(load_openings(at).x, load_openings(at).y, axis == 1);
    let shares = Pair(real(both & 0xffffu), real(both >> 16u));
    // A division may be a little off, and an open face must be exactly 1.
    return select(shares * (1.0 / WIDE), Pair(1.0), shares == Pair(WIDE));
}

fn load_kind(at: vec2<i32>) -> real {
    let bits = load_openings(at);
    let live = select(real(CUT), real(WHOLE), (bits.x & bits.y) == 0xffffffffu);
    return select(live, real(SOLID), (bits.x | bits.y) == 0u);
}
