// What one sweep leaves for the next: for each workgroup, its tile's relaxed cells and its faces.
//
// Numbers are stored four at a time, since a software driver takes little longer for four than for one.

const SCRATCH_BINDING = OWN_BINDINGS + i32(HAS_METRICS) + i32(CAPILLARY);
@group(0) @binding(SCRATCH_BINDING) var<storage, read_write> scratch: array<vec4<real>>;
// For each tile, the number of its faces that need a rare branch, and then those faces.
@group(0) @binding(SCRATCH_BINDING + 1) var<storage, read_write> rare_faces: array<atomic<i32>>;

const CELLS = COLUMNS * (HEIGHT + 2 * RADIUS_Y);
const FACES_ACROSS = WIDTH * (HEIGHT + DIMENSIONS - 1);
const FACES = FACES_ACROSS * DIMENSIONS;
const TILE_QUADS = CELLS * CELL_QUADS + FACES * FACE_QUADS;
const KEEPS_FRACTIONS = STORES_FRACTIONS || BOUNDS_FRACTIONS;
// Where the phases and the non-conservative terms lie among a face's fours.
const PHASES_QUAD = FACE_QUADS - 1 - i32(NON_CONSERVATIVE);

// A tile, and where its workgroup keeps it.
struct Swept {
    tile: Tile,
    place: i32,
}

// The tile that a workgroup takes in some `turn`. They rotate, so that all get some of those that are active.
fn swept_tile(place: i32, turn: i32) -> Swept {
    let number = turn * slab.slots + (place + turn) % slab.slots;
    var tile = active_tile(slab.band.x + number);
    tile.size.y = select(0, tile.size.y, clock.status == RUNNING && place < slab.slots && number < slab.band.y);
    return Swept(tile, place);
}

// Positions count from the tile's first cell.
fn cell_slot(swept: Swept, at: vec2<i32>) -> i32 {
    return swept.place * TILE_QUADS + ((at.y + RADIUS_Y) * COLUMNS + at.x + 3) * CELL_QUADS;
}

fn put_cell(slot: i32, cell: Cell) {
    var fluids: array<real, 2 * FLUIDS + 2>;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        fluids[2 * k] = cell.mass[k];
        fluids[2 * k + 1] = cell.fraction[k];
    }
    scratch[slot] = vec4(cell.pressure, cell.sound_speed, cell.density, cell.energy);
    scratch[slot + 1] = vec4(cell.velocity, fluids[0], fluids[1]);
    #unroll
    for (var i = 2; i < CELL_QUADS; i++) {
        scratch[slot + i] = vec4(fluids[4 * i - 6], fluids[4 * i - 5], fluids[4 * i - 4], fluids[4 * i - 3]);
    }
}

// A cell with its velocity along `axis` first.
fn get_cell(swept: Swept, at: vec2<i32>, axis: i32) -> Cell {
    let slot = cell_slot(swept, at);
    let scalars = scratch[slot];
    let first = scratch[slot + 1];
    var mass: PerFluid;
    var fraction: PerFluid;
    mass[0] = first.z;
    fraction[0] = first.w;
    var two: vec4<real>;
    #unroll
    for (var k = 1; k < FLUIDS; k++) {
        if k % 2 == 1 {
            two = scratch[slot + 2 + k / 2];
        }
        mass[k] = select(two.z, two.x, k % 2 == 1);
        fraction[k] = select(two.w, two.y, k % 2 == 1);
    }
    return Cell(mass, fraction, select(first.xy, first.yx, axis == 1), scalars.x, scalars.z, scalars.y, scalars.w);
}

// A cell's neighbours along the faces across `axis`. In 1D a cell is its own neighbour.
fn get_neighbours(swept: Swept, at: vec2<i32>, axis: i32) -> array<Cell, 2> {
    let across = unit(1 - axis) * (DIMENSIONS - 1);
    return array(get_cell(swept, at - across, axis), get_cell(swept, at + across, axis));
}

// The number of the face after a cell, among the tile's.
fn face_number(at: vec2<i32>, axis: i32) -> i32 {
    let next = at + unit(axis);
    return axis * FACES_ACROSS + next.y * WIDTH + next.x;
}

fn face_slot(swept: Swept, number: i32) -> i32 {
    return swept.place * TILE_QUADS + CELLS * CELL_QUADS + number * FACE_QUADS;
}

fn put_face(slot: i32, face: Face) {
    let flux = face.flux;
    var fluids: array<real, 2 * FLUIDS + 3>;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        fluids[k] = flux.conserved.mass[k];
        fluids[FLUIDS + k] = select(real(0.0), flux.conserved.fraction[k], KEEPS_FRACTIONS);
    }
    scratch[slot] = vec4(flux.conserved.momentum, flux.conserved.energy, flux.velocity);
    #unroll
    for (var i = 0; i < FLUID_QUADS; i++) {
        scratch[slot + 1 + i] = vec4(fluids[4 * i], fluids[4 * i + 1], fluids[4 * i + 2], fluids[4 * i + 3]);
    }
    #if TWO_TEMPERATURES
        scratch[slot + PHASES_QUAD] = vec4(flux.phases.volume, flux.phases.energy);
    #endif
    #if NON_CONSERVATIVE
        scratch[slot + FACE_QUADS - 1] = face.non_conservative;
    #endif
}

fn get_face(slot: i32) -> Face {
    var fluids: array<vec4<real>, FLUID_QUADS>;
    #unroll
    for (var i = 0; i < FLUID_QUADS; i++) {
        fluids[i] = scratch[slot + 1 + i];
    }
    var mass: PerFluid;
    var fraction: PerFluid;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        mass[k] = fluids[k / 4][k % 4];
        let at = k + FLUIDS * i32(KEEPS_FRACTIONS);
        fraction[k] = fluids[at / 4][at % 4];
    }
    let first = scratch[slot];
    var face = Face(Flux(Conserved(mass, first.xy, first.z, fraction, 0.0), first.w, Phases()), vec4<real>(0.0));
    #if TWO_TEMPERATURES
        let moved = scratch[slot + PHASES_QUAD];
        face.flux.phases = Phases(moved.xy, moved.zw);
    #endif
    #if NON_CONSERVATIVE
        face.non_conservative = scratch[slot + FACE_QUADS - 1];
    #endif
    return face;
}

fn rare_list(swept: Swept) -> i32 {
    return swept.place * (FACES + 1);
}
