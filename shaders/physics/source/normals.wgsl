// The curvature of the interface as the divergence of its normals, which are found at the cells' corners.

const LOGIT_RISE = 4.2;
const CORNER_LAYERS = select(1, 4, THREE_AXES);

alias Normals = array<array<Vector, 4>, 4>;

fn mean_rise(a: Level, b: Level, c: Level, d: Level) -> real {
    // 3D has no bodies, and so needs no registers for the fractions.
    let counts = vec2(THREE_AXES) | (Pair(min(a.liquid, b.liquid), min(c.liquid, d.liquid)) > Pair(0.5 * ABSENT));
    let rises = select(Pair(0.0), Pair(b.logit - a.logit, d.logit - c.logit), counts);
    return (rises.x + rises.y) * select(real(1.0), real(0.5), all(counts));
}

// `a` and `b` lie in one line, and `c` and `d` in the next. The other four are those of the next layer.
fn corner_normal(a: Level, b: Level, c: Level, d: Level, e: Level, f: Level, g: Level, h: Level, aspect: Vector) -> Vector {
    let within = Pair(mean_rise(a, c, b, d), mean_rise(a, b, c, d));
    #if THREE_AXES
        let next = Pair(mean_rise(e, g, f, h), mean_rise(e, f, g, h));
        let slope = Vector(within + next, mean_rise(a, e, d, h) + mean_rise(b, f, c, g)) * 0.5 * aspect;
    #else
        let slope = within * aspect;
    #endif
    return slope * (1.0 / sqrt(squared(slope) + 1e-4));
}

fn per_width_at(metric: PatchMetric, offset: Vector) -> Vector {
    return metric.per_width * (1.0 - metric.growth * offset);
}

fn corner_normals(own: Patch, next: Patch, layer: i32, metric: PatchMetric, width: real) -> Normals {
    var normals: Normals;
    #unroll
    for (var corner = 0; corner < 16; corner++) {
        let j = corner / 4;
        let i = corner % 4;
        let aspect = per_width_at(metric, Vector(patch_index(j, i, layer)) - 1.5) * width;
        normals[j][i] = corner_normal(
            own[j][i], own[j][i + 1], own[j + 1][i], own[j + 1][i + 1],
            next[j][i], next[j][i + 1], next[j + 1][i], next[j + 1][i + 1],
            aspect,
        );
    }
    return normals;
}

fn fluid_share(open: vec4<real>) -> real {
    let corner = abs((open.y - open.x) * (open.w - open.z));
    return max(max(open.x, open.y) * max(open.z, open.w) - 0.5 * corner, 1e-4);
}

#if THREE_AXES
    fn gaussian_curvature(normal: Vector, along_x: Vector, along_y: Vector, along_z: Vector) -> real {
        let cofactors = normal.x * cross_product(along_y, along_z) + normal.y * cross_product(along_z, along_x)
            + normal.z * cross_product(along_x, along_y);
        return sum_axes(normal * cofactors);
    }

    fn cross_product(a: Vector, b: Vector) -> Vector {
        return a.yzx * b.zxy - a.zxy * b.yzx;
    }
#endif

// The mean of the normals on either side of a layer.
fn within_layer(lower: Vector, upper: Vector) -> Vector {
    return select(upper, (lower + upper) * 0.5, THREE_AXES);
}

fn curvature_from_normals(openings: PatchOpenings, metric: PatchMetric) -> real {
    let width = 1.0 / max(metric.per_width.x, largest_tangent(metric.per_width));
    var sums = Pair(0.0, 1e-30);
    var next = load_patch(0);
    var upper: Normals;
    for (var layer = 0; layer < CORNER_LAYERS; layer++) {
        let levels = next;
        let lower = upper;
        #if THREE_AXES
            next = load_patch(layer + 1);
        #endif
        upper = corner_normals(levels, next, layer, metric, width);
        // In 3D the first round only finds normals.
        let layer_weight = select(1, min(layer, 4 - layer), THREE_AXES);
        #unroll
        for (var cell = 0; cell < 9; cell++) {
            let j = cell / 3;
            let i = cell % 3;
            let own = levels[j + 1][i + 1];
            let open = openings[j][i];
            let a = within_layer(lower[j][i], upper[j][i]);
            let b = within_layer(lower[j][i + 1], upper[j][i + 1]);
            let c = within_layer(lower[j + 1][i], upper[j + 1][i]);
            let d = within_layer(lower[j + 1][i + 1], upper[j + 1][i + 1]);
            let per_width = per_width_at(metric, Vector(patch_index(j, i, layer - 1)) - 1.0);
            let inflow = ((a.x + b.x) * open.x - (c.x + d.x) * open.y) * per_width.x + ((a.y + c.y) * open.z - (b.y + d.y) * open.w) * per_width.y;
            let ring = ((a.x + b.x) + (c.x + d.x)) * metric.inverse_radius[j] * -0.25;
            let depth = clamp(own.logit * (1.0 / LOGIT_RISE), -1.0, 1.0) * width;
            let share = fluid_share(open);
            var plane = 0.5 * inflow;
            #if THREE_AXES
                let normal = ((a + d) + (b + c)) * 0.25;
                let beyond = (upper[j][i] + upper[j + 1][i + 1]) + (upper[j][i + 1] + upper[j + 1][i]);
                let half = per_width * 0.5;
                let along_z = (beyond - 4.0 * normal) * half.z;
                plane += gaussian_curvature(normal, ((c + d) - (a + b)) * half.x, ((b + d) - (a + c)) * half.y, along_z) * (2.0 * depth) - along_z.z;
            #endif
            plane = select(surface_curvature(plane, depth), plane, share < 1.0);
            let weight = surface_weight(own) * real((1 + j % 2) * (1 + i % 2) * layer_weight);
            sums += Pair(surface_curvature(ring, depth) * share * metric.rings + plane, share) * weight;
        }
    }
    return sums.x / sums.y;
}
