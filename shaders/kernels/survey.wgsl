// The largest wave speeds (x, y) and pressure (z) in a slab, one set for each workgroup.

@group(0) @binding(3) var<storage, read_write> partials: array<vec4<real>>;
const OWN_BINDINGS = 4;

var<workgroup> by_lane: array<vec4<real>, 64>;

@compute @workgroup_size(64)
fn survey(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    var largest = vec4<real>(0.0, 0.0, -1e38, 0.0);
    let segments = (slab.size.x + SEGMENT - 1) / SEGMENT * slab.size.y;
    for (var segment = i32(group.x); segment < segments; segment += i32(groups.x)) {
        let start = segment_start(segment);
        for (var x = start.x + i32(lane); x < min(start.x + SEGMENT, slab.size.x); x += 64) {
            let at = vec2(x, start.y);
            let cell = cell_from_conserved(load_base(at), load_fine(at));
            var found = vec4(wave_speeds(cell), cell.pressure, 0.0);
            if CURVED {
                found[RADIAL] = radial_speed(cell, load_metric(at, RADIAL), RADIAL);
            }
            if ACTS_AT_FACES {
                found.x = limiting_speed(found.x, effect_speeds(cell, load_metric(at, 0).flare, PER_WIDTH));
                found.y = limiting_speed(found.y, effect_speeds(cell, load_metric(at, 1).flare, PER_HEIGHT));
            }
            if HIDES_CELLS {
                let shown = load_metric(at, 0).volume > 0.0 && load_metric(at, 1).volume > 0.0;
                found.z = select(largest.z, found.z, shown);
            }
            largest = max(largest, found);
        }
    }
    by_lane[lane] = largest;
    workgroupBarrier();
    if lane == 0u {
        for (var i = 1; i < 64; i++) {
            largest = max(largest, by_lane[i]);
        }
        partials[slab.first_partial + group.x] = largest;
    }
    sign_ledger(lane);
}
