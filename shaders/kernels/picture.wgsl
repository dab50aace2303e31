// The schlieren field of a slab, one f32 a cell.

@group(0) @binding(3) var<storage, read_write> field: array<f32>;
@group(0) @binding(4) var<storage, read> clock: Clock;
const OWN_BINDINGS = 5;

// That of the cell `beyond`, which is stored at `stored`. Beside a body the cell `at` stands in.
fn density_beside(at: vec2<i32>, beyond: vec2<i32>, stored: vec2<i32>) -> real {
    var used = stored;
    #if BODIES
        used = select(stored, at, load_kind(at + beyond) == SOLID || load_kind(at) == SOLID);
    #endif
    return density(load_base(used).mass);
}

@compute @workgroup_size(64)
fn picture(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    shade(group_number(group, groups), lane);
    count_completion(lane);
}

fn shade(number: i32, lane: u32) {
    let per_row = (slab.size.x + 63) / 64;
    let at = vec2(number % per_row * 64 + i32(lane), number / per_row);
    if any(at >= slab.size) {
        return;
    }
    let before = select(at - 1, slab.neighbours.xz, at == vec2(0));
    let after = select(at + 1, slab.neighbours.yw, at + 1 == slab.size);
    let left = density_beside(at, vec2(-1, 0), vec2(before.x, at.y));
    let below = density_beside(at, vec2(0, -1), vec2(at.x, before.y));
    let along_x = Pair(left, density_beside(at, vec2(1, 0), vec2(after.x, at.y)));
    let along_y = Pair(below, density_beside(at, vec2(0, 1), vec2(at.x, after.y)));
    let mass = load_base(at).mass;
    let value = schlieren(density(mass), along_x, along_y, clock.per_spacing * load_per_stretch(at));
    field[at.y * slab.size.x + at.x] = f32(marked(value, mass[0], density(mass)));
}
