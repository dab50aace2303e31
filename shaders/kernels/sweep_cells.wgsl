// The first sweep of a stage: relaxes the cells of a tile, and those that its stencils reach.

fn sweep_cells(swept: Swept, lane: u32) {
    let size = swept.tile.size;
    // A row has fours of the slab's cells, and then single ghosts on the left and on the right.
    let reached = swept.tile.origin.x + vec2(-3, size.x + 3);
    let inside = clamp(reached, vec2(0), vec2(slab.size.x));
    let fours = ((inside.y + 3) >> 2u) - (inside.x >> 2u);
    let left = inside.x - reached.x;
    let per_row = fours + left + reached.y - inside.y;
    for (var index = i32(lane); index < select(0, per_row * (size.y + 2 * RADIUS_Y), size.y > 0); index += THREADS) {
        let item = index % per_row;
        let first = ((inside.x >> 2u) + item) * 4;
        let ghost = select(inside.y - left, reached.x, item - fours < left) + item - fours;
        let columns = select(vec2(ghost, ghost + 1), clamp(vec2(first, first + 4), inside.xx, inside.yy), item < fours);
        relax_cells(swept, columns, swept.tile.origin.y + index / per_row - RADIUS_Y);
    }
    #if DEFERS_RARE
        if lane == 0u && size.y > 0 {
            atomicStore(&rare_faces[rare_list(swept)], 0);
        }
    #endif
}

// From one of the slab's columns up to another. They are stored together.
fn relax_cells(swept: Swept, columns: vec2<i32>, row: i32) {
    let x = source(columns.x, 0);
    let y = source(row, 1);
    let terms = load_terms(vec2(x.x, y.x));
    for (var column = columns.x; column < columns.y; column++) {
        let stored = x.x + column - columns.x;
        let cell = stage_cell(one_of(terms.base, stored), one_of(terms.increment, stored), x, y);
        put_cell(cell_slot(swept, vec2(column, row) - swept.tile.origin), cell);
    }
}
