// The largest wave speeds (x, y), pressure (z) and tension of the liquid (w) in a slab, one set for each workgroup.

@group(0) @binding(3) var<storage, read_write> partials: array<vec4<real>>;
@group(0) @binding(4) var<uniform> clock: Clock;
@group(0) @binding(5) var<storage, read_write> activity: Activity;
// The maxima of each column of `BLOCK` cells, kept from the last step that changed it.
@group(0) @binding(6) var<storage, read_write> column_maxima: array<vec4<real>>;
const OWN_BINDINGS = 7;

const NOTHING = -1e38;

var<workgroup> by_lane: array<vec4<real>, 64>;

@compute @workgroup_size(64)
fn maxima(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    var largest = vec4<real>(0.0, 0.0, NOTHING, NOTHING);
    let count = slab.size.x * ((slab.size.y + BLOCK - 1) / BLOCK);
    let halted = clock.status == PAUSED || clock.status == FAILED;
    for (var column = i32(group.x * 64u + lane); column < select(count, 0, halted); column += i32(groups.x * 64u)) {
        let bottom = vec2(column % slab.size.x, column / slab.size.x * BLOCK);
        let top = vec2(bottom.x, min(bottom.y + BLOCK, slab.size.y) - 1);
        if clock.full_steps > 0.0 || has_changed(bottom) || has_changed(top) {
            var found = vec4<real>(0.0, 0.0, NOTHING, NOTHING);
            for (var y = max(bottom.y, slab.own.x); y < min(top.y + 1, slab.own.y); y++) {
                found = max(found, cell_maxima(vec2(bottom.x, y)));
            }
            column_maxima[column] = found;
        }
        largest = max(largest, column_maxima[column]);
    }
    by_lane[lane] = largest;
    workgroupBarrier();
    if lane == 0u {
        #unroll
        for (var i = 1; i < 64; i++) {
            largest = max(largest, by_lane[i]);
        }
        partials[slab.first_partial + group.x] = largest;
    }
    count_completion(lane);
}

fn has_changed(at: vec2<i32>) -> bool {
    return atomicLoad(&activity.changed[block_at(at)]) == u32(next_serial(clock.serial));
}

fn cell_maxima(at: vec2<i32>) -> vec4<real> {
    let cell = cell_from_conserved(load_base(at), load_surplus_compensation(at));
    var found = vec4(wave_speeds(cell), cell.pressure, liquid_tension(cell));
    #if HAS_METRICS
        found.x = signal_speed(cell, load_metric(at, 0), 0, CURVED && RADIAL == 0, clock.per_spacing.x);
        found.y = signal_speed(cell, load_metric(at, 1), 1, CURVED && RADIAL == 1, clock.per_spacing.y);
    #endif
    #if SPONGE_LAYER
        let shown = load_metric(at, 0).volume > 0.0 && load_metric(at, 1).volume > 0.0;
        found = vec4(found.xy, select(Pair(NOTHING), found.zw, shown));
    #endif
    return found;
}
