// What the kernels that paint one field share. See src/gpu/painter.rs.

struct Layer {
    // The first cell and the size of the slab's visible part, and of the crop within that.
    visible: vec4<i32>,
    crop: vec4<i32>,
    first_partial: i32,
    gain: f32,
    padding: vec2<i32>,
}

@group(0) @binding(3) var<uniform> clock: Clock;
@group(0) @binding(4) var<uniform> layer: Layer;
// The ends of the scale, then the extremes of all cells, and then those of each workgroup.
@group(0) @binding(5) var<storage, read_write> ranges: array<Pair>;
@group(0) @binding(6) var<storage, read> shades: array<u32>;
// Four cells to a word.
@group(0) @binding(7) var<storage, read_write> painted: array<u32>;
const OWN_BINDINGS = 8;

const FIRST_PARTIAL = 2;
const NO_EXTREME = 1e38;

fn wider(a: Pair, b: Pair) -> Pair {
    return Pair(min(a.x, b.x), max(a.y, b.y));
}

fn cell_of(area: vec4<i32>, index: i32) -> vec2<i32> {
    return area.xy + vec2(index % area.z, index / area.z);
}
