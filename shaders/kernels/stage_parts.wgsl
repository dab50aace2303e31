// A long stage in three dispatches, for FXC, whose time grows much faster than a kernel's length.
// The first finds the faces' midpoints, the second their fluxes, and the third updates the cells.

const FACES_BINDING = OWN_BINDINGS + i32(HAS_METRICS) + i32(CAPILLARY);
@group(0) @binding(FACES_BINDING) var<storage, read_write> kept_faces: array<real>;

const THREADS = WIDTH * PASS_ROWS * DIMENSIONS;
const KEEPS_FRACTIONS = STORES_FRACTIONS || BOUNDS_FRACTIONS;

fn find_part(origin: vec2<i32>, at: vec2<i32>, axis: i32, tile: i32, thread: i32) {
    let slot = tile * KEPT_FIELDS * THREADS + thread;
    let before = origin + at - vec2(1 - axis, 0);
    let cells = get_stencil(stencil_slot(at, axis), before, axis);
    let transverse = get_transverse(stencil_slot(at, axis), before, axis);
    if PART == 0 {
        let midpoint = start_face(cells, transverse, before, axis);
        keep_face(slot, Face(midpoint.flux, vec4(midpoint.jump)));
    }
    if PART == 1 {
        let kept = kept_face(slot);
        keep_face(slot, finish_face(cells, transverse, Midpoint(kept.flux, kept.non_conservative.x), before, axis));
    }
    if PART == 2 {
        put_flux(at, axis, kept_face(slot));
    }
}

fn keep_face(slot: i32, face: Face) {
    let flux = face.flux;
    let first = vec4(flux.conserved.momentum, flux.conserved.energy, flux.velocity);
    let moved = vec4(flux.phases.volume, flux.phases.energy);
    #unroll
    for (var i = 0; i < 4; i++) {
        kept_faces[slot + i * THREADS] = first[i];
        #if TWO_TEMPERATURES
            kept_faces[slot + (4 + i) * THREADS] = moved[i];
        #endif
        #if NON_CONSERVATIVE
            kept_faces[slot + (4 + 4 * i32(TWO_TEMPERATURES) + i) * THREADS] = face.non_conservative[i];
        #endif
    }
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        kept_faces[slot + (KEPT_FIELDS - FLUIDS + k) * THREADS] = flux.conserved.mass[k];
        if KEEPS_FRACTIONS {
            kept_faces[slot + (KEPT_FIELDS - 2 * FLUIDS + k) * THREADS] = flux.conserved.fraction[k];
        }
    }
}

fn kept_four(slot: i32) -> vec4<real> {
    return vec4(kept_faces[slot], kept_faces[slot + THREADS], kept_faces[slot + 2 * THREADS], kept_faces[slot + 3 * THREADS]);
}

fn kept_face(slot: i32) -> Face {
    var face: Face;
    let first = kept_four(slot);
    face.flux.conserved.momentum = first.xy;
    face.flux.conserved.energy = first.z;
    face.flux.velocity = first.w;
    #if TWO_TEMPERATURES
        let moved = kept_four(slot + 4 * THREADS);
        face.flux.phases = Phases(moved.xy, moved.zw);
    #endif
    #if NON_CONSERVATIVE
        face.non_conservative = kept_four(slot + (4 + 4 * i32(TWO_TEMPERATURES)) * THREADS);
    #endif
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        face.flux.conserved.mass[k] = kept_faces[slot + (KEPT_FIELDS - FLUIDS + k) * THREADS];
        if KEEPS_FRACTIONS {
            face.flux.conserved.fraction[k] = kept_faces[slot + (KEPT_FIELDS - 2 * FLUIDS + k) * THREADS];
        }
    }
    return face;
}
