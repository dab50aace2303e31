// The lowest and the highest value that a layer shows of a slab, one pair for each workgroup.

var<workgroup> by_lane: array<Pair, 64>;

@compute @workgroup_size(64)
fn layer_extremes(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    var extremes = Pair(NO_EXTREME, -NO_EXTREME);
    for (var index = i32(group.x * 64u + lane); index < layer.crop.z * layer.crop.w; index += i32(groups.x * 64u)) {
        let at = cell_of(layer.crop, index);
        let value = shown_at(at);
        var is_fluid = true;
        #if BODIES
            is_fluid = FIELD == SOLID_FIELD || !is_solid(at);
        #endif
        if is_fluid && (LOGARITHMIC == 0 || value > 0.0) {
            extremes = wider(extremes, Pair(value));
        }
    }
    by_lane[lane] = extremes;
    workgroupBarrier();
    if lane == 0u {
        #unroll
        for (var i = 1; i < 64; i++) {
            extremes = wider(extremes, by_lane[i]);
        }
        ranges[FIRST_PARTIAL + layer.first_partial + i32(group.x)] = extremes;
    }
    count_completion(lane);
}
