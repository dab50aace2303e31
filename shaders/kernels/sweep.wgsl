// What both shapes of sweep share: loading a cell, and updating one from its two fluxes.
//
// A stage is a sweep along x and, in 2D, one along y. Each adds its net inflow to the increment,
// and the last writes the stage's state. `AXIS` is this sweep's.

@group(0) @binding(2) var<storage, read> clock: Clock;
@group(0) @binding(3) var<storage, read> base: array<real>;
@group(0) @binding(4) var<storage, read> carry: array<real>;
@group(0) @binding(5) var<storage, read_write> increment: array<real>;
@group(0) @binding(6) var<storage, read_write> output: array<real>;
@group(0) @binding(7) var<storage, read_write> verdict: atomic<u32>;

// Swaps x and y in a sweep along y, so that the sweep's own axis comes first.
fn turned(at: vec2<i32>) -> vec2<i32> {
    return select(at, at.yx, AXIS == 1);
}

fn turned_state(w: Conserved) -> Conserved {
    return Conserved(w.mass, select(w.momentum, w.momentum.yx, AXIS == 1), w.energy, w.fraction);
}

// The index that holds the state at a position on an axis, and 1 if it is mirrored.
fn source(position: i32, axis: i32) -> vec2<i32> {
    let cells = slab.size[axis];
    if position >= 0 && position < cells {
        return vec2(position, 0);
    }
    // Threads beyond the grid get the last ghost.
    let slot = select(min(position - cells, 2), position, position < 0) + 3;
    return vec2(slab.ghosts[slot][2 * axis], slab.ghosts[slot][2 * axis + 1]);
}

// The cell at a position along the sweep, with the boundaries applied, and an index across it.
fn load_cell(along: i32, across: i32) -> Cell {
    let found = source(along, AXIS);
    var w = turned_state(load_input(turned(vec2(found.x, across))));
    w.momentum.x = select(w.momentum.x, -w.momentum.x, found.y == 1);
    return cell_from_conserved(w);
}

// The carbuncle fix's share of HLL at the face before the cell `along`.
fn hll_share_at(along: i32, across: i32) -> real {
    var share: real = 0.0;
    if CARBUNCLE_FIX {
        let sides = vec2(source(across - 1, 1 - AXIS).x, source(across + 1, 1 - AXIS).x);
        for (var cell = along - 1; cell <= along; cell++) {
            share = max(share, hll_share(load_cell(cell, sides.x), load_cell(cell, sides.y)));
        }
    }
    return share;
}

// What stays the same for all cells of a sweep.
struct Pace {
    // The paper's λ = Δt/(σΔx).
    courant: real,
    // Δt/Δx.
    reach: real,
    weight: real,
}

fn pace() -> Pace {
    let courant = clock.dt * cfl_rate(clock.speeds, clock.per_spacing) / clock.speeds[AXIS];
    return Pace(courant, clock.dt * clock.per_spacing[AXIS], STAGE_WEIGHTS[slab.stage]);
}

fn update(along: i32, across: i32, inflow: Conserved, pace: Pace) {
    let at = turned(vec2(along, across));
    var stored: Stored;
    if AXIS == 1 || slab.stage > 0 {
        for (var v = 0; v < VARIABLES; v++) {
            stored[v] = increment[address(at, v)];
        }
    }
    var change = add_scaled(unpack(stored), turned_state(inflow), pace.reach);
    if AXIS == DIMENSIONS - 1 {
        change = finish_stage(at, scaled(change, pace.weight));
    }
    stored = pack(change);
    for (var v = 0; v < VARIABLES; v++) {
        increment[address(at, v)] = stored[v];
    }
}

// Writes a cell's new state. Returns its increment or, after the last stage, its next carry.
fn finish_stage(at: vec2<i32>, change: Conserved) -> Conserved {
    var start: Stored;
    var owed: Stored;
    for (var v = 0; v < VARIABLES; v++) {
        start[v] = base[address(at, v)];
        if SINGLE {
            owed[v] = carry[address(at, v)];
        }
    }
    let state = stage_state(unpack(start), unpack(owed), change, slab.zero);
    let stored = pack(state);
    for (var v = 0; v < VARIABLES; v++) {
        output[address(at, v)] = stored[v];
    }
    if !admissible(state) {
        atomicMin(&verdict, slab.first_cell + u32(at.y * slab.size.x + at.x));
    }
    if SINGLE && slab.stage == STAGES - 1 {
        return rounding_error(unpack(start), unpack(owed), change, slab.zero);
    }
    return change;
}
