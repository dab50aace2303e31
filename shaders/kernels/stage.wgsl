// What both shapes of the stage kernel share: loading a cell, and updating one from its fluxes.
// A stage's state is never stored: it is base + (carry + increment).

@group(0) @binding(3) var<uniform> clock: Clock;
@group(0) @binding(4) var<storage, read> increment: array<real>;
// After the last stage, the next carry.
@group(0) @binding(5) var<storage, read_write> next_increment: array<real>;
@group(0) @binding(6) var<storage, read_write> next_base: array<real>;
@group(0) @binding(7) var<storage, read_write> verdict: atomic<u32>;
const OWN_BINDINGS = 8;

// The flags of a ghost.
const MIRRORED = 1;
const FIXED = 2;
const STICKS = 4;

// The rows that a stencil reaches beyond a band, and the columns that it covers.
const REACH = 3 * (DIMENSIONS - 1);
const COLUMNS = WIDTH + 5;

struct Band {
    origin: vec2<i32>,
    // No rows if it lies beyond the slab.
    size: vec2<i32>,
}

fn band_at(number: i32) -> Band {
    const size = vec2(WIDTH - 1, HEIGHT);
    let per_row = (slab.size.x + size.x - 1) / size.x;
    let origin = vec2(number % per_row, number / per_row) * size;
    return Band(origin, min(size, slab.size - origin));
}

struct Terms {
    base: Conserved,
    carry: Conserved,
    increment: Conserved,
}

fn load_terms(at: vec2<i32>, changes: bool) -> Terms {
    var owed: Stored;
    var gained: Stored;
    if SINGLE {
        for (var v = 0; v < VARIABLES; v++) {
            owed[v] = carry[address(at, v)];
        }
    }
    if changes && slab.stage > 0 {
        for (var v = 0; v < VARIABLES; v++) {
            gained[v] = increment[address(at, v)];
        }
    }
    return Terms(load_base(at), unpack(owed), unpack(gained));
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
    let terms = load_terms(vec2(x.x, y.x), ((x.y | y.y) & FIXED) == 0);
    var w = stage_state(terms.base, terms.carry, terms.increment);
    w.momentum = select(w.momentum, -w.momentum, (vec2(x.y, y.y) & vec2(MIRRORED)) != vec2(0));
    if VISCOUS {
        w.momentum = select(w.momentum, -w.momentum, (vec2(y.y, x.y) & vec2(STICKS)) != vec2(0));
    }
    return cell_from_conserved(w, rounding_error(terms.base, terms.carry, terms.increment).energy);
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
}

fn add_inflow(gain: Gain, lower: Face, upper: Face, cell: Cell, at: vec2<i32>, axis: i32) -> Gain {
    let reach = clock.dt * select(clock.per_spacing.x, clock.per_spacing.y, axis == 1);
    var net = net_flux(lower.flux, upper.flux);
    if SHAPED {
        net = net_shaped(lower, upper, cell, at, axis);
    }
    return Gain(
        add_scaled(gain.conserved, net_inflow(net, cell.fraction), reach),
        add_scaled_phases(gain.phases, phase_inflow(net, cell), reach),
    );
}

// Adds its gain to the increment of a cell, which the stage has read as `now`.
fn update(at: vec2<i32>, now: Cell, gain: Gain) {
    let terms = load_terms(at, true);
    let weight = STAGE_WEIGHTS[slab.stage];
    var change = plus(terms.increment, gain.conserved);
    if BODIES {
        change.momentum += wall_push(now, at);
    }
    change = scaled(change, weight);
    if TWO_TEMPERATURES {
        let start = cell_from_conserved(terms.base, terms.carry.energy);
        change.ratio = ratio_increment(start, now, terms.base.ratio, terms.increment, change, gain.phases, weight);
    }
    let state = stage_state(terms.base, terms.carry, change);
    if !admissible(state) {
        atomicMin(&verdict, slab.first_cell + u32(at.y * slab.size.x + at.x));
    }

    let last = slab.stage == STAGES - 1;
    if last {
        let stored = pack(state);
        for (var v = 0; v < VARIABLES; v++) {
            next_base[address(at, v)] = stored[v];
        }
        change = rounding_error(terms.base, terms.carry, change);
    }
    if SINGLE || !last {
        let stored = pack(change);
        for (var v = 0; v < VARIABLES; v++) {
            next_increment[address(at, v)] = stored[v];
        }
    }
}
