// One Runge–Kutta stage as short sweeps over each tile.
//
// On a card each sweep is a dispatch, and `TILE_GROUPS` workgroups share a tile. On a software driver a workgroup
// runs all sweeps on several tiles in turn, so that its scratch memory stays in its core's cache.

const TILE_THREADS = THREADS * TILE_GROUPS;

@compute @workgroup_size(THREADS)
fn sweeps(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    #if TAKES_TURNS
        for (var turn = 0; turn * slab.slots < slab.band.y; turn++) {
            sweep_tile(swept_tile(group_number(group, groups), turn), i32(lane));
        }
    #else
        let number = group_number(group, groups);
        sweep_tile(swept_tile(number / TILE_GROUPS, 0), number % TILE_GROUPS * THREADS + i32(lane));
    #endif
    count_completion(lane);
}

fn sweep_tile(swept: Swept, thread: i32) {
    #if SWEEPS_CELLS
        sweep_cells(swept, thread);
        storageBarrier();
    #endif
    #if DEFERS_RARE
        skips_rare_branches = true;
        sweep_lines(swept, thread);
        skips_rare_branches = false;
        storageBarrier();
    #endif
    #if SWEEPS_FACES
        sweep_faces(swept, thread);
        storageBarrier();
    #endif
    #if SWEEPS_UPDATE
        sweep_update(swept, thread);
        storageBarrier();
    #endif
}
