// Sets the ghosts of the fixed sides to what they are at a stage's own time.

struct Spot {
    at: vec2<i32>,
    // Its place in a frame.
    index: i32,
}

@group(0) @binding(1) var<storage, read> clock: Clock;
@group(0) @binding(2) var<storage, read> frames: array<Pair>;
@group(0) @binding(3) var<storage, read> spots: array<Spot>;
@group(0) @binding(4) var<storage, read_write> base: array<real>;
// The buffer in which the stage will look for what the base is owed.
@group(0) @binding(5) var<storage, read_write> carry: array<real>;

@compute @workgroup_size(64)
fn drive(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let index = u32(group_number(group, groups)) * 64u + lane;
    if clock.status == RUNNING && index < arrayLength(&spots) {
        follow(spots[index]);
    }
    sign_ledger(lane);
}

fn follow(spot: Spot) {
    let phase = clock.moment.y + clock.dt * clock.interval.y * real(slab.stage_time);
    let frame = i32(clock.moment.x) + i32(floor(phase));
    var value: Stored;
    var owed: Stored;
    var steps: array<Stored, 3>;
    for (var v = 0; v < VARIABLES; v++) {
        let at = 1 + spot.index * VARIABLES + v;
        for (var i = 0; i < 3; i++) {
            let change = frames[frame_start(frame + i) + at] - frames[frame_start(frame + i - 1) + at];
            steps[i][v] = rounded(change.x) + rounded(change.y);
        }
        value[v] = frames[frame_start(frame) + at].x;
        owed[v] = frames[frame_start(frame) + at].y;
    }
    let gain = since_frame(unpack(value), unpack(steps[0]), unpack(steps[1]), unpack(steps[2]), phase - floor(phase));
    store_split(spot.at, paid(unpack(value), owing(unpack(owed), gain)));
}
