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

// A tile, trimmed to its active rows.
fn active_tile(number: i32) -> Tile {
    let whole = whole_tile(number);
    var rows = active_rows[min(number, i32(arrayLength(&active_rows)) - 1)];
    #if HALOS
        rows = rows_between(rows, slab.swept);
    #endif
    return Tile(with_index(whole.origin, ROW_AXIS, rows.x), with_index(whole.size, ROW_AXIS, min(rows.y, whole.size[ROW_AXIS])));
}

fn load_increment(at: Index) -> Conserved {
    var stored: Stored;
    if SINGLE || slab.stage > 0 {
        #unroll
        for (var v = 0; v < VARIABLES; v++) {
            stored[v] = increment[address(at, v)];
        }
    }
    return unpack(stored);
}

fn load_compensation(at: Index) -> Conserved {
    var stored: Stored;
    #if SINGLE
        #unroll
        for (var v = 0; v < VARIABLES; v++) {
            stored[v] = compensation[address(at, v)];
        }
    #endif
    return unpack(stored);
}

// The indices that hold the state at a position, and their flags.
struct Source {
    at: Index,
    flags: Index,
}

fn source(position: Index) -> Source {
    var found = Source(position, Index(0));
    #unroll
    for (var axis = 0; axis < DIMENSIONS; axis++) {
        let along = position[axis];
        if along < 0 || along >= slab.size[axis] {
            // Threads beyond the grid get the last ghost.
            let ghost = slab.ghosts[select(min(along - slab.size[axis], 2), along, along < 0) + 3][axis];
            found.at[axis] = ghost >> 2u;
            found.flags[axis] = ghost & 3;
        }
    }
    return found;
}

// The stage's cell at a position, with the boundaries applied.
fn load_cell(position: Index) -> Cell {
    let own = source(position);
    return stage_cell(load_base(own.at), load_increment(own.at), own.flags);
}

// The same from the terms and the flags of its `source`.
fn stage_cell(start: Conserved, added: Conserved, flags: Index) -> Cell {
    let now = two_sum(start, added);
    var w = now.base;
    w.momentum = select(w.momentum, -w.momentum, (flags & Index(MIRRORED)) != Index(0));
    #if VISCOUS
        let of_others = flags ^ Index(flags.x ^ flags.y ^ select(0, flags[ROW_AXIS], THREE_AXES));
        w.momentum = select(w.momentum, -w.momentum, (of_others & Index(NO_SLIP)) != Index(0));
    #endif
    return cell_from_conserved(w, surplus_compensation(now.compensation));
}

// The paper's λ = Δt/(σΔx).
fn courant(axis: i32) -> real {
    return min(clock.dt * cfl_rate(clock.speeds, clock.per_spacing), clock.limiter_cfl) / component(clock.speeds, axis);
}

// That of the cells `left` and `right` of the face after the cell `at`.
fn courants(left: Cell, right: Cell, at: Index, axis: i32) -> Sides {
    #if CURVED
        return courants_curved(left, right, at, axis);
    #else
        return Sides(courant(axis));
    #endif
}

fn face_context(at: Index, axis: i32) -> FaceContext {
    let per_spacing = turned(clock.per_spacing, axis);
    let aspect = per_spacing / per_spacing.x;
    var context = FaceContext(array(aspect, aspect), Sides(0.0), axis == RADIAL, KEPT_PER_MACH);
    let next = at + unit(axis);
    #if CURVED
        context.spreading = Sides(load_metric(at, RADIAL).inverse_radius, load_metric(next, RADIAL).inverse_radius) * (RINGS / per_spacing.x);
    #endif
    #if STRETCHED
        let stretch = Sides(load_width(at, axis).stretch, load_width(next, axis).stretch);
        var widest = max(stretch.x, stretch.y);
        #unroll
        for (var t = 1; t < AXES; t++) {
            let along = load_width(at, turned_axis(t, axis));
            context.aspect[0][t] *= stretch.x * along.per_stretch;
            context.aspect[1][t] *= stretch.y * along.per_stretch;
            widest = max(widest, along.stretch);
        }
        context.spreading *= stretch;
        context.kept_per_mach = kept_per_mach(widest);
    #endif
    return context;
}

// The first half of a face's work.
struct Midpoint {
    flux: Flux,
    jump: real,
}

fn start_face(stencil: Stencil, transverse: Transverse, at: Index, axis: i32) -> Midpoint {
    var cells = stencil;
    var jump: real = 0.0;
    #if CAPILLARY
        jump = laplace_jump(at, axis);
        cells = subtract_laplace_pressure(stencil, jump);
    #endif
    return Midpoint(flux_midpoint(cells, transverse, face_context(at, axis)), jump);
}

fn finish_face(stencil: Stencil, transverse: Transverse, midpoint: Midpoint, at: Index, axis: i32) -> Face {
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

fn add_faces(gain: Gain, lower: Face, upper: Face, cell: Cell, at: Index, axis: i32) -> Gain {
    var net = net_flux(lower.flux, upper.flux);
    #if HAS_METRICS
        if index_along(METRICS_ALONG, axis) == 1 {
            net = net_flux_with_sources(lower, upper, cell, load_cut_metric(at, axis), axis);
        }
    #endif
    return add_inflow(gain, net, cell, clock.dt * component(clock.per_spacing, axis));
}

fn is_last_stage() -> bool {
    return slab.stage == STAGES - 1;
}

// Adds what its faces have given to the increment of a cell, which the stage has read as `now`.
fn advanced(at: Index, start: Compensated, added: Conserved, now: Cell, from_faces: Gain) -> Updated {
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
fn fault_at(at: Index, next: Updated) -> u32 {
    var passes = admissible(next.state.base);
    #if HALOS
        // A halo's cells are checked by their own rank.
        passes = passes || at[ROW_AXIS] < slab.own.x || at[ROW_AXIS] >= slab.own.y;
    #endif
    return select(u32(number_in(slab.size, at + slab.first_row * unit(ROW_AXIS))), NO_CELL, passes);
}

fn report(at: Index, fault: u32, has_changed: bool) {
    if fault != NO_CELL {
        atomicMin(&activity.first_inadmissible, fault);
    }
    if has_changed {
        atomicStore(&activity.changed[block_at(at)], u32(next_serial(clock.serial)));
    }
}
