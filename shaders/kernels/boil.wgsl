// After the last stage: phase change, in place.

@group(0) @binding(1) var<storage, read> clock: Clock;
@group(0) @binding(2) var<storage, read_write> base: array<real>;
@group(0) @binding(3) var<storage, read_write> carry: array<real>;
@group(0) @binding(4) var<storage, read_write> watch: Watch;

@compute @workgroup_size(64)
fn boil(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let index = group_number(group, groups) * 64 + i32(lane);
    if clock.status == RUNNING && index < slab.size.x * slab.size.y {
        change_phase(vec2(index % slab.size.x, index / slab.size.x));
    }
    sign_ledger(lane);
}

fn change_phase(at: vec2<i32>) {
    var value: Stored;
    var owed: Stored;
    for (var v = 0; v < VARIABLES; v++) {
        value[v] = base[address(at, v)];
        if SINGLE {
            owed[v] = carry[address(at, v)];
        }
    }
    let after = boiled(Split(unpack(value), unpack(owed)));
    if pack(after.base)[VAPOUR] != value[VAPOUR] || pack(after.carry)[VAPOUR] != owed[VAPOUR] {
        store_split(at, after);
        atomicStore(&watch.stirred[block_at(at)], u32(next_serial(clock.serial)));
    }
}
