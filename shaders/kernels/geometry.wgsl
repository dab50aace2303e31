// The slab's metrics and bodies. Their binding follows the kernel's own, and exists only if needed.

struct AlongAxis {
    metric: Metric,
    width: Width,
}

struct Geometry {
    // For its columns and then for its rows, each with three ghosts at both ends.
    metrics: array<AlongAxis, METRICS>,
    // For each cell, with ghosts around them: 16 bits for each face.
    openings: array<vec2<u32>>,
}

@group(0) @binding(OWN_BINDINGS) var<storage, read> geometry: Geometry;

const FULLY_OPEN = 65535.0;
const RADIAL = DIMENSIONS - 1;

// Threads beyond the grid get the last ghost's.
fn padded(at: vec2<i32>) -> vec2<i32> {
    return min(max(at + 3, vec2(0)), slab.size + 5);
}

fn metric_slot(at: vec2<i32>, axis: i32) -> i32 {
    return select(padded(at).x, padded(at).y + slab.size.x + 6, axis == 1);
}

fn load_metric(at: vec2<i32>, axis: i32) -> Metric {
    return geometry.metrics[metric_slot(at, axis)].metric;
}

fn load_width(at: vec2<i32>, axis: i32) -> Width {
    #if STRETCHED
        return geometry.metrics[metric_slot(at, axis)].width;
    #else
        return Width(1.0, 1.0, 0.0, 0.0);
    #endif
}

fn load_per_stretch(at: vec2<i32>) -> Vector {
    return Vector(load_width(at, 0).per_stretch, load_width(at, 1).per_stretch);
}

fn load_openings(at: vec2<i32>) -> vec2<u32> {
    return geometry.openings[padded(at).y * (DIMENSIONS - 1) * (slab.size.x + 6) + padded(at).x];
}

fn load_open(at: vec2<i32>, axis: i32) -> Pair {
    let both = select(load_openings(at).x, load_openings(at).y, axis == 1);
    let shares = Pair(real(both & 0xffffu), real(both >> 16u));
    // A division may be a little off, and an open face must be exactly 1.
    return select(shares * (1.0 / FULLY_OPEN), Pair(1.0), shares == Pair(FULLY_OPEN));
}

fn load_kind(at: vec2<i32>) -> real {
    let bits = load_openings(at);
    let live = select(real(CUT), real(WHOLE), (bits.x & bits.y) == 0xffffffffu);
    return select(live, real(SOLID), (bits.x | bits.y) == 0u);
}
