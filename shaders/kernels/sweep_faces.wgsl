// The faces of a tile, one to a thread: all of them, or those that `sweep_lines` has listed.
//
// What is done for a face depends on its stencil alone, so two tiles that share one agree to the bit.

fn sweep_faces(swept: Swept, thread: i32) {
    var counts: Index;
    var count = 0;
    #unroll
    for (var axis = 0; axis < DIMENSIONS; axis++) {
        counts[axis] = count_in(swept.tile.size + unit(axis));
        count += counts[axis];
    }
    #if DEFERS_RARE
        count = atomicLoad(&rare_faces[rare_list(swept)]);
    #endif
    for (var index = thread; index < select(0, count, has_cells(swept)); index += TILE_THREADS) {
        #if DEFERS_RARE
            let number = atomicLoad(&rare_faces[rare_list(swept) + 1 + index]);
            let axis = number / FACES_ACROSS;
            let next = indices_in(FACE_BLOCK, number % FACES_ACROSS);
        #else
            let own = axis_and_number(counts, index);
            let axis = own.x;
            let next = indices_in(swept.tile.size + unit(axis), own.y);
        #endif
        let at = next - unit(axis);
        var cells: Stencil;
        #unroll
        for (var i = 0; i < 6; i++) {
            cells[i] = get_cell(swept, at + (i - 2) * unit(axis), axis);
        }
        var transverse: Transverse;
        #unroll
        for (var t = 1; t < AXES; t++) {
            transverse[t - 1] = Neighbours(get_neighbours(swept, at, axis, t), get_neighbours(swept, next, axis, t));
        }
        find_face(swept, cells, transverse, at, axis);
    }
}
