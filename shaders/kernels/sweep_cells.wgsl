// The first sweep of a stage: relaxes the cells of a tile, and those that its stencils reach.

fn sweep_cells(swept: Swept, thread: i32) {
    let size = swept.tile.size;
    // A line has fours of the slab's cells, and then single ghosts on the left and on the right.
    let reached = swept.tile.origin.x + vec2(-3, size.x + 3);
    let inside = clamp(reached, vec2(0), vec2(slab.size.x));
    let fours = ((inside.y + 3) >> 2u) - (inside.x >> 2u);
    let left = inside.x - reached.x;
    let items = with_index(size + 6 * SPANS, 0, fours + left + reached.y - inside.y);
    for (var index = thread; index < select(0, count_in(items), has_cells(swept)); index += TILE_THREADS) {
        let place = indices_in(items, index);
        let item = place.x;
        let first = ((inside.x >> 2u) + item) * 4;
        let ghost = select(inside.y - left, reached.x, item - fours < left) + item - fours;
        let columns = select(vec2(ghost, ghost + 1), clamp(vec2(first, first + 4), inside.xx, inside.yy), item < fours);
        relax_cells(swept, with_index(swept.tile.origin + place - 3 * SPANS, 0, columns.x), columns.y - columns.x);
    }
    #if DEFERS_RARE
        if thread == 0 && has_cells(swept) {
            atomicStore(&rare_faces[rare_list(swept)], 0);
        }
    #endif
}

// So many along x from the slab's cell `first` on. They are stored together.
fn relax_cells(swept: Swept, first: Index, count: i32) {
    let own = source(first);
    let terms = load_terms(own.at);
    for (var i = 0; i < count; i++) {
        let cell = stage_cell(one_of(terms.base, own.at.x + i), one_of(terms.increment, own.at.x + i), own.flags);
        put_cell(cell_slot(swept, first + i * unit(0) - swept.tile.origin), cell);
    }
}
