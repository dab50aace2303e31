// One Runge–Kutta stage, both axes, for cards in 1D and 2D.
//
// A workgroup sweeps a tile of the slab upward, `PASS_ROWS` rows at a time, with the relaxed cells that its
// faces need in a ring of rows. Each cell has one thread for the face on its left and, in 2D, one
// for the face above it. A column after the tile and a row below it close its other two sides.
//
// One copy of the fluxes' code serves every face, so two tiles that share a face agree to the bit.

@compute @workgroup_size(WIDTH, PASS_ROWS, DIMENSIONS)
fn stage(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_id) local: vec3<u32>,
) {
    sweep_tile(group_number(group, groups), vec2<i32>(local.xy), i32(local.z));
    count_completion(local.x + local.y + local.z);
}

fn sweep_tile(number: i32, local: vec2<i32>, axis: i32) {
    let thread = (axis * PASS_ROWS + local.y) * WIDTH + local.x;
    let tile = active_tile(number);
    if clock.status != RUNNING || tile.size.y <= 0 {
        return;
    }
    for (var sweep_pass = 0; sweep_pass < PASSES; sweep_pass++) {
        let bottom = sweep_pass * PASS_ROWS + 1 - DIMENSIONS;
        if bottom >= tile.size.y {
            return;
        }
        let first_row = select(bottom + RADIUS_Y, -RADIUS_Y, sweep_pass == 0);
        let rows = min(bottom + PASS_ROWS, tile.size.y) + RADIUS_Y - first_row;
        for (var slot = thread; slot < rows * COLUMNS; slot += WIDTH * PASS_ROWS * DIMENSIONS) {
            let at = vec2(slot % COLUMNS - 3, first_row + slot / COLUMNS);
            put_cell(ring_slot(at), load_cell(tile.origin + at));
        }
        workgroupBarrier();

        let at = local + vec2(0, bottom);
        let wanted = at.y >= -axis && at.y < tile.size.y;
        find_flux(tile.origin, at, axis, wanted);
        workgroupBarrier();

        if axis == 0 && at.y >= 0 && all(at < tile.size) {
            // Both fluxes come back from memory, so a cell and its neighbour see the same bits.
            let cell = get_cell(ring_slot(at), 0);
            let place = tile.origin + at;
            var gain = add_faces(Gain(), get_flux(at, 0), get_flux(at + vec2(1, 0), 0), cell, place, 0);
            if DIMENSIONS == 2 {
                gain = add_faces(gain, get_flux(at - vec2(0, 1), 1), get_flux(at, 1), cell, place, 1);
            }
            update(place, cell, gain);
        }
        workgroupBarrier();
    }
}

fn find_flux(origin: vec2<i32>, at: vec2<i32>, axis: i32, wanted: bool) {
    let first = stencil_slot(at, axis);
    let before = origin + at - vec2(1 - axis, 0);
    var midpoint: Midpoint;
    if wanted {
        midpoint = start_face(get_stencil(first, before, axis), get_transverse(first, before, axis), before, axis);
    }
    // Nothing needs this barrier, but it makes the compiler read the stencil again instead of
    // holding it in registers, so that more waves fit.
    workgroupBarrier();
    if wanted {
        var transverse: Transverse;
        #if VISCOUS
            transverse = get_transverse(first, before, axis);
        #endif
        put_flux(at, axis, finish_face(get_stencil(first, before, axis), transverse, midpoint, before, axis));
    }
}

fn update(at: vec2<i32>, now: Cell, from_faces: Gain) {
    let next = advanced(at, Compensated(load_base(at), load_compensation(at)), load_increment(at), now, from_faces);
    if is_last_stage() {
        let stored = pack(next.state.base);
        #unroll
        for (var v = 0; v < VARIABLES; v++) {
            next_base[address(at, v)] = stored[v];
        }
    }
    if SINGLE || !is_last_stage() {
        let stored = carried(next);
        #unroll
        for (var v = 0; v < VARIABLES; v++) {
            next_increment[address(at, v)] = stored[v];
        }
    }
    report(at, fault_at(at, next), next.activity > 0.0);
}
