// Ends a step: keeps or rejects it, and sizes the next one, with no help from the host.

@group(0) @binding(0) var<storage, read_write> clock: Clock;
@group(0) @binding(1) var<storage, read> partials: array<Maxima>;
@group(0) @binding(2) var<storage, read_write> activity: Activity;
// The sizes of the steps taken. Until then, the `frame_time` after each, as the host has planned it.
@group(0) @binding(3) var<storage, read_write> taken: array<real>;
// Only with a time-dependent boundary. Each frame starts with its wave speeds.
@group(0) @binding(4) var<storage, read> frames: array<Pair>;

var<workgroup> by_lane: array<Maxima, 64>;

@compute @workgroup_size(64)
fn next_step(@builtin(local_invocation_index) lane: u32) {
    end_step(lane);
    count_completion(lane);
}

fn end_step(lane: u32) {
    var largest = Maxima(clock.ghost_speeds, Pair(clock.highest, clock.tension));
    for (var i = lane; i < arrayLength(&partials); i += 64u) {
        largest = combined(largest, partials[i]);
    }
    by_lane[lane] = largest;
    workgroupBarrier();
    if lane != 0u || clock.status == PAUSED || clock.status == FAILED {
        return;
    }
    if atomicLoad(&activity.first_inadmissible) != NO_CELL {
        clock.status = FAILED;
        return;
    }
    if clock.status == RUNNING {
        #if TIMED_BOUNDARY
            advance_frame_time();
        #endif
        taken[u32(clock.steps)] = clock.dt;
        clock.steps += 1.0;
        clock.budget -= clock.dt;
        clock.serial = next_serial(clock.serial);
        clock.full_steps = max(clock.full_steps - 1.0, 0.0);
        clock.computed += real(atomicExchange(&activity.computed, 0u));
    }
    #unroll
    for (var i = 1; i < 64; i++) {
        largest = combined(largest, by_lane[i]);
    }
    #if TIMED_BOUNDARY
        #unroll
        for (var i = 0; i < LOOKAHEAD; i++) {
            largest.speeds = max(largest.speeds, frame_speeds(frame_start(i32(clock.frame_time.x) + i)));
        }
    #endif
    clock.speeds = largest.speeds;
    clock.highest = largest.peaks.x;
    clock.tension = largest.peaks.y;
    let alone = largest.speeds * clock.per_spacing * AXIS_WEIGHT;
    let stable = clock.cfl / max(cfl_rate(largest.speeds, clock.per_spacing), max(alone.x, largest_tangent(alone)));
    clock.dt = select(clock.fixed_step, stable, clock.cfl > 0.0);
    #if TIMED_BOUNDARY
        round_to_subdivisions();
    #endif
    // The host lands on output times itself, because it keeps the time in f64.
    if clock.dt >= clock.budget {
        clock.status = PAUSED;
    }
}

fn frame_speeds(start: i32) -> Vector {
    #if THREE_AXES
        return Vector(frames[start], frames[start + 1].x);
    #else
        return frames[start];
    #endif
}

fn advance_frame_time() {
    let counted = clock.frame_time.x + clock.frame_time.y + clock.dt * clock.interval.y;
    let frame_time = select(counted, taken[u32(clock.steps)], clock.steps == 0.0 || clock.cfl == 0.0);
    clock.frame_time = Pair(real(i32(floor(frame_time)) % FRAMES), frame_time - floor(frame_time));
}

// As `TimedBoundary::step_size` does.
fn round_to_subdivisions() {
    if clock.cfl == 0.0 {
        return;
    }
    let parts = floor(min(clock.dt * clock.interval.y, real(LONGEST_STEP)) * real(SUBDIVISIONS));
    if parts > 0.0 {
        clock.dt = parts * (1.0 / SUBDIVISIONS) * clock.interval.x;
    } else {
        clock.status = PAUSED;
    }
}
