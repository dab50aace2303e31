// The history's integrals and extremes, one set for each segment of a line.

@group(0) @binding(3) var<storage, read_write> segment_integrals: array<real>;
const OWN_BINDINGS = 4;

// Few, so that eight fluids in f64 fit the workgroup memory of any device.
const LANES = 32;

var<workgroup> by_lane: array<Integrals, LANES>;

fn empty(entry: i32) -> Pair {
    return Pair(select(real(0.0), real(-1e38), entry < EXTREMES), 0.0);
}

fn gather(entry: i32, total: Pair, term: real) -> Pair {
    if entry < EXTREMES {
        return Pair(max(total.x, term), 0.0);
    }
    return add_compensated(total, term);
}

@compute @workgroup_size(LANES)
fn integrals(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    integrate_segment(group_number(group, groups), lane);
    count_completion(lane);
}

fn integrate_segment(segment: i32, lane: u32) {
    let start = segment_start(segment);
    if start[ROW_AXIS] >= slab.size[ROW_AXIS] {
        return;
    }
    var sums: array<Pair, INTEGRALS_LENGTH>;
    for (var entry = 0; entry < INTEGRALS_LENGTH; entry++) {
        sums[entry] = empty(entry);
    }
    for (var x = start.x + i32(lane); x < min(start.x + SEGMENT, slab.size.x); x += LANES) {
        let at = with_index(start, 0, x);
        var size: real = 1.0;
        #if HAS_METRICS
            size = load_metric(at, 0).volume;
        #endif
        #if BODIES
            size *= abs(load_kind(at));
        #endif
        if size > 0.0 {
            let integrals = cell_integrals(load_base(at), load_surplus_compensation(at), real(x - start.x) + load_width(at, 0).shift, size);
            for (var entry = 0; entry < INTEGRALS_LENGTH; entry++) {
                sums[entry] = gather(entry, sums[entry], integrals[entry]);
            }
        }
    }
    for (var entry = 0; entry < INTEGRALS_LENGTH; entry++) {
        by_lane[lane][entry] = sums[entry].x + sums[entry].y;
    }
    workgroupBarrier();
    for (var entry = i32(lane); entry < INTEGRALS_LENGTH; entry += LANES) {
        var total = empty(entry);
        for (var other = 0; other < LANES; other++) {
            total = gather(entry, total, by_lane[other][entry]);
        }
        segment_integrals[segment * INTEGRALS_LENGTH + entry] = total.x + total.y;
    }
}
