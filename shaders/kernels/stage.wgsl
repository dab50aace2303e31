// What both shapes of the stage kernel share: loading a cell, and updating one from its fluxes.
// A stage's state is never stored: it is the base and what that is owed, the carry and the increment.

@group(0) @binding(3) var<uniform> clock: Clock;
// In the first stage, the carry.
@group(0) @binding(4) var<storage, read> owed: array<real>;
// After the last stage, the next carry.
@group(0) @binding(5) var<storage, read_write> next_owed: array<real>;
@group(0) @binding(6) var<storage, read_write> next_base: array<real>;
@group(0) @binding(7) var<storage, read_write> watch: Watch;
@group(0) @binding(8) var<storage, read> spans: array<vec2<i32>>;
const OWN_BINDINGS = 9;

// The flags of a ghost.
const MIRRORED = 1;
const STICKS = 2;

// The rows that a stencil reaches beyond a band, and the columns that it covers.
const REACH = 3 * (DIMENSIONS - 1);
const COLUMNS = WIDTH + 5;

// The rows of a band that are awake.
fn band_at(number: i32) -> Band {
    let whole = whole_band(number);
    var span = spans[min(number, i32(arrayLength(&spans)) - 1)];
    if HALOS {
        span = rows_between(span, slab.swept);
    }
    return Band(vec2(whole.origin.x, span.x), vec2(whole.size.x, min(span.y, whole.size.y)));
}

fn load_owed(at: vec2<i32>) -> Conserved {
    var stored: Stored;
    if SINGLE || slab.stage > 0 {
        for (var v = 0; v < VARIABLES; v++) {
            stored[v] = owed[address(at, v)];
        }
    }
    return unpack(stored);
}

fn load_carry(at: vec2<i32>) -> Conserved {
    var stored: Stored;
    if SINGLE {
        for (var v = 0; v < VARIABLES; v++) {
            stored[v] = carry[address(at, v)];
        }
    }
    return unpack(stored);
}

// The index that holds the state at a position on an axis, and its flags.
fn source(position: i32, axis: i32) -> vec2<i32> {
    let cells = slab.size[axis];
    if position >= 0 && position < cells {
        return vec2(position, 0);
    }
    // Threads beyond the grid get the last ghost.
    let ghost = slab.ghosts[select(min(position - cells, 2), position, position < 0) + 3];
    return select(ghost.xy, ghost.zw, axis == 1);
}

// The stage's cell at a position, with the boundaries applied.
fn load_cell(position: vec2<i32>) -> Cell {
    let x = source(position.x, 0);
    let y = source(position.y, 1);
    let now = paid(load_base(vec2(x.x, y.x)), load_owed(vec2(x.x, y.x)));
    var w = now.base;
    w.momentum = select(w.momentum, -w.momentum, (vec2(x.y, y.y) & vec2(MIRRORED)) != vec2(0));
    if VISCOUS {
        w.momentum = select(w.momentum, -w.momentum, (vec2(y.y, x.y) & vec2(STICKS)) != vec2(0));
    }
    return cell_from_conserved(w, now.carry.energy);
}

// The paper's λ = Δt/(σΔx).
fn courant(axis: i32) -> real {
    let speed = select(clock.speeds.x, clock.speeds.y, axis == 1);
    return clock.dt * cfl_rate(clock.speeds, clock.per_spacing) / speed;
}

// That of the cells `left` and `right` of the face after the cell `at`.
fn courants(left: Cell, right: Cell, at: vec2<i32>, axis: i32) -> Pair {
    if CURVED {
        return courants_curved(left, right, at, axis);
    }
    return Pair(courant(axis));
}

struct Face {
    flux: Flux,
    // Its push on the cells before and after it (x, y), and its work on them (z, w).
    aside: vec4<real>,
}

// The first half of a face's work.
struct Midpoint {
    flux: Flux,
    jump: real,
}

fn start_face(seen: Stencil, flanks: Flanks, at: vec2<i32>, axis: i32) -> Midpoint {
    var cells = seen;
    var jump: real = 0.0;
    if CAPILLARY {
        jump = laplace_jump(seen, flanks, at, axis);
        cells = relieved(seen, jump);
    }
    return Midpoint(flux_midpoint(cells, flanks), jump);
}

fn finish_face(seen: Stencil, flanks: Flanks, midpoint: Midpoint, at: vec2<i32>, axis: i32) -> Face {
    var cells = seen;
    var face: Face;
    if CAPILLARY {
        face.aside = capillary_aside(seen, midpoint.jump);
        cells = relieved(seen, midpoint.jump);
    }
    let courant = courants(cells[2], cells[3], at, axis);
    face.flux = flux_from_midpoint(cells, midpoint.flux, courant);
    if DIFFUSES {
        face = diffused(face, cells, flanks, courant, at, axis);
    }
    return face;
}

// What a cell gains in a stage, before the stage's weight.
struct Gain {
    conserved: Conserved,
    phases: Phases,
    // Zero only if nothing flows in, however long the step.
    stir: real,
}

fn add_inflow(gain: Gain, lower: Face, upper: Face, cell: Cell, at: vec2<i32>, axis: i32) -> Gain {
    let reach = clock.dt * select(clock.per_spacing.x, clock.per_spacing.y, axis == 1);
    var net = net_flux(lower.flux, upper.flux);
    if SHAPED {
        net = net_shaped(lower, upper, cell, at, axis);
    }
    let inflow = net_inflow(net, cell.fraction);
    var sum = Gain(add_scaled(gain.conserved, inflow, reach), gain.phases, gain.stir + magnitude(inflow));
    if TWO_TEMPERATURES {
        sum.phases = add_scaled_phases(gain.phases, phase_inflow(net, cell), reach);
        sum.stir += phase_magnitude(phase_inflow(net, cell));
    }
    return sum;
}

// Adds its gain to the increment of a cell, which the stage has read as `now`.
fn update(at: vec2<i32>, now: Cell, gain: Gain) {
    let start = Split(load_base(at), load_carry(at));
    let before = beyond_carry(load_owed(at), start.carry);
    let weight = STAGE_WEIGHTS[slab.stage];
    var change = plus(before, gain.conserved);
    if BODIES {
        change.momentum += wall_push(now, at);
    }
    change = scaled(change, weight);
    if TWO_TEMPERATURES {
        let cell = cell_from_conserved(start.base, start.carry.energy);
        change.ratio = ratio_increment(cell, now, start.base.ratio, before, change, gain.phases, weight);
    }
    var due = owing(start.carry, change);
    let after = paid(start.base, due);
    var passes = admissible(after.base);
    if HALOS {
        // A halo's cells are for their own rank to judge.
        passes = passes || at.y < slab.own.x || at.y >= slab.own.y;
    }
    if !passes {
        atomicMin(&watch.verdict, u32((slab.first_row + at.y) * slab.size.x + at.x));
    }

    var stir = gain.stir + magnitude(change);
    let last = slab.stage == STAGES - 1;
    if last {
        let stored = pack(after.base);
        for (var v = 0; v < VARIABLES; v++) {
            next_base[address(at, v)] = stored[v];
        }
        due = after.carry;
        if SINGLE {
            stir += magnitude(beyond_carry(due, start.carry));
        }
    }
    if SINGLE || !last {
        let stored = pack(due);
        for (var v = 0; v < VARIABLES; v++) {
            next_owed[address(at, v)] = stored[v];
        }
    }
    if stir > 0.0 {
        atomicStore(&watch.stirred[block_at(at)], u32(next_serial(clock.serial)));
    }
}
