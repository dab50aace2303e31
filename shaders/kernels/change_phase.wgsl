// After the last stage: phase change, in place.

@group(0) @binding(1) var<storage, read> clock: Clock;
@group(0) @binding(2) var<storage, read_write> base: array<real>;
@group(0) @binding(3) var<storage, read_write> compensation: array<real>;
@group(0) @binding(4) var<storage, read_write> activity: Activity;

@compute @workgroup_size(64)
fn change_phase(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let index = group_number(group, groups) * 64 + i32(lane);
    if clock.status == RUNNING && index < slab.size.x * slab.size.y {
        change_phase_at(vec2(index % slab.size.x, index / slab.size.x));
    }
    count_completion(lane);
}

fn change_phase_at(at: vec2<i32>) {
    var value: Stored;
    var error: Stored;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        value[v] = base[address(at, v)];
        #if SINGLE
            error[v] = compensation[address(at, v)];
        #endif
    }
    let after = after_phase_change(Compensated(unpack(value), unpack(error)));
    if pack(after.base)[MASS + VAPOUR] != value[MASS + VAPOUR] || pack(after.compensation)[MASS + VAPOUR] != error[MASS + VAPOUR] {
        store_compensated(at, after);
        atomicStore(&activity.changed[block_at(at)], u32(next_serial(clock.serial)));
    }
}
