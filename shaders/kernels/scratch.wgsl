// What one sweep leaves for the next: for each tile in work, its relaxed cells and its faces.
//
// Numbers are stored four at a time, since a software driver takes little longer for four than for one.

const SCRATCH_BINDING = OWN_BINDINGS + i32(HAS_METRICS) + i32(CAPILLARY);
@group(0) @binding(SCRATCH_BINDING) var<storage, read_write> scratch: array<vec4<real>>;
// For each tile, the number of its faces that need a rare branch, and then those faces.
@group(0) @binding(SCRATCH_BINDING + 1) var<storage, read_write> rare_faces: array<atomic<i32>>;

// A tile with the cells that its stencils reach, and with the faces after its last cells.
const CELL_BLOCK = TILE + 6 * SPANS;
const FACE_BLOCK = TILE + SPANS;
const FACES = FACES_ACROSS * DIMENSIONS;
const TILE_QUADS = CELLS * CELL_QUADS + FACES * FACE_QUADS;
const KEEPS_FRACTIONS = STORES_FRACTIONS || BOUNDS_FRACTIONS;
// Where a face's fluids start among its numbers.
const FACE_FLUIDS = AXES + 2;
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
    tile.size[ROW_AXIS] = select(0, tile.size[ROW_AXIS], clock.status == RUNNING && place < slab.slots && number < slab.band.y);
    return Swept(tile, place);
}

fn has_cells(swept: Swept) -> bool {
    return swept.tile.size[ROW_AXIS] > 0;
}

// For items that are numbered axis after axis, with so many for each: an item's axis, and its number there.
fn axis_and_number(counts: Index, item: i32) -> vec2<i32> {
    var found = vec2(0, item);
    #unroll
    for (var axis = 0; axis < DIMENSIONS - 1; axis++) {
        found += select(vec2(0), vec2(1, -counts[axis]), found.x == axis && found.y >= counts[axis]);
    }
    return found;
}

// Positions count from the tile's first cell.
fn cell_slot(swept: Swept, at: Index) -> i32 {
    return swept.place * TILE_QUADS + number_in(CELL_BLOCK, at + 3 * SPANS) * CELL_QUADS;
}

// Its first four has the scalars. The velocity follows, and then each fluid's mass and fraction.
fn put_cell(slot: i32, cell: Cell) {
    var numbers: array<vec4<real>, CELL_QUADS - 1>;
    #unroll
    for (var i = 0; i < AXES; i++) {
        numbers[0][i] = cell.velocity[i];
    }
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let at = AXES + 2 * k;
        numbers[at / 4][at % 4] = cell.mass[k];
        numbers[(at + 1) / 4][(at + 1) % 4] = cell.fraction[k];
    }
    scratch[slot] = vec4(cell.pressure, cell.sound_speed, cell.density, cell.energy);
    #unroll
    for (var i = 1; i < CELL_QUADS; i++) {
        scratch[slot + i] = numbers[i - 1];
    }
}

// A cell with its velocity along `axis` first.
fn get_cell(swept: Swept, at: Index, axis: i32) -> Cell {
    let slot = cell_slot(swept, at);
    let scalars = scratch[slot];
    var numbers: array<vec4<real>, CELL_QUADS - 1>;
    #unroll
    for (var i = 1; i < CELL_QUADS; i++) {
        numbers[i - 1] = scratch[slot + i];
    }
    var mass: PerFluid;
    var fraction: PerFluid;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let own = AXES + 2 * k;
        mass[k] = numbers[own / 4][own % 4];
        fraction[k] = numbers[(own + 1) / 4][(own + 1) % 4];
    }
    return Cell(mass, fraction, turned(leading(numbers[0]), axis), scalars.x, scalars.z, scalars.y, scalars.w);
}

fn leading(four: vec4<real>) -> Vector {
    #if THREE_AXES
        return four.xyz;
    #else
        return four.xy;
    #endif
}

// A cell's neighbours along a `tangent` of the faces across `axis`. In 1D a cell is its own neighbour.
fn get_neighbours(swept: Swept, at: Index, axis: i32, tangent: i32) -> array<Cell, 2> {
    let across = unit(turned_axis(tangent, axis)) * SPANS;
    return array(get_cell(swept, at - across, axis), get_cell(swept, at + across, axis));
}

// The number of the face after a cell, among the tile's.
fn face_number(at: Index, axis: i32) -> i32 {
    return axis * FACES_ACROSS + number_in(FACE_BLOCK, at + unit(axis));
}

fn face_slot(swept: Swept, number: i32) -> i32 {
    return swept.place * TILE_QUADS + CELLS * CELL_QUADS + number * FACE_QUADS;
}

// It starts with the momentum, the energy and the velocity.
fn put_face(slot: i32, face: Face) {
    let flux = face.flux;
    var numbers: array<vec4<real>, FLUX_QUADS>;
    #unroll
    for (var i = 0; i < AXES; i++) {
        numbers[0][i] = flux.conserved.momentum[i];
    }
    numbers[0][AXES] = flux.conserved.energy;
    numbers[(AXES + 1) / 4][(AXES + 1) % 4] = flux.velocity;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let at = FACE_FLUIDS + k + FLUIDS * i32(KEEPS_FRACTIONS);
        numbers[at / 4][at % 4] = flux.conserved.fraction[k];
        numbers[(FACE_FLUIDS + k) / 4][(FACE_FLUIDS + k) % 4] = flux.conserved.mass[k];
    }
    #unroll
    for (var i = 0; i < FLUX_QUADS; i++) {
        scratch[slot + i] = numbers[i];
    }
    #if TWO_TEMPERATURES
        scratch[slot + PHASES_QUAD] = vec4(flux.phases.volume, flux.phases.energy);
    #endif
    #if NON_CONSERVATIVE
        scratch[slot + FACE_QUADS - 1] = face.non_conservative;
    #endif
}

fn get_face(slot: i32) -> Face {
    var numbers: array<vec4<real>, FLUX_QUADS>;
    #unroll
    for (var i = 0; i < FLUX_QUADS; i++) {
        numbers[i] = scratch[slot + i];
    }
    var mass: PerFluid;
    var fraction: PerFluid;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        mass[k] = numbers[(FACE_FLUIDS + k) / 4][(FACE_FLUIDS + k) % 4];
        let at = FACE_FLUIDS + k + FLUIDS * i32(KEEPS_FRACTIONS);
        fraction[k] = numbers[at / 4][at % 4];
    }
    let carried = Conserved(mass, leading(numbers[0]), numbers[0][AXES], fraction, 0.0);
    var face = Face(Flux(carried, numbers[(AXES + 1) / 4][(AXES + 1) % 4], Phases()), vec4<real>(0.0));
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
