// The schlieren field of a slab, one f32 a cell.

@group(0) @binding(3) var<storage, read_write> field: array<f32>;
@group(0) @binding(4) var<storage, read> clock: Clock;

fn density_at(x: i32, y: i32) -> real {
    return density(load_base(vec2(x, y)).mass);
}

@compute @workgroup_size(64)
fn picture(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    draw(group_number(group, groups), lane);
    sign_ledger(lane);
}

fn draw(number: i32, lane: u32) {
    let per_row = (slab.size.x + 63) / 64;
    let at = vec2(number % per_row * 64 + i32(lane), number / per_row);
    if any(at >= slab.size) {
        return;
    }
    let before = select(at - 1, slab.neighbours.xz, at == vec2(0));
    let after = select(at + 1, slab.neighbours.yw, at + 1 == slab.size);
    let along_x = Pair(density_at(before.x, at.y), density_at(after.x, at.y));
    let along_y = Pair(density_at(at.x, before.y), density_at(at.x, after.y));
    let mass = load_base(at).mass;
    let value = schlieren(density(mass), along_x, along_y, clock.per_spacing);
    field[at.y * slab.size.x + at.x] = f32(marked(value, mass[0], density(mass)));
}
