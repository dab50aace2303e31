// The last sweep of a stage: updates the cells of a tile from their faces.

fn sweep_update(swept: Swept, thread: i32) {
    let fours = with_index(swept.tile.size, 0, (swept.tile.size.x + 3) >> 2u);
    for (var index = thread; index < count_in(fours); index += TILE_THREADS) {
        update_four(swept, indices_in(fours, index) * with_index(Index(1), 0, 4));
    }
}

// From the tile's cell `first` on. Ghosts that are stored with the last cells of a line keep their values.
fn update_four(swept: Swept, first: Index) {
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
        #unroll
        for (var axis = 1; axis < DIMENSIONS; axis++) {
            gain = add_faces(gain, face_after(swept, at - unit(axis), axis), face_after(swept, at, axis), cell, place, axis);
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

// With its momenta turned back to the grid's axes.
fn face_after(swept: Swept, at: Index, axis: i32) -> Face {
    var face = get_face(face_slot(swept, face_number(at, axis)));
    face.flux.conserved.momentum = turned(face.flux.conserved.momentum, axis);
    return face;
}
