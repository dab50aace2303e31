// Logs the probes' cells after each step, so that the host misses no peak. On demand it also
// copies the cells beside the bodies, for their forces, and those along the lines.

struct Sampled {
    @size(16) at: Index,
    // Its place among the probes of all slabs, and their number. That is 0 for what is not logged.
    index: i32,
    count: i32,
    padding: vec2<i32>,
}

@group(0) @binding(3) var<storage, read> clock: Clock;
@group(0) @binding(4) var<storage, read> sampled: array<Sampled>;
// For each step, probe and variable: the value and its compensation.
@group(0) @binding(5) var<storage, read_write> samples: array<Pair>;

@compute @workgroup_size(64)
fn probe(@builtin(local_invocation_index) lane: u32) {
    copy_cells(lane);
    count_completion(lane);
}

fn copy_cells(lane: u32) {
    if clock.status != RUNNING && sampled[0].count > 0 {
        return;
    }
    for (var i = lane; i < arrayLength(&sampled); i += 64u) {
        let cell = sampled[i];
        let first = (i32(clock.steps) * cell.count + cell.index) * VARIABLES;
        #unroll
        for (var v = 0; v < VARIABLES; v++) {
            let at = address(cell.at, v);
            samples[first + v] = Pair(base[at], select(real(0.0), compensation[at], SINGLE));
        }
    }
}
