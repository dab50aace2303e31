// Ends a step: keeps or rejects it, and sizes the next one, with no help from the host.

@group(0) @binding(0) var<storage, read_write> clock: Clock;
@group(0) @binding(1) var<storage, read> partials: array<Pair>;
@group(0) @binding(2) var<storage, read> verdict: u32;

var<workgroup> fastest: array<Pair, 64>;

@compute @workgroup_size(64)
fn tick(@builtin(local_invocation_index) lane: u32) {
    var speeds = clock.ghost_speeds;
    for (var i = lane; i < arrayLength(&partials); i += 64u) {
        speeds = max(speeds, partials[i]);
    }
    fastest[lane] = speeds;
    workgroupBarrier();
    if lane != 0u || clock.status == PAUSED || clock.status == FAILED {
        return;
    }
    if verdict != NO_CELL {
        clock.status = FAILED;
        return;
    }
    if clock.status == RUNNING {
        clock.taken[u32(clock.steps)] = clock.dt;
        clock.steps += 1.0;
        clock.budget -= clock.dt;
    }
    for (var i = 1; i < 64; i++) {
        speeds = max(speeds, fastest[i]);
    }
    clock.speeds = speeds;
    let stable = clock.cfl / cfl_rate(speeds, clock.per_spacing);
    clock.dt = select(clock.fixed_step, stable, clock.cfl > 0.0);
    // The host lands on output times itself, because it keeps the time in f64.
    if clock.dt >= clock.budget {
        clock.status = PAUSED;
    }
}
