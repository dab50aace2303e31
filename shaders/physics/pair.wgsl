// A type for each small set of values. Write `Sides(0.0)`, never `Sides()`: for each alias naga's HLSL
// would define the same function again, which FXC refuses.

// A component for each axis. At a face, x is the one along its normal.
#if THREE_AXES
    alias Vector = vec3<real>;
    alias Index = vec3<i32>;
    const AXIS_NUMBERS = Index(0, 1, 2);
#else
    alias Vector = vec2<real>;
    alias Index = vec2<i32>;
    const AXIS_NUMBERS = Index(0, 1);
#endif
// For the cells left (x) and right (y) of a face, or the lower and the upper face of a cell.
alias Sides = vec2<real>;
// For the liquid (x), and for all the gases together (y).
alias ByPhase = vec2<real>;

// Over the components after the first.
fn sum_tangents(vector: Vector) -> real {
    #if THREE_AXES
        return vector.y + vector.z;
    #else
        return vector.y;
    #endif
}

fn sum_axes(vector: Vector) -> real {
    return vector.x + sum_tangents(vector);
}

fn largest_tangent(vector: Vector) -> real {
    return max(vector.y, vector[AXES - 1]);
}

fn squared(vector: Vector) -> real {
    return sum_axes(vector * vector);
}

// An index that is known only at run time would put the vector in memory.
fn component(vector: Vector, axis: i32) -> real {
    return select(select(vector.x, vector.y, axis == 1), vector[AXES - 1], THREE_AXES && axis == 2);
}

// A vector with this `value` along `axis`, and no other component.
fn along_axis(value: real, axis: i32) -> Vector {
    return select(Vector(0.0), Vector(value), AXIS_NUMBERS == Index(axis));
}

fn turned(vector: Vector, axis: i32) -> Vector {
    #if THREE_AXES
        return select(select(vector, vector.yxz, axis == 1), vector.zyx, axis == 2);
    #else
        return select(vector, vector.yx, axis == 1);
    #endif
}

// The grid's axis of some `tangent` of a face across `axis`.
fn turned_axis(tangent: i32, axis: i32) -> i32 {
    return select(tangent, 0, tangent == axis);
}

fn unit(axis: i32) -> Index {
    return Index(AXIS_NUMBERS == Index(axis));
}
