// What the kernels that paint one field share. See src/gpu/painter.rs.

struct Layer {
    // The first cell and the size of the slab's visible part, and of the crop within that. In 3D they are the view's.
    visible: vec4<i32>,
    crop: vec4<i32>,
    // In 3D: the slab's cells that the view takes in.
    @size(16) first: Index,
    @size(16) size: Index,
    first_partial: i32,
    gain: f32,
    // In 3D: where the slab's part of the view starts, and 1 if other slabs lie behind it.
    first_pixel: i32,
    continues: i32,
    // Along the view: how many of those cells have a visible one after them, and a finest cell's share of the whole length.
    gaps: i32,
    cell_share: f32,
    padding: vec2<i32>,
}

@group(0) @binding(3) var<uniform> clock: Clock;
@group(0) @binding(4) var<uniform> layer: Layer;
// The ends of the scale, then the extremes of all cells, and then those of each workgroup.
@group(0) @binding(5) var<storage, read_write> ranges: array<Pair>;
@group(0) @binding(6) var<storage, read> shades: array<u32>;
// Four cells to a word.
@group(0) @binding(7) var<storage, read_write> painted: array<u32>;
// In 3D, for each cell of the view: a value, or the two components of a gradient.
@group(0) @binding(8) var<storage, read_write> viewed: array<Pair>;
const OWN_BINDINGS = 8 + i32(THREE_AXES);

const FIRST_PARTIAL = 2;
const NO_EXTREME = 1e38;

fn wider(a: Pair, b: Pair) -> Pair {
    return Pair(min(a.x, b.x), max(a.y, b.y));
}

fn cell_of(area: vec4<i32>, index: i32) -> vec2<i32> {
    return area.xy + vec2(index % area.z, index / area.z);
}

fn shown_at(at: vec2<i32>) -> real {
    #if THREE_AXES
        let seen = viewed[at.y * layer.visible.z + at.x];
        return select(seen.x, sqrt(seen.x * seen.x + seen.y * seen.y), IS_THROUGH == 1);
    #else
        return field_at(at);
    #endif
}
