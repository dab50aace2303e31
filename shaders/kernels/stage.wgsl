// What both shapes of the stage kernel share: loading a cell, and updating one from its fluxes.
// A stage's state is never stored: it is the base plus the increment, which includes the compensation.

@group(0) @binding(3) var<uniform> clock: Clock;
// In the first stage, the compensation alone.
@group(0) @binding(4) var<storage, read> increment: array<real>;
// After the last stage, the next compensation.
@group(0) @binding(5) var<storage, read_write> next_increment: array<real>;
@group(0) @binding(6) var<storage, read_write> next_base: array<real>;
@group(0) @binding(7) var<storage, read_write> activity: Activity;
@group(0) @binding(8) var<storage, read> active_rows: array<vec2<i32>>;
const OWN_BINDINGS = 9;

// The flags of a ghost.
const MIRRORED = 1;
const NO_SLIP = 2;

// The stencil's radius along y, and the columns that a tile's stencils cover.
const RADIUS_Y = 3 * (DIMENSIONS - 1);
const COLUMNS = WIDTH + 5;

// A tile, trimmed to its active rows.
fn active_tile(number: i32) -> Tile {
    let whole = whole_tile(number);
    var rows = active_rows[min(number, i32(arrayLength(&active_rows)) - 1)];
    #if HALOS
        rows = rows_between(rows, slab.swept);
    #endif
    return Tile(vec2(whole.origin.x, rows.x), vec2(whole.size.x, min(rows.y, whole.size.y)));
}

fn load_increment(at: vec2<i32>) -> Conserved {
    var stored: Stored;
    if SINGLE || slab.stage > 0 {
        #unroll
        for (var v = 0; v < VARIABLES; v++) {
            stored[v] = increment[address(at, v)];
        }
    }
    return unpack(stored);
}

fn load_compensation(at: vec2<i32>) -> Conserved {
    var stored: Stored;
    #if SINGLE
        #unroll
        for (var v = 0; v < VARIABLES; v++) {
            stored[v] = compensation[address(at, v)];
        }
    #endif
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
    return stage_cell(load_base(vec2(x.x, y.x)), load_increment(vec2(x.x, y.x)), x, y);
}

// The same from the terms of its `source` along each axis.
fn stage_cell(start: Conserved, added: Conserved, x: vec2<i32>, y: vec2<i32>) -> Cell {
    let now = two_sum(start, added);
    var w = now.base;
    w.momentum = select(w.momentum, -w.momentum, (vec2(x.y, y.y) & vec2(MIRRORED)) != vec2(0));
    #if VISCOUS
        w.momentum = select(w.momentum, -w.momentum, (vec2(y.y, x.y) & vec2(NO_SLIP)) != vec2(0));
    #endif
    return cell_from_conserved(w, surplus_compensation(now.compensation));
}

// The paper's λ = Δt/(σΔx).
fn courant(axis: i32) -> real {
    let speed = select(clock.speeds.x, clock.speeds.y, axis == 1);
    return min(clock.dt * cfl_rate(clock.speeds, clock.per_spacing), clock.limiter_cfl) / speed;
}

// That of the cells `left` and `right` of the face after the cell `at`.
fn courants(left: Cell, right: Cell, at: vec2<i32>, axis: i32) -> Sides {
    #if CURVED
        return courants_curved(left, right, at, axis);
    #else
        return Sides(courant(axis));
    #endif
}

fn face_context(at: vec2<i32>, axis: i32) -> FaceContext {
    let per_spacing = select(clock.per_spacing, clock.per_spacing.yx, axis == 1);
    var context = FaceContext(Sides(per_spacing.y / per_spacing.x), Sides(0.0), axis == RADIAL, KEPT_PER_MACH);
    let next = at + unit(axis);
    #if CURVED
        context.spreading = Sides(load_metric(at, RADIAL).inverse_radius, load_metric(next, RADIAL).inverse_radius) * (RINGS / per_spacing.x);
    #endif
    #if STRETCHED
        let stretch = Sides(load_width(at, axis).stretch, load_width(next, axis).stretch);
        context.aspect *= stretch * load_width(at, 1 - axis).per_stretch;
        context.spreading *= stretch;
        context.kept_per_mach = kept_per_mach(max(max(stretch.x, stretch.y), load_width(at, 1 - axis).stretch));
    #endif
    return context;
}

// The first half of a face's work.
struct Midpoint {
    flux: Flux,
    jump: real,
}

fn start_face(stencil: Stencil, transverse: Transverse, at: vec2<i32>, axis: i32) -> Midpoint {
    var cells = stencil;
    var jump: real = 0.0;
    #if CAPILLARY
        jump = laplace_jump(at, axis);
        cells = subtract_laplace_pressure(stencil, jump);
    #endif
    return Midpoint(flux_midpoint(cells, transverse, face_context(at, axis)), jump);
}

fn finish_face(stencil: Stencil, transverse: Transverse, midpoint: Midpoint, at: vec2<i32>, axis: i32) -> Face {
    var cells = stencil;
    var face: Face;
    #if CAPILLARY
        face.non_conservative = capillary_terms(stencil, midpoint.jump);
        cells = subtract_laplace_pressure(stencil, midpoint.jump);
    #endif
    let courant = courants(cells[2], cells[3], at, axis);
    face.flux = flux_from_midpoint(cells, midpoint.flux, courant);
    #if DIFFUSES
        face = diffused(face, cells, transverse, courant, at, axis);
    #endif
    return face;
}

fn add_faces(gain: Gain, lower: Face, upper: Face, cell: Cell, at: vec2<i32>, axis: i32) -> Gain {
    var net = net_flux(lower.flux, upper.flux);
    #if HAS_METRICS
        if select(HAS_METRICS_X, HAS_METRICS_Y, axis == 1) {
            net = net_flux_with_sources(lower, upper, cell, load_cut_metric(at, axis), axis);
        }
    #endif
    return add_inflow(gain, net, cell, clock.dt * select(clock.per_spacing.x, clock.per_spacing.y, axis == 1));
}

fn is_last_stage() -> bool {
    return slab.stage == STAGES - 1;
}

// Adds what its faces have given to the increment of a cell, which the stage has read as `now`.
fn advanced(at: vec2<i32>, start: Compensated, added: Conserved, now: Cell, from_faces: Gain) -> Updated {
    let before = without_compensation(added, start.compensation);
    var gain = from_faces;
    gain.conserved = plus(before, gain.conserved);
    #if BODIES
        gain.conserved.momentum += wall_impulse_at(now, at);
    #endif
    return updated(start, now, before, gain, STAGE_WEIGHTS[slab.stage], is_last_stage());
}

// What `next_increment` gets.
fn carried(next: Updated) -> Stored {
    var total = next.increment;
    if is_last_stage() {
        total = next.state.compensation;
    }
    return pack(total);
}

// The cell's number if its next state is inadmissible.
fn fault_at(at: vec2<i32>, next: Updated) -> u32 {
    var passes = admissible(next.state.base);
    #if HALOS
        // A halo's cells are checked by their own rank.
        passes = passes || at.y < slab.own.x || at.y >= slab.own.y;
    #endif
    return select(u32((slab.first_row + at.y) * slab.size.x + at.x), NO_CELL, passes);
}

fn report(at: vec2<i32>, fault: u32, has_changed: bool) {
    if fault != NO_CELL {
        atomicMin(&activity.first_inadmissible, fault);
    }
    if has_changed {
        atomicStore(&activity.changed[block_at(at)], u32(next_serial(clock.serial)));
    }
}
