// A type for each thing that comes in twos. Write `Sides(0.0)`, never `Sides()`: for each alias naga's HLSL
// would define the same function again, which FXC refuses.

// A component for each axis. At a face, x is the one along its normal.
alias Vector = vec2<real>;
// For the cells left (x) and right (y) of a face, or the lower and the upper face of a cell.
alias Sides = vec2<real>;
// For the liquid (x), and for all the gases together (y).
alias ByPhase = vec2<real>;

fn squared(vector: Vector) -> real {
    return vector.x * vector.x + vector.y * vector.y;
}

// A vector with its component along `axis`, and no other.
fn along_axis(component: real, axis: i32) -> Vector {
    return select(Vector(component, 0.0), Vector(0.0, component), axis == 1);
}
