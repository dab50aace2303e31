// One slab of rows: how its state is stored, and its boundaries.
//
// A buffer holds row after row, and in each row a run of `pitch` values for each variable: in 3D, one for each of `lines`.
// Along each axis, ghosts that must be stored follow the cells. Those are of fixed sides and neighbouring slabs.

struct Slab {
    // For the three positions before and the three after the cells, along each axis: four times the index
    // that holds the state, plus its flags.
    ghosts: array<vec4<i32>, 6>,
    // For gradients: the indices before and after the cells.
    @size(16) before: Index,
    @size(16) after: Index,
    @size(16) size: Index,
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
    lines: i32,
    padding: vec2<i32>,
}

@group(0) @binding(0) var<uniform> slab: Slab;

// The host cuts lines into segments of this many cells for the reductions.
const SEGMENT = 1024;

fn zero() -> u32 {
    return slab.zero;
}

fn address(at: Index, variable: i32) -> i32 {
    let run = at[ROW_AXIS] * VARIABLES + variable;
    return select(run, run * slab.lines + at.y, THREE_AXES) * slab.pitch + at.x;
}

// The host folds a long row of workgroups into two dimensions to stay within the device's limit.
fn group_number(group: vec3<u32>, groups: vec3<u32>) -> i32 {
    return i32(group.y * groups.x + group.x);
}

// The first cell of a segment.
fn segment_start(segment: i32) -> Index {
    let at = indices_in(with_index(slab.size, 0, (slab.size.x + SEGMENT - 1) / SEGMENT), segment);
    return with_index(at, 0, at.x * SEGMENT);
}
