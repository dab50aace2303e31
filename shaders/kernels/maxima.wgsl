// The `Maxima` of a slab, one set for each workgroup.

@group(0) @binding(3) var<storage, read_write> partials: array<Maxima>;
@group(0) @binding(4) var<uniform> clock: Clock;
@group(0) @binding(5) var<storage, read_write> activity: Activity;
// The maxima of each column of `BLOCK` cells, kept from the last step that changed it.
@group(0) @binding(6) var<storage, read_write> column_maxima: array<Maxima>;
const OWN_BINDINGS = 7;

const NOTHING = -1e38;

var<workgroup> by_lane: array<Maxima, 64>;

@compute @workgroup_size(64)
fn maxima(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    var largest = Maxima(Vector(0.0), Pair(NOTHING));
    let count = count_in(with_index(slab.size, ROW_AXIS, (slab.size[ROW_AXIS] + BLOCK - 1) / BLOCK));
    let halted = clock.status == PAUSED || clock.status == FAILED;
    for (var column = i32(group.x * 64u + lane); column < select(count, 0, halted); column += i32(groups.x * 64u)) {
        let bottom = indices_in(slab.size, column) * with_index(Index(1), ROW_AXIS, BLOCK);
        let top = min(bottom + (BLOCK - 1) * unit(ROW_AXIS), slab.size - 1);
        if clock.full_steps > 0.0 || has_changed(bottom) || has_changed(top) {
            var found = Maxima(Vector(0.0), Pair(NOTHING));
            for (var row = max(bottom[ROW_AXIS], slab.own.x); row < min(top[ROW_AXIS] + 1, slab.own.y); row++) {
                found = combined(found, cell_maxima(with_index(bottom, ROW_AXIS, row)));
            }
            column_maxima[column] = found;
        }
        largest = combined(largest, column_maxima[column]);
    }
    by_lane[lane] = largest;
    workgroupBarrier();
    if lane == 0u {
        #unroll
        for (var i = 1; i < 64; i++) {
            largest = combined(largest, by_lane[i]);
        }
        partials[slab.first_partial + group.x] = largest;
    }
    count_completion(lane);
}

fn has_changed(at: Index) -> bool {
    return atomicLoad(&activity.changed[block_at(at)]) == u32(next_serial(clock.serial));
}

fn cell_maxima(at: Index) -> Maxima {
    let cell = cell_from_conserved(load_base(at), load_surplus_compensation(at));
    var found = Maxima(wave_speeds(cell), Pair(cell.pressure, liquid_tension(cell)));
    #if HAS_METRICS
        #unroll
        for (var axis = 0; axis < AXES; axis++) {
            let metric = load_metric(at, axis);
            found.speeds[axis] = signal_speed(cell, metric, axis, CURVED && RADIAL == axis, clock.per_spacing[axis]);
            found.peaks = select(found.peaks, Pair(NOTHING), SPONGE_LAYER && metric.volume <= 0.0);
        }
    #endif
    return found;
}
