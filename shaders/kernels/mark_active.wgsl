// Before a step: which rows of each tile it must compute.

@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read_write> activity: Activity;
// For each tile, the first of those rows and their number.
@group(0) @binding(3) var<storage, read_write> active_rows: array<vec2<i32>>;

@compute @workgroup_size(64)
fn mark_active(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let number = group_number(group, groups) * 64 + i32(lane);
    if clock.status == RUNNING && number < i32(arrayLength(&active_rows)) {
        let tile = whole_tile(number);
        let rows = active_range(tile.origin + vec2(0, slab.first_row), tile.size) - slab.first_row;
        let within = rows_between(vec2(tile.origin.y, tile.size.y), rows);
        active_rows[number] = within;
        atomicAdd(&activity.computed, u32(rows_between(within, slab.own).y * tile.size.x));
    }
    count_completion(lane);
}

// The range of the grid's rows that this step may change, among the cells from `origin` on.
fn active_range(origin: vec2<i32>, size: vec2<i32>) -> vec2<i32> {
    let grid = vec2(slab.size.x, GRID_ROWS);
    let low = origin - STEP_RADIUS;
    let high = origin + size + STEP_RADIUS;
    let left_over = grid - origin - size;
    if clock.full_steps + clock.every_cell > 0.0 || origin.x < ALWAYS_ACTIVE_LEFT || left_over.x < ALWAYS_ACTIVE_RIGHT {
        return vec2(0, grid.y);
    }
    var rows = vec2(grid.y, 0);
    if origin.y < ALWAYS_ACTIVE_BOTTOM {
        rows = vec2(0, ALWAYS_ACTIVE_BOTTOM);
    }
    if left_over.y < ALWAYS_ACTIVE_TOP {
        rows = vec2(min(rows.x, grid.y - ALWAYS_ACTIVE_TOP), grid.y);
    }
    let first = max(low, vec2(0)) / BLOCK;
    let last = (min(high, grid) - 1) / BLOCK;
    for (var y = first.y; y <= last.y; y++) {
        for (var x = first.x; x <= last.x; x++) {
            if atomicLoad(&activity.changed[block_number(vec2(x, y))]) == u32(clock.serial) {
                rows = vec2(min(rows.x, y * BLOCK - STEP_RADIUS), max(rows.y, (y + 1) * BLOCK + STEP_RADIUS));
            }
        }
    }
    return rows;
}
