// Logs the probes' cells after each step, so that the host misses no peak. On demand it also
// copies the cells beside the bodies, for their forces.

struct Spot {
    at: vec2<i32>,
    // Its place among the probes of all slabs, and their number. That is 0 for what is not logged.
    index: i32,
    count: i32,
}

@group(0) @binding(3) var<storage, read> clock: Clock;
@group(0) @binding(4) var<storage, read> spots: array<Spot>;
// For each step, probe and variable: the value and its carry.
@group(0) @binding(5) var<storage, read_write> samples: array<Pair>;

@compute @workgroup_size(64)
fn probe(@builtin(local_invocation_index) lane: u32) {
    log_spots(lane);
    sign_ledger(lane);
}

fn log_spots(lane: u32) {
    if clock.status != RUNNING && spots[0].count > 0 {
        return;
    }
    for (var i = lane; i < arrayLength(&spots); i += 64u) {
        let spot = spots[i];
        let first = (i32(clock.steps) * spot.count + spot.index) * VARIABLES;
        for (var v = 0; v < VARIABLES; v++) {
            let at = address(spot.at, v);
            samples[first + v] = Pair(base[at], select(real(0.0), carry[at], SINGLE));
        }
    }
}
