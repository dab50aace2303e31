// Time-dependent boundaries: interpolates their ghost cells between frames, to a stage's own time.
// A side with a condition then fits them to the stage's state.

struct Ghost {
    @size(16) at: Index,
    // The nearest cell.
    @size(16) inner: Index,
    // Its place in a frame.
    index: i32,
    // Negative if the side has none.
    condition: i32,
    // Left, right, bottom, top, back or front, and how many cells beyond it the ghost lies.
    side: i32,
    depth: i32,
}

@group(0) @binding(1) var<storage, read> clock: Clock;
@group(0) @binding(2) var<storage, read> frames: array<Pair>;
@group(0) @binding(3) var<storage, read> ghosts: array<Ghost>;
@group(0) @binding(4) var<storage, read_write> base: array<real>;
// The buffer that the stage will read as its `increment`.
@group(0) @binding(5) var<storage, read_write> compensation: array<real>;

@compute @workgroup_size(64)
fn timed_boundary(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let index = u32(group_number(group, groups)) * 64u + lane;
    if clock.status == RUNNING && index < arrayLength(&ghosts) {
        set_ghost(ghosts[index]);
    }
    count_completion(lane);
}

fn set_ghost(ghost: Ghost) {
    let phase = clock.frame_time.y + clock.dt * clock.interval.y * real(slab.stage_time);
    let frame = i32(clock.frame_time.x) + i32(floor(phase));
    var value: Stored;
    var error: Stored;
    var steps: array<Stored, 3>;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        let at = SPEED_PAIRS + ghost.index * VARIABLES + v;
        #unroll
        for (var i = 0; i < 3; i++) {
            let change = frames[frame_start(frame + i) + at] - frames[frame_start(frame + i - 1) + at];
            steps[i][v] = rounded(change.x) + rounded(change.y);
        }
        value[v] = frames[frame_start(frame) + at].x;
        error[v] = frames[frame_start(frame) + at].y;
    }
    let gain = since_frame(unpack(value), unpack(steps[0]), unpack(steps[1]), unpack(steps[2]), phase - floor(phase));
    var state = two_sum(unpack(value), with_compensation(unpack(error), gain));
    #if SIDE_CONDITIONS
        if ghost.condition >= 0 {
            let head = component(select(LOW_HEADS, HIGH_HEADS, ghost.side % 2 == 1), ghost.side / 2);
            let side = Side(ghost.condition, ghost.side / 2, real(ghost.side % 2 * 2 - 1), head * real(ghost.depth));
            state = side_ghost(side, state, load_stage_state(ghost.inner));
        }
    #endif
    store_compensated(ghost.at, state);
}

fn load_stage_state(at: Index) -> Compensated {
    var start: Stored;
    var increment: Stored;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        start[v] = base[address(at, v)];
        if SINGLE || slab.stage > 0 {
            increment[v] = compensation[address(at, v)];
        }
    }
    return two_sum(unpack(start), unpack(increment));
}
