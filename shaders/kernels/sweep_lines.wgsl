// For software drivers: every face of a tile without the rare branches, and a list of those that need them.
//
// A load is slow there, so a thread walks along an axis, and keeps the stencil in its own variables.

fn sweep_lines(swept: Swept, thread: i32) {
    var counts: Index;
    var count = 0;
    #unroll
    for (var axis = 0; axis < AXES; axis++) {
        counts[axis] = count_in(with_index(swept.tile.size, axis, 1));
        count += counts[axis];
    }
    for (var index = thread; index < select(0, count, has_cells(swept)); index += TILE_THREADS) {
        let own = axis_and_number(counts, index);
        sweep_line(swept, with_index(indices_in(with_index(swept.tile.size, own.x, 1), own.y), own.x, -1), own.x);
    }
}

// From the face after the cell `first` on.
fn sweep_line(swept: Swept, first: Index, axis: i32) {
    var cells: Stencil;
    #unroll
    for (var i = 1; i < 6; i++) {
        cells[i] = get_cell(swept, first + (i - 3) * unit(axis), axis);
    }
    var transverse: Transverse;
    #unroll
    for (var t = 1; t < AXES; t++) {
        transverse[t - 1][1] = get_neighbours(swept, first, axis, t);
    }
    let last = index_along(swept.tile.size, axis);
    for (var step = 0; step <= last; step++) {
        let at = first + step * unit(axis);
        cells = Stencil(cells[1], cells[2], cells[3], cells[4], cells[5], get_cell(swept, at + 3 * unit(axis), axis));
        #unroll
        for (var t = 1; t < AXES; t++) {
            transverse[t - 1] = Neighbours(transverse[t - 1][1], get_neighbours(swept, at + unit(axis), axis, t));
        }
        needs_rare_branch = false;
        find_face(swept, cells, transverse, at, axis);
        if needs_rare_branch {
            let entry = atomicAdd(&rare_faces[rare_list(swept)], 1);
            atomicStore(&rare_faces[rare_list(swept) + 1 + entry], face_number(at, axis));
        }
    }
}
