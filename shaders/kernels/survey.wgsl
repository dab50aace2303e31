// The largest wave speeds in a slab, one pair for each workgroup.

@group(0) @binding(2) var<storage, read_write> partials: array<Pair>;

var<workgroup> fastest: array<Pair, 64>;

@compute @workgroup_size(64)
fn survey(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    var speeds = Pair();
    let segments = (slab.size.x + SEGMENT - 1) / SEGMENT * slab.size.y;
    for (var segment = i32(group.x); segment < segments; segment += i32(groups.x)) {
        let start = segment_start(segment);
        for (var x = start.x + i32(lane); x < min(start.x + SEGMENT, slab.size.x); x += 64) {
            speeds = max(speeds, wave_speeds(cell_from_conserved(load_input(vec2(x, start.y)))));
        }
    }
    fastest[lane] = speeds;
    workgroupBarrier();
    if lane == 0u {
        for (var i = 1; i < 64; i++) {
            speeds = max(speeds, fastest[i]);
        }
        partials[slab.first_partial + group.x] = speeds;
    }
}
