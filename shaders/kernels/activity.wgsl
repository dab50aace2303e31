// The activity mask: which blocks of cells have changed, over all the device's rows. See src/solver/quiet.rs.

const BLOCK = 8;

fn block_number(block: vec2<i32>) -> i32 {
    return block.y * ((slab.size.x + BLOCK - 1) / BLOCK) + block.x;
}

// That of one of the slab's cells.
fn block_at(at: vec2<i32>) -> i32 {
    return block_number(vec2(at.x, at.y + slab.first_row) / BLOCK);
}
