// What steers a batch of steps. Every field is of `real`s, so the host sees an array.

struct Clock {
    @size(QUAD_BYTES) per_spacing: Vector,
    @size(QUAD_BYTES) ghost_speeds: Vector,
    // The largest |u| + c along each axis of the current state.
    @size(QUAD_BYTES) speeds: Vector,
    // With a time-dependent boundary, the step's start: a frame (x), and the fraction of the way to the next (y).
    frame_time: Pair,
    // The time between frames, and its reciprocal.
    interval: Pair,
    // The CFL number, or 0 for a fixed step.
    cfl: real,
    fixed_step: real,
    // The size of the step under way; between batches, the one proposed.
    dt: real,
    // The time that the batch may still cover.
    budget: real,
    status: real,
    steps: real,
    // The highest pressure after any of those steps, and the highest −p in the liquid.
    highest: real,
    tension: real,
    // Counts the host's resets, so that it cannot take an old clock for a new one.
    resets: real,
    // Numbers the last step that was kept.
    serial: real,
    // The steps that will still compute every cell; and 1 if all must.
    full_steps: real,
    every_cell: real,
    // The cells that the batch's steps have computed.
    computed: real,
    // With `follow`, the grid's along x.
    frame_velocity: real,
    // As `Stepping::limiter_cfl`.
    limiter_cfl: real,
    // Rounds the size up to that of a whole number of fours.
    padding: real,
}

// Of some cells: the largest wave speeds, and the highest pressure (x) and tension of the liquid (y).
struct Maxima {
    speeds: Vector,
    peaks: Pair,
}

fn combined(a: Maxima, b: Maxima) -> Maxima {
    return Maxima(max(a.speeds, b.speeds), max(a.peaks, b.peaks));
}

// What the kernels of a step find out.
struct Activity {
    // The first inadmissible cell.
    first_inadmissible: atomic<u32>,
    computed: atomic<u32>,
    // For each block, the serial number of the last step in which it changed.
    changed: array<atomic<u32>>,
}

const RUNNING = 0.0;
const PAUSED = 1.0;
const FAILED = 2.0;
// The host only wants the speeds of a state that it has uploaded.
const STARTING = 3.0;

// `first_inadmissible` while every cell is admissible.
const NO_CELL = 0xffffffffu;

// When the numbers wrap around, a block is at worst active for one step too many.
fn next_serial(serial: real) -> real {
    return select(serial + 1.0, real(0.0), serial > 1e6);
}

// The pairs that a frame's wave speeds take up, before its ghosts.
const SPEED_PAIRS = AXES - 1;

// Where a frame starts in the ring buffer.
fn frame_start(frame: i32) -> i32 {
    return (frame + FRAMES) % FRAMES * FRAME_LENGTH;
}

// The paper's τx + τy, with τz in 3D. In 1D the second spacing is infinite.
fn cfl_rate(speeds: Vector, per_spacing: Vector) -> real {
    return sum_axes(speeds * per_spacing);
}
