// Before a stage with surface tension: the levels of all cells and ghosts, and then the curvatures.

// The cell whose curvature this thread finds.
var<private> middle: Index;

fn find_level(at: Index) {
    var found = level(load_cell(at));
    #if BODIES
        found.liquid = select(found.liquid, real(ABSENT), load_kind(at) == SOLID);
    #endif
    surface[surface_slot(at)] = found.logit;
    surface[surface_slot(at) + 1] = found.liquid;
}

// The cell at an offset from that, which is turned to the last axis.
fn patch_cell(offset: Index) -> Index {
    #if THREE_AXES
        return middle + offset.zyx;
    #else
        return middle + select(offset, offset.yx, RADIAL == 1);
    #endif
}

fn level_at(offset: Index) -> Level {
    let slot = surface_slot(patch_cell(offset));
    return Level(surface[slot], surface[slot + 1]);
}

fn load_patch_opening(at: Index) -> vec4<real> {
    #if BODIES
        return vec4(load_open(at, RADIAL), load_open(at, 1 - RADIAL));
    #else
        return vec4<real>(1.0);
    #endif
}

fn find_curvature(at: Index) {
    middle = at;
    var range = Pair(level_at(Index(0)).logit);
    for (var layer = 0; layer < select(1, 3, THREE_AXES); layer++) {
        #unroll
        for (var cell = 0; cell < 9; cell++) {
            let logit = level_at(patch_index(cell / 3, cell % 3, layer) - 1).logit;
            range = Pair(min(range.x, logit), max(range.y, logit));
        }
    }
    var found = Curvature(0.0, surface_weight(level_at(Index(0))));
    if near_a_surface(range) {
        var openings: PatchOpenings;
        #unroll
        for (var cell = 0; cell < 9; cell++) {
            openings[cell / 3][cell % 3] = load_patch_opening(patch_cell(patch_index(cell / 3, cell % 3, 1) - 1));
        }
        let up = unit(RADIAL);
        let inverse_radius = Triple(load_metric(at - up, RADIAL).inverse_radius, load_metric(at, RADIAL).inverse_radius, load_metric(at + up, RADIAL).inverse_radius);
        var growth: Vector;
        #unroll
        for (var axis = 0; axis < AXES; axis++) {
            growth[axis] = load_width(at, axis).growth;
        }
        found = curvature(openings, PatchMetric(turned(per_widths(at), RADIAL), turned(growth, RADIAL), inverse_radius, RINGS));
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
    let number = group_number(group, groups) * 64 + i32(lane);
    let covered = slab.size + 2 * GHOST_LAYERS * SPANS;
    if clock.status == RUNNING && number < count_in(covered) {
        let at = indices_in(covered, number) - GHOST_LAYERS * SPANS;
        if GHOST_LAYERS == 3 {
            find_level(at);
        } else {
            find_curvature(at);
        }
    }
    count_completion(lane);
}
