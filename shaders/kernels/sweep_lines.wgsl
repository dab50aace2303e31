// For software drivers: every face of a tile without the rare branches, and a list of those that need them.
//
// A load is slow there, so a thread walks along a row or a column, and keeps the stencil in its own variables.

fn sweep_lines(swept: Swept, lane: u32) {
    let size = swept.tile.size;
    for (var line = i32(lane); line < select(0, size.y + size.x, size.y > 0); line += THREADS) {
        let axis = i32(line >= size.y);
        sweep_line(swept, select(vec2(-1, line), vec2(line - size.y, -1), axis == 1), axis);
    }
}

// From the face after the cell `first` on.
fn sweep_line(swept: Swept, first: vec2<i32>, axis: i32) {
    var cells: Stencil;
    #unroll
    for (var i = 1; i < 6; i++) {
        cells[i] = get_cell(swept, first + (i - 3) * unit(axis), axis);
    }
    var transverse: Transverse;
    transverse[1] = get_neighbours(swept, first, axis);
    let last = select(swept.tile.size.x, swept.tile.size.y, axis == 1);
    for (var step = 0; step <= last; step++) {
        let at = first + step * unit(axis);
        cells = Stencil(cells[1], cells[2], cells[3], cells[4], cells[5], get_cell(swept, at + 3 * unit(axis), axis));
        transverse = Transverse(transverse[1], get_neighbours(swept, at + unit(axis), axis));
        needs_rare_branch = false;
        find_face(swept, cells, transverse, at, axis);
        if needs_rare_branch {
            let entry = atomicAdd(&rare_faces[rare_list(swept)], 1);
            atomicStore(&rare_faces[rare_list(swept) + 1 + entry], face_number(at, axis));
        }
    }
}
