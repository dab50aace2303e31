// After the last stage: breakage and phase change, in place.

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
    if clock.status == RUNNING && index < count_in(slab.size) {
        change_phase_at(indices_in(slab.size, index));
    }
    count_completion(lane);
}

fn change_phase_at(at: Index) {
    var value: Stored;
    var error: Stored;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        value[v] = base[address(at, v)];
        #if SINGLE
            error[v] = compensation[address(at, v)];
        #endif
    }
    let before = Compensated(unpack(value), unpack(error));
    var after = before;
    #if COHESION
        after = after_breakage(after);
    #endif
    #if BOILS
        after = after_phase_change(after);
    #endif
    if differ(after.base, before.base) || differ(after.compensation, before.compensation) {
        store_compensated(at, after);
        atomicStore(&activity.changed[block_at(at)], u32(next_serial(clock.serial)));
    }
}

fn differ(a: Conserved, b: Conserved) -> bool {
    return a.mass[RELEASED] != b.mass[RELEASED] || (TWO_TEMPERATURES && a.ratio != b.ratio);
}
