// One slab of rows: how its state is stored, and its boundaries.
//
// A buffer holds row after row, and in each row a run of `pitch` values for each variable.
// Ghosts that must be stored, for fixed boundaries and neighbouring slabs, follow the cells.

struct Slab {
    // For the three positions before and the three after the cells, along x and then along y:
    // the index that holds the state, and its flags.
    ghosts: array<vec4<i32>, 6>,
    // For gradients: the indices left of, right of, below and above the cells.
    neighbours: vec4<i32>,
    size: vec2<i32>,
    // Among other ranks: from where to where the rows are this rank's own, and the stage computes them.
    own: vec2<i32>,
    swept: vec2<i32>,
    // For the sweeps: the first of the tiles that one dispatch covers, and their number.
    band: vec2<i32>,
    pitch: i32,
    stage: i32,
    // Where the slab starts among the device's rows.
    first_row: i32,
    first_partial: u32,
    zero: u32,
    // How far through its step the stage is: 0, 1/2 or 1, which are exact in f32.
    stage_time: f32,
    // For the sweeps: the workgroups that share the band, each with room for one tile.
    slots: i32,
    padding: i32,
}

@group(0) @binding(0) var<uniform> slab: Slab;

// The host cuts rows into segments of this many cells for the reductions.
const SEGMENT = 1024;

fn zero() -> u32 {
    return slab.zero;
}

fn address(at: vec2<i32>, variable: i32) -> i32 {
    return (at.y * VARIABLES + variable) * slab.pitch + at.x;
}

// The host folds a long row of workgroups into two dimensions to stay within the device's limit.
fn group_number(group: vec3<u32>, groups: vec3<u32>) -> i32 {
    return i32(group.y * groups.x + group.x);
}

// The first cell of a segment.
fn segment_start(segment: i32) -> vec2<i32> {
    let per_row = (slab.size.x + SEGMENT - 1) / SEGMENT;
    return vec2(segment % per_row * SEGMENT, segment / per_row);
}
