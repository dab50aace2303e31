// Cells within a block of some shape, numbered along x first. The last axis is that of the rows.

const ROW_AXIS = AXES - 1;
// 1 along each axis that the grid has.
const SPANS = min(Index(DIMENSIONS) - AXIS_NUMBERS, Index(1));

fn count_in(shape: Index) -> i32 {
    return shape.x * shape.y * select(1, shape[ROW_AXIS], THREE_AXES);
}

// A number beyond the block gives a row beyond it.
fn indices_in(shape: Index, number: i32) -> Index {
    let line = number / shape.x;
    #if THREE_AXES
        return Index(number % shape.x, line % shape.y, line / shape.y);
    #else
        return Index(number % shape.x, line);
    #endif
}

fn number_in(shape: Index, at: Index) -> i32 {
    return select(at.y, at[ROW_AXIS] * shape.y + at.y, THREE_AXES) * shape.x + at.x;
}

fn index_along(at: Index, axis: i32) -> i32 {
    return select(select(at.x, at.y, axis == 1), at[ROW_AXIS], THREE_AXES && axis == 2);
}

fn with_index(at: Index, axis: i32, index: i32) -> Index {
    return select(at, Index(index), AXIS_NUMBERS == Index(axis));
}
