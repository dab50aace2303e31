// One face from the cells around it, for both sweeps over faces.

// FXC's time grows much faster than a kernel's length, so it may get a face in two parts.
const WHOLE_FACE = 0;
const MIDPOINT = 1;
const FROM_MIDPOINT = 2;

// Stores the face after the tile's cell `at`.
fn find_face(swept: Swept, stencil: Stencil, neighbours: Transverse, at: Index, axis: i32) {
    let slot = face_slot(swept, face_number(at, axis));
    let place = swept.tile.origin + at;
    var cells = stencil;
    var transverse = neighbours;
    #if BODIES
        transverse[0] = adjusted_neighbours(cells[2], cells[3], transverse[0], place, axis);
    #endif
    #if ADJUSTS_STENCIL
        cells = adjusted_stencil(cells, place, axis);
    #endif
    var midpoint: Midpoint;
    if PART == FROM_MIDPOINT {
        let kept = get_face(slot);
        midpoint = Midpoint(kept.flux, kept.non_conservative.x);
    } else {
        midpoint = start_face(cells, transverse, place, axis);
    }
    var face = Face(midpoint.flux, vec4(midpoint.jump));
    if PART != MIDPOINT {
        face = finish_face(cells, transverse, midpoint, place, axis);
    }
    put_face(slot, face);
}
