// A byte for each visible cell of a slab, or in 3D of the view.

const CELLS_A_WORD = 4;
const DROPPED_BITS = 18u;

@compute @workgroup_size(64)
fn layer_bytes(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let word = group_number(group, groups) * 64 + i32(lane);
    let count = layer.visible.z * layer.visible.w;
    if word * CELLS_A_WORD < count {
        var bytes = 0u;
        for (var byte = 0; byte < CELLS_A_WORD; byte++) {
            let at = cell_of(layer.visible, min(word * CELLS_A_WORD + byte, count - 1));
            bytes |= shade(shown_at(at)) << u32(8 * byte);
        }
        painted[word] = bytes;
    }
    count_completion(lane);
}

fn shade(value: real) -> u32 {
    if USES_TABLE == 1 {
        let key = (bitcast<u32>(max(f32(value), -layer.gain * f32(value))) & 0x7fffffffu) >> DROPPED_BITS;
        return shades[key];
    }
    let range = ranges[0];
    var position = f32((value - range.x) / (range.y - range.x));
    if LOGARITHMIC == 1 {
        position = logarithm_of_ratio(max(value, range.x), range.x) / logarithm_of_ratio(range.y, range.x);
    }
    // Halves round up, as on the host.
    return u32(clamp(position, 0.0, 1.0) * 255.0 + 0.5);
}

// In f32, whose logarithm has few digits near 1.
fn logarithm_of_ratio(top: real, bottom: real) -> f32 {
    let z = f32((top - bottom) / (top + bottom));
    return select(log(f32(min(top / bottom, 1e38))), 2.0 * z * (1.0 + z * z / 3.0), z < 0.05);
}
