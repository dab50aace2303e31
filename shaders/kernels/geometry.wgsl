// The slab's metrics and bodies. Their binding follows the kernel's own, and exists only if needed.

struct AlongAxis {
    metric: Metric,
    width: Width,
}

struct Geometry {
    // For its cells along each axis in turn, with three ghosts at both ends.
    metrics: array<AlongAxis, METRICS>,
    // For each cell, with ghosts around them: 16 bits for each face.
    openings: array<vec2<u32>>,
}

@group(0) @binding(OWN_BINDINGS) var<storage, read> geometry: Geometry;

const FULLY_OPEN = 65535.0;
const RADIAL = DIMENSIONS - 1;

// Threads beyond the grid get the last ghost's.
fn padded(at: Index) -> Index {
    return min(max(at + 3, Index(0)), slab.size + 5);
}

// That of a cell, among the slab's and the ghosts around them.
fn padded_number(at: Index) -> i32 {
    return number_in(slab.size + 6, padded(at) * SPANS);
}

fn metric_slot(at: Index, axis: i32) -> i32 {
    let before = select(Index(0), slab.size + 6, AXIS_NUMBERS < Index(axis));
    return index_along(padded(at), axis) + before.x + select(0, before.y, THREE_AXES);
}

fn load_metric(at: Index, axis: i32) -> Metric {
    return geometry.metrics[metric_slot(at, axis)].metric;
}

fn load_width(at: Index, axis: i32) -> Width {
    #if STRETCHED
        return geometry.metrics[metric_slot(at, axis)].width;
    #else
        return Width(1.0, 1.0, 0.0, 0.0);
    #endif
}

fn load_per_stretch(at: Index) -> Vector {
    var found: Vector;
    #unroll
    for (var axis = 0; axis < AXES; axis++) {
        found[axis] = load_width(at, axis).per_stretch;
    }
    return found;
}

fn load_openings(at: Index) -> vec2<u32> {
    return geometry.openings[padded_number(at)];
}

fn load_open(at: Index, axis: i32) -> Pair {
    let both = select(load_openings(at).x, load_openings(at).y, axis == 1);
    let shares = Pair(real(both & 0xffffu), real(both >> 16u));
    // A division may be a little off, and an open face must be exactly 1.
    return select(shares * (1.0 / FULLY_OPEN), Pair(1.0), shares == Pair(FULLY_OPEN));
}

fn load_kind(at: Index) -> real {
    let bits = load_openings(at);
    let live = select(real(CUT), real(WHOLE), (bits.x & bits.y) == 0xffffffffu);
    return select(live, real(SOLID), (bits.x | bits.y) == 0u);
}
