// A sweep for software drivers, where barriers and buffer accesses cost more than arithmetic:
// each thread slides its stencil along a run of `RUN` cells, loading each once.

@compute @workgroup_size(64)
fn sweep(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    sign_ledger(lane);
    let size = turned(slab.size);
    let thread = group_number(group, groups) * 64 + i32(lane);
    let across = thread % size.y;
    let start = thread / size.y * RUN;
    if clock.status != RUNNING || start >= size.x {
        return;
    }
    let pace = pace();
    var cells: Stencil;
    var lower: Flux;
    var next = start - 3;
    // Cells and faces are each computed in one place, so two threads that share one agree exactly.
    for (var face = start; face <= min(start + RUN, size.x); face++) {
        loop {
            let newest = load_cell(next, across);
            cells = Stencil(cells[1], cells[2], cells[3], cells[4], cells[5], newest);
            continuing {
                next++;
                break if next == face + 3;
            }
        }
        let upper = face_flux(cells, hll_share_at(face, across), pace.courant);
        if face > start {
            update(face - 1, across, net_inflow(lower, upper, cells[2].fraction), pace);
        }
        lower = upper;
    }
}
