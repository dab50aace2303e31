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
        let rows = active_range(tile.origin + slab.first_row * unit(ROW_AXIS), tile.size) - slab.first_row;
        let within = rows_between(vec2(tile.origin[ROW_AXIS], tile.size[ROW_AXIS]), rows);
        active_rows[number] = within;
        atomicAdd(&activity.computed, u32(count_in(with_index(tile.size, ROW_AXIS, rows_between(within, slab.own).y))));
    }
    count_completion(lane);
}

// The range of the grid's rows that this step may change, among the cells from `origin` on.
fn active_range(origin: Index, size: Index) -> vec2<i32> {
    let grid = with_index(slab.size, ROW_AXIS, GRID_ROWS);
    let near_low = origin < ALWAYS_ACTIVE_LOW;
    let near_high = grid - origin - size < ALWAYS_ACTIVE_HIGH;
    if clock.full_steps + clock.every_cell > 0.0 || any((near_low | near_high) & (AXIS_NUMBERS != Index(ROW_AXIS))) {
        return vec2(0, GRID_ROWS);
    }
    var rows = vec2(GRID_ROWS, 0);
    if near_low[ROW_AXIS] {
        rows = vec2(0, ALWAYS_ACTIVE_LOW[ROW_AXIS]);
    }
    if near_high[ROW_AXIS] {
        rows = vec2(min(rows.x, GRID_ROWS - ALWAYS_ACTIVE_HIGH[ROW_AXIS]), GRID_ROWS);
    }
    let first = max(origin - STEP_RADIUS, Index(0)) / BLOCK;
    let blocks = (min(origin + size + STEP_RADIUS, grid) - 1) / BLOCK + 1 - first;
    for (var number = 0; number < count_in(blocks); number++) {
        let block = first + indices_in(blocks, number);
        if atomicLoad(&activity.changed[block_number(block)]) == u32(clock.serial) {
            let lowest = block[ROW_AXIS] * BLOCK;
            rows = vec2(min(rows.x, lowest - STEP_RADIUS), max(rows.y, lowest + BLOCK + STEP_RADIUS));
        }
    }
    return rows;
}
