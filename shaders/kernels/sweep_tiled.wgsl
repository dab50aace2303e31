// A sweep for real GPUs: one thread a face, with a tile of relaxed cells in workgroup memory.
//
// Neighbouring threads are neighbours along x whichever way the sweep runs, so every buffer
// access is coalesced.

// Faces in a tile, and the cells that their stencils cover.
const FACES = vec2(TILE_WIDTH, TILE_HEIGHT);
const ALONG = vec2(1 - AXIS, AXIS);
const SPAN = FACES + 5 * ALONG;
const THREADS = FACES.x * FACES.y;

var<workgroup> tile: array<Cell, SPAN.x * SPAN.y>;
var<workgroup> fluxes: array<Stored, THREADS>;
var<workgroup> face_velocities: array<real, select(1, THREADS, STORES_FRACTIONS)>;

@compute @workgroup_size(TILE_WIDTH, TILE_HEIGHT)
fn sweep(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_id) local: vec3<u32>,
) {
    sign_ledger(local.x + local.y);
    // A tile's last face only closes its last cell.
    const updated = FACES - ALONG;
    let per_row = (slab.size.x + updated.x - 1) / updated.x;
    let number = group_number(group, groups);
    let origin = vec2(number % per_row, number / per_row) * updated;
    if clock.status != RUNNING || origin.y >= slab.size.y {
        return;
    }
    let own = vec2<i32>(local.xy);
    let thread = own.y * FACES.x + own.x;
    for (var slot = thread; slot < SPAN.x * SPAN.y; slot += THREADS) {
        let at = turned(origin + vec2(slot % SPAN.x, slot / SPAN.x));
        tile[slot] = load_cell(at.x - 3, min(at.y, turned(slab.size).y - 1));
    }
    workgroupBarrier();

    let face = turned(origin + own);
    let midpoint = flux_midpoint(stencil(own), hll_share_at(face.x, face.y));
    // Nothing needs this barrier, but it makes the compiler read the stencil again instead of
    // holding it in registers, so that more waves fit.
    workgroupBarrier();
    let cells = stencil(own);
    let pace = pace();
    let flux = flux_from_midpoint(cells, midpoint, pace.courant);
    fluxes[thread] = pack(flux.carried);
    if STORES_FRACTIONS {
        face_velocities[thread] = flux.velocity;
    }
    workgroupBarrier();

    if all(own < updated) && all(origin + own < slab.size) {
        // Both fluxes come back from memory, so a cell and its neighbour see the same bits.
        let upper = stored_flux(thread + ALONG.x + ALONG.y * FACES.x);
        let inflow = net_inflow(stored_flux(thread), upper, cells[3].fraction);
        update(face.x, face.y, inflow, pace);
    }
}

fn stencil(face: vec2<i32>) -> Stencil {
    var cells: Stencil;
    for (var i = 0; i < 6; i++) {
        let at = face + i * ALONG;
        cells[i] = tile[at.y * SPAN.x + at.x];
    }
    return cells;
}

fn stored_flux(thread: i32) -> Flux {
    var flux = Flux(unpack(fluxes[thread]), 0.0);
    if STORES_FRACTIONS {
        flux.velocity = face_velocities[thread];
    }
    return flux;
}
