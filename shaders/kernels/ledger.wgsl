// Lets the host prove that all the work it asked for was done. See src/gpu/work.rs.

struct Ledger {
    serial: u32,
    workgroups: atomic<u32>,
}

@group(0) @binding(15) var<storage, read_write> ledger: Ledger;

// Every kernel calls this last.
fn sign_ledger(lane: u32) {
    if lane == 0u {
        atomicAdd(&ledger.workgroups, 1u);
    }
}
