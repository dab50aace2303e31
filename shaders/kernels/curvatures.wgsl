// Before a stage with surface tension: the levels of all cells and ghosts, and then the curvatures.

// A thread's cell, among the slab's and `ghosts` around them.
fn cell_among(index: i32, ghosts: i32) -> vec2<i32> {
    let columns = slab.size.x + 2 * ghosts;
    return vec2(index % columns - ghosts, index / columns - ghosts * (DIMENSIONS - 1));
}

fn find_level(at: vec2<i32>) {
    var found = level(load_cell(at));
    #if BODIES
        found.liquid = select(found.liquid, real(ABSENT), load_kind(at) == SOLID);
    #endif
    surface[surface_slot(at)] = found.logit;
    surface[surface_slot(at) + 1] = found.liquid;
}

fn load_level(at: vec2<i32>) -> Level {
    return Level(surface[surface_slot(at)], surface[surface_slot(at) + 1]);
}

fn load_patch_opening(at: vec2<i32>) -> vec4<real> {
    #if BODIES
        return vec4(load_open(at, RADIAL), load_open(at, 1 - RADIAL));
    #else
        return vec4<real>(1.0);
    #endif
}

fn find_curvature(at: vec2<i32>) {
    let up = unit(RADIAL);
    let right = unit(1 - RADIAL);
    var range = Pair(load_level(at).logit);
    #unroll
    for (var cell = 0; cell < 9; cell++) {
        let logit = load_level(at + (cell / 3 - 1) * up + (cell % 3 - 1) * right).logit;
        range = Pair(min(range.x, logit), max(range.y, logit));
    }
    var found = Curvature(0.0, surface_weight(load_level(at)));
    if near_a_surface(range) {
        var levels: Patch;
        #unroll
        for (var cell = 0; cell < 25; cell++) {
            levels[cell / 5][cell % 5] = load_level(at + (cell / 5 - 2) * up + (cell % 5 - 2) * right);
        }
        var openings: PatchOpenings;
        #unroll
        for (var cell = 0; cell < 9; cell++) {
            openings[cell / 3][cell % 3] = load_patch_opening(at + (cell / 3 - 1) * up + (cell % 3 - 1) * right);
        }
        let inverse_radius = Triple(load_metric(at - up, RADIAL).inverse_radius, load_metric(at, RADIAL).inverse_radius, load_metric(at + up, RADIAL).inverse_radius);
        let growth = Pair(load_width(at, RADIAL).growth, load_width(at, 1 - RADIAL).growth);
        found = curvature(levels, openings, PatchMetric(Pair(per_width(at, RADIAL), per_width(at, 1 - RADIAL)), growth, inverse_radius, RINGS));
    }
    surface[surface_slot(at) + 2] = found.value;
    surface[surface_slot(at) + 3] = found.weight;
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
