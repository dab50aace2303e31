// The activity mask: which blocks of cells have changed, over all the device's rows. See src/solver/quiet.rs.

const BLOCK = 8;

fn block_number(block: Index) -> i32 {
    return number_in((slab.size + BLOCK - 1) / BLOCK, block);
}

// That of one of the slab's cells.
fn block_at(at: Index) -> i32 {
    return block_number((at + slab.first_row * unit(ROW_AXIS)) / BLOCK);
}
