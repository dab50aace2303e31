// The faces of a tile, one to a thread: all of them, or those that `sweep_lines` has listed.
//
// What is done for a face depends on its stencil alone, so two tiles that share one agree to the bit.

fn sweep_faces(swept: Swept, lane: u32) {
    let size = swept.tile.size;
    let across_x = (size.x + 1) * size.y;
    var count = 0;
    if size.y > 0 {
        #if DEFERS_RARE
            count = atomicLoad(&rare_faces[rare_list(swept)]);
        #else
            count = across_x + size.x * (size.y + 1) * (DIMENSIONS - 1);
        #endif
    }
    for (var index = i32(lane); index < count; index += THREADS) {
        #if DEFERS_RARE
            let number = atomicLoad(&rare_faces[rare_list(swept) + 1 + index]);
            let axis = number / FACES_ACROSS;
            let next = vec2(number % WIDTH, number % FACES_ACROSS / WIDTH);
        #else
            let axis = i32(index >= across_x) * (DIMENSIONS - 1);
            let own = index - axis * across_x;
            let next = vec2(own % (size.x + 1 - axis), own / (size.x + 1 - axis));
        #endif
        let at = next - unit(axis);
        var cells: Stencil;
        #unroll
        for (var i = 0; i < 6; i++) {
            cells[i] = get_cell(swept, at + (i - 2) * unit(axis), axis);
        }
        find_face(swept, cells, Transverse(get_neighbours(swept, at, axis), get_neighbours(swept, next, axis)), at, axis);
    }
}
