// Before a stage with surface tension: the levels of all cells and ghosts, and then the curvatures.

// A thread's cell, among the slab's and `ghosts` around them.
fn cell_among(index: i32, ghosts: i32) -> vec2<i32> {
    let columns = slab.size.x + 2 * ghosts;
    return vec2(index % columns - ghosts, index / columns - ghosts * (DIMENSIONS - 1));
}

fn find_level(at: vec2<i32>) {
    var found = level(load_cell(at));
    #if BODIES
        found.weight = select(found.weight, real(ABSENT), load_kind(at) == SOLID);
    #endif
    surface[surface_slot(at)] = found.height;
    surface[surface_slot(at) + 1] = found.weight;
}

fn find_curvature(at: vec2<i32>) {
    let up = unit(RADIAL);
    let right = unit(1 - RADIAL);
    var range = Pair(surface[surface_slot(at)]);
    #unroll
    for (var cell = 0; cell < 9; cell++) {
        let height = surface[surface_slot(at + (cell / 3 - 1) * up + (cell % 3 - 1) * right)];
        range = Pair(min(range.x, height), max(range.y, height));
    }
    var found: real = 0.0;
    if near_a_surface(range) {
        var levels: Patch;
        #unroll
        for (var cell = 0; cell < 25; cell++) {
            let slot = surface_slot(at + (cell / 5 - 2) * up + (cell % 5 - 2) * right);
            levels[cell / 5][cell % 5] = Level(surface[slot], surface[slot + 1]);
        }
        let inverse_radius = Triple(load_metric(at - up, RADIAL).inverse_radius, load_metric(at, RADIAL).inverse_radius, load_metric(at + up, RADIAL).inverse_radius);
        found = curvature(levels, Pair(per_width(at, RADIAL), per_width(at, 1 - RADIAL)), inverse_radius, RINGS);
    }
    surface[surface_slot(at) + 2] = found;
}

@compute @workgroup_size(64)
fn curvatures(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let at = cell_among(group_number(group, groups) * 64 + i32(lane), GHOST_LAYERS);
    if clock.status == RUNNING && at.y < slab.size.y + GHOST_LAYERS * (DIMENSIONS - 1) {
        if GHOST_LAYERS == 3 {
            find_level(at);
        } else {
            find_curvature(at);
        }
    }
    count_completion(lane);
}
