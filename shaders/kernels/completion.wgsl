// Lets the host prove that all the work it asked for was done. See src/gpu/work.rs.

struct Completion {
    serial: u32,
    workgroups: atomic<u32>,
}

@group(0) @binding(15) var<storage, read_write> completion: Completion;

// Every kernel calls this last.
fn count_completion(lane: u32) {
    if lane == 0u {
        atomicAdd(&completion.workgroups, 1u);
    }
}
