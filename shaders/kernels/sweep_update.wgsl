// The last sweep of a stage: updates the cells of a tile from their faces.

fn sweep_update(swept: Swept, lane: u32) {
    let size = swept.tile.size;
    let per_row = (size.x + 3) >> 2u;
    for (var index = i32(lane); index < per_row * size.y; index += THREADS) {
        update_four(swept, vec2(index % per_row * 4, index / per_row));
    }
}

// From the tile's cell `first` on. Ghosts that are stored with the last cells of a row keep their values.
fn update_four(swept: Swept, first: vec2<i32>) {
    let terms = load_terms(swept.tile.origin + first);
    var bases = terms.base;
    var increments = terms.increment;
    var fault = NO_CELL;
    var has_changed = false;
    var left = face_after(swept, first - unit(0), 0);
    for (var at = first; at.x < min(first.x + 4, swept.tile.size.x); at.x++) {
        let place = swept.tile.origin + at;
        let cell = get_cell(swept, at, 0);
        let right = face_after(swept, at, 0);
        var gain = add_faces(Gain(), left, right, cell, place, 0);
        if DIMENSIONS == 2 {
            gain = add_faces(gain, face_after(swept, at - unit(1), 1), face_after(swept, at, 1), cell, place, 1);
        }
        let start = Compensated(one_of(terms.base, at.x), one_of(terms.compensation, at.x));
        let next = advanced(place, start, one_of(terms.increment, at.x), cell, gain);
        bases = with_one(bases, at.x, pack(next.state.base));
        increments = with_one(increments, at.x, carried(next));
        fault = min(fault, fault_at(place, next));
        has_changed |= next.activity > 0.0;
        left = right;
    }
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        if is_last_stage() {
            next_base_quads[quad_address(swept.tile.origin + first, v)] = bases[v];
        }
        if SINGLE || !is_last_stage() {
            next_increment_quads[quad_address(swept.tile.origin + first, v)] = increments[v];
        }
    }
    report(swept.tile.origin + first, fault, has_changed);
}

// With its momenta turned back to x and y.
fn face_after(swept: Swept, at: vec2<i32>, axis: i32) -> Face {
    var face = get_face(face_slot(swept, face_number(at, axis)));
    let momentum = face.flux.conserved.momentum;
    face.flux.conserved.momentum = select(momentum, momentum.yx, axis == 1);
    return face;
}
