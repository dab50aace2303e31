// One Runge–Kutta stage as short sweeps over each tile.
//
// On a card each sweep is a dispatch, and a workgroup has one tile. On a software driver it runs all
// sweeps on several tiles in turn, so that its scratch memory stays in its core's cache.

@compute @workgroup_size(THREADS)
fn sweeps(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    #if TAKES_TURNS
        for (var turn = 0; turn * slab.slots < slab.band.y; turn++) {
            sweep_tile(swept_tile(group_number(group, groups), turn), lane);
        }
    #else
        sweep_tile(swept_tile(group_number(group, groups), 0), lane);
    #endif
    count_completion(lane);
}

fn sweep_tile(swept: Swept, lane: u32) {
    #if SWEEPS_CELLS
        sweep_cells(swept, lane);
        storageBarrier();
    #endif
    #if DEFERS_RARE
        skips_rare_branches = true;
        sweep_lines(swept, lane);
        skips_rare_branches = false;
        storageBarrier();
    #endif
    #if SWEEPS_FACES
        sweep_faces(swept, lane);
        storageBarrier();
    #endif
    #if SWEEPS_UPDATE
        sweep_update(swept, lane);
        storageBarrier();
    #endif
}
