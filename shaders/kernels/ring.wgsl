// A workgroup's memory: a ring of rows of relaxed cells, and some rows of fluxes.
//
// Each field has an array of its own, so that neighbouring threads touch neighbouring words.

// The columns that a tile's stencils cover, and their radius along y.
const COLUMNS = WIDTH + 5;
const RADIUS_Y = 3 * (DIMENSIONS - 1);
const RING_ROWS = select(1, PASS_ROWS + 5, DIMENSIONS == 2);
const RING = COLUMNS * RING_ROWS;
// Two velocities, pressure, sound speed and energy, then two for each fluid.
var<workgroup> ring: array<real, RING * (5 + 2 * FLUIDS)>;

// One pass's rows of faces across x and, in 2D, a ring of those across y with one row more.
const FACES = WIDTH * (PASS_ROWS + (PASS_ROWS + 1) * (DIMENSIONS - 1));
var<workgroup> fluxes: array<real, FACES * FLUX_FIELDS>;

// The place of a cell, counted from the tile's first.
fn ring_slot(at: vec2<i32>) -> u32 {
    return u32(at.y + 2 * RING_ROWS) % RING_ROWS * COLUMNS + u32(at.x + 3);
}

// That of the first cell in the stencil of the face left of a cell, or above it.
fn stencil_slot(at: vec2<i32>, axis: i32) -> u32 {
    return ring_slot(at - select(vec2(3, 0), vec2(0, 2), axis == 1));
}

// The place `step` further on, for steps of at most one whole ring.
fn ring_step(slot: u32, step: u32) -> u32 {
    return min(slot + step, slot + step - RING);
}

fn put_cell(slot: u32, cell: Cell) {
    ring[slot] = cell.velocity.x;
    ring[slot + RING] = cell.velocity.y;
    ring[slot + 2 * RING] = cell.pressure;
    ring[slot + 3 * RING] = cell.sound_speed;
    ring[slot + 4 * RING] = cell.energy;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        ring[slot + u32((5 + 2 * k) * RING)] = cell.mass[k];
        ring[slot + u32((6 + 2 * k) * RING)] = cell.fraction[k];
    }
}

// A cell with its velocity along `axis` first.
fn get_cell(slot: u32, axis: i32) -> Cell {
    var mass: PerFluid;
    var fraction: PerFluid;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        mass[k] = ring[slot + u32((5 + 2 * k) * RING)];
        fraction[k] = ring[slot + u32((6 + 2 * k) * RING)];
    }
    let velocity = Pair(ring[slot + u32(axis * RING)], ring[slot + u32((1 - axis) * RING)]);
    let pressure = ring[slot + 2 * RING];
    return Cell(mass, fraction, velocity, pressure, density(mass), ring[slot + 3 * RING], ring[slot + 4 * RING]);
}

fn stride(axis: i32) -> u32 {
    return select(1u, u32(COLUMNS), axis == 1);
}

// Of the face after the slab's cell `at`.
fn get_stencil(first: u32, at: vec2<i32>, axis: i32) -> Stencil {
    var cells: Stencil;
    #unroll
    for (var i = 0; i < 6; i++) {
        cells[i] = get_cell(ring_step(first, u32(i) * stride(axis)), axis);
    }
    #if ADJUSTS_STENCIL
        cells = adjusted_stencil(cells, at, axis);
    #endif
    return cells;
}

// In 1D the ring is one row, so a cell comes out as its own neighbour.
fn get_transverse(first: u32, at: vec2<i32>, axis: i32) -> Transverse {
    var neighbours: Neighbours;
    #unroll
    for (var side = 0; side < 2; side++) {
        let slot = ring_step(first, u32(2 + side) * stride(axis));
        neighbours[side][0] = get_cell(ring_step(slot, RING - stride(1 - axis)), axis);
        neighbours[side][1] = get_cell(ring_step(slot, stride(1 - axis)), axis);
    }
    #if BODIES
        let left = get_cell(ring_step(first, 2 * stride(axis)), axis);
        let right = get_cell(ring_step(first, 3 * stride(axis)), axis);
        neighbours = adjusted_neighbours(left, right, neighbours, at, axis);
    #endif
    return Transverse(neighbours);
}

// The place of the flux left of a cell, or above it.
fn flux_slot(at: vec2<i32>, axis: i32) -> i32 {
    let row = u32(at.y + 1);
    return i32(select(row % PASS_ROWS, PASS_ROWS + row % (PASS_ROWS + 1), axis == 1)) * WIDTH + at.x;
}

// Stores a flux across `axis` with its momenta turned back to x and y.
fn put_flux(at: vec2<i32>, axis: i32, face: Face) {
    let slot = flux_slot(at, axis);
    let flux = face.flux;
    #if NON_CONSERVATIVE
        #unroll
        for (var k = 0; k < 4; k++) {
            fluxes[slot + (FLUX_FIELDS - 4 + k) * FACES] = face.non_conservative[k];
        }
    #endif
    fluxes[slot + axis * FACES] = flux.conserved.momentum.x;
    fluxes[slot + (1 - axis) * FACES] = flux.conserved.momentum.y;
    fluxes[slot + 2 * FACES] = flux.conserved.energy;
    let extra = slot + (3 + FLUIDS) * FACES;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        fluxes[slot + (3 + k) * FACES] = flux.conserved.mass[k];
        #if STORES_FRACTIONS
            fluxes[extra + (1 + k) * FACES] = flux.conserved.fraction[k];
        #endif
    }
    if STORES_FRACTIONS || TWO_TEMPERATURES {
        fluxes[extra] = flux.velocity;
    }
    #if TWO_TEMPERATURES
        #unroll
        for (var k = 0; k < 2; k++) {
            fluxes[extra + (1 + k) * FACES] = flux.phases.volume[k];
            fluxes[extra + (3 + k) * FACES] = flux.phases.energy[k];
        }
    #endif
}

fn get_flux(at: vec2<i32>, axis: i32) -> Face {
    let slot = flux_slot(at, axis);
    var flux: Flux;
    flux.conserved.momentum = Pair(fluxes[slot], fluxes[slot + FACES]);
    flux.conserved.energy = fluxes[slot + 2 * FACES];
    let extra = slot + (3 + FLUIDS) * FACES;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        flux.conserved.mass[k] = fluxes[slot + (3 + k) * FACES];
        #if STORES_FRACTIONS
            flux.conserved.fraction[k] = fluxes[extra + (1 + k) * FACES];
        #endif
    }
    if STORES_FRACTIONS || TWO_TEMPERATURES {
        flux.velocity = fluxes[extra];
    }
    #if TWO_TEMPERATURES
        flux.phases.volume = Pair(fluxes[extra + FACES], fluxes[extra + 2 * FACES]);
        flux.phases.energy = Pair(fluxes[extra + 3 * FACES], fluxes[extra + 4 * FACES]);
    #endif
    var non_conservative: vec4<real>;
    #if NON_CONSERVATIVE
        #unroll
        for (var k = 0; k < 4; k++) {
            non_conservative[k] = fluxes[slot + (FLUX_FIELDS - 4 + k) * FACES];
        }
    #endif
    return Face(flux, non_conservative);
}
