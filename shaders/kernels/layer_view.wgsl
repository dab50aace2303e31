// In 3D: what a layer's view takes from a slab, for each cell of the picture. On the host this is src/views.rs.

// Of a volume fraction that counts as a trace in the surface's normal.
const LEAST_SEEN = 1e-6;
// The least value of a surface that is seen, since 0 is the background.
const GRAZING = 0.02;

@compute @workgroup_size(64)
fn layer_view(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let ray = group_number(group, groups) * 64 + i32(lane);
    let across = with_index(layer.size, VIEW_AXIS, 1);
    if ray < count_in(across) {
        let pixel = layer.first_pixel + ray;
        let behind = select(Pair(0.0), viewed[pixel], layer.continues == 1);
        viewed[pixel] = along_ray(layer.first + indices_in(across, ray), behind);
    }
    count_completion(lane);
}

fn along_ray(first: Index, behind: Pair) -> Pair {
    if IS_THROUGH == 0 {
        return Pair(field_at(first), 0.0);
    }
    if FIELD == SURFACE_FIELD {
        return Pair(nearest_surface(first, behind.x), 0.0);
    }
    var sum = behind;
    for (var step = 0; step < layer.size[VIEW_AXIS]; step++) {
        let at = first + step * unit(VIEW_AXIS);
        let mass = load_base(at).mass;
        let gain = select(real(1.0), real(layer.gain), marked(1.0, mass[0], density(mass)) < 0.0);
        let part = density_gradient_at(at) * (gain * load_width(at, VIEW_AXIS).stretch * real(layer.cell_share));
        sum += Pair(part[i32(VIEW_AXIS == 0)], part[2 - i32(VIEW_AXIS == 2)]);
    }
    return sum;
}

fn liquid_logit(at: Index) -> f32 {
    let volume = vec2<f32>(phase_sums(thermodynamics(load_base(at), load_surplus_compensation(at)).fraction));
    return log((volume.x + LEAST_SEEN) / (volume.y + LEAST_SEEN));
}

fn nearest_surface(first: Index, behind: real) -> real {
    var found = -1;
    var share = 0.0;
    var own = liquid_logit(first);
    for (var step = 0; step < layer.gaps; step++) {
        let next = liquid_logit(beside(first + step * unit(VIEW_AXIS), VIEW_AXIS, 1));
        if (own > 0.0) != (next > 0.0) {
            found = step;
            share = own / (own - next);
        }
        own = next;
    }
    if found < 0 {
        return behind;
    }
    // Along the ray the two cells give the slope. Across it their central differences are interpolated.
    let at = first + found * unit(VIEW_AXIS);
    var normal: Vector;
    #unroll
    for (var sample = 0; sample < 12; sample++) {
        let axis = sample / 4;
        let end = sample % 2;
        let is_front = sample / 2 % 2 == 1;
        let cell = select(at, beside(at, VIEW_AXIS, 1), is_front);
        let weight = select(select(1.0 - share, share, is_front), 1.0, axis == VIEW_AXIS);
        let other = select(beside(cell, axis, end), cell, axis == VIEW_AXIS);
        let sign = select(2 * end - 1, 2 * i32(is_front) - 1, axis == VIEW_AXIS);
        normal += along_axis(real(liquid_logit(other) * weight * f32(sign)), axis);
    }
    normal *= clock.per_spacing * load_per_stretch(at);
    return max(abs(normal[VIEW_AXIS]) / sqrt(squared(normal)), GRAZING);
}
