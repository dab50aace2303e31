// The curvature of the interface, from five cells along each axis: mostly from sums of α along columns where those hold
// the whole interface, and elsewhere from the normals.

const SHARE_OF_HEIGHTS = 0.7;
const BLEND_RATE = 5.0;

struct Curvature {
    value: real,
    weight: real,
}

// A cell's own, and then its neighbours' along a face's first tangent. In 3D the same follows for its neighbours along the second.
alias Around = array<Curvature, select(3, 9, THREE_AXES)>;

fn lead(first: real, second: real) -> real {
    return clamp((second * second / (first * first + second * second + 1e-20) - 0.5) * BLEND_RATE + 0.5, 0.0, 1.0);
}

fn axis_shares(rise: Vector) -> Vector {
    let second = lead(rise.x, rise.y);
    #if THREE_AXES
        let third = Pair(lead(rise.x, rise.z), lead(rise.y, rise.z));
        let shares = Vector(Pair(1.0 - second, second) * (1.0 - third), third.x * third.y);
        return shares * (1.0 / sum_axes(shares));
    #else
        return Vector(1.0 - second, second);
    #endif
}

fn curvature(openings: PatchOpenings, metric: PatchMetric) -> Curvature {
    let share = fluid_share(openings[1][1]);
    let from_normals = curvature_from_normals(openings, metric);
    var rise: Vector;
    #unroll
    for (var axis = 0; axis < AXES; axis++) {
        rise[axis] = level_at(unit(axis)).logit - level_at(-unit(axis)).logit;
    }
    let parts = axis_shares(rise);
    var value = from_normals;
    for (var axis = 0; axis < AXES; axis++) {
        let from_heights = curvature_from_heights(axis, component(rise, axis), metric);
        value += (from_heights.x - from_normals) * (component(parts, axis) * from_heights.y * SHARE_OF_HEIGHTS);
    }
    #if BODIES
        var least = share - 1.0;
        #unroll
        for (var cell = 0; cell < 25; cell++) {
            least = min(least, level_at(Index(cell / 5, cell % 5) - 2).liquid);
        }
        value = select(value, from_normals, least < 0.0);
    #endif
    return Curvature(value, surface_weight(level_at(Index(0))) * share);
}

fn smoothed(own: Curvature, a: Curvature, b: Curvature) -> Pair {
    return 2.0 * own.weight * Pair(own.value, 1.0) + (a.weight * Pair(a.value, 1.0) + b.weight * Pair(b.value, 1.0));
}

fn face_curvature(around: array<Around, 2>) -> real {
    var sums: array<Pair, 2>;
    #unroll
    for (var side = 0; side < 2; side++) {
        let own = around[side];
        sums[side] = smoothed(own[0], own[1], own[2]);
        #if THREE_AXES
            sums[side] = 2.0 * sums[side] + (smoothed(own[3], own[4], own[5]) + smoothed(own[6], own[7], own[8]));
        #endif
    }
    return (sums[0].x + sums[1].x) / (sums[0].y + sums[1].y + 1e-30);
}
