// Before a step: which rows of each band it must compute.

@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read_write> watch: Watch;
// For each band, the first of those rows and their number.
@group(0) @binding(3) var<storage, read_write> spans: array<vec2<i32>>;

@compute @workgroup_size(64)
fn roll(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let number = group_number(group, groups) * 64 + i32(lane);
    if clock.status == RUNNING && number < i32(arrayLength(&spans)) {
        let band = whole_band(number);
        let rows = awake_rows(band.origin + vec2(0, slab.first_row), band.size) - slab.first_row;
        let span = rows_between(vec2(band.origin.y, band.size.y), rows);
        spans[number] = span;
        atomicAdd(&watch.computed, u32(rows_between(span, slab.own).y * band.size.x));
    }
    sign_ledger(lane);
}

// From where to where the grid's rows may stir, within reach of some of its cells.
fn awake_rows(origin: vec2<i32>, size: vec2<i32>) -> vec2<i32> {
    let grid = vec2(slab.size.x, GRID_ROWS);
    let low = origin - STEP_REACH;
    let high = origin + size + STEP_REACH;
    let left_over = grid - origin - size;
    if clock.alarm + clock.every_cell > 0.0 || origin.x < RESTLESS_LEFT || left_over.x < RESTLESS_RIGHT {
        return vec2(0, grid.y);
    }
    var rows = vec2(grid.y, 0);
    if origin.y < RESTLESS_BOTTOM {
        rows = vec2(0, RESTLESS_BOTTOM);
    }
    if left_over.y < RESTLESS_TOP {
        rows = vec2(min(rows.x, grid.y - RESTLESS_TOP), grid.y);
    }
    let first = max(low, vec2(0)) / BLOCK;
    let last = (min(high, grid) - 1) / BLOCK;
    for (var y = first.y; y <= last.y; y++) {
        for (var x = first.x; x <= last.x; x++) {
            if atomicLoad(&watch.stirred[block_number(vec2(x, y))]) == u32(clock.serial) {
                rows = vec2(min(rows.x, y * BLOCK - STEP_REACH), max(rows.y, (y + 1) * BLOCK + STEP_REACH));
            }
        }
    }
    return rows;
}
