// The schlieren field of a slab in 1D or 2D, one f32 a cell.

@group(0) @binding(3) var<storage, read_write> field: array<f32>;
@group(0) @binding(4) var<storage, read> clock: Clock;
const OWN_BINDINGS = 5;

@compute @workgroup_size(64)
fn picture(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    shade(group_number(group, groups), lane);
    count_completion(lane);
}

fn shade(number: i32, lane: u32) {
    let per_row = (slab.size.x + 63) / 64;
    let at = vec2(number % per_row * 64 + i32(lane), number / per_row);
    if any(at >= slab.size) {
        return;
    }
    field[at.y * slab.size.x + at.x] = f32(schlieren_at(at));
}
