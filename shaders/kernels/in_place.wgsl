// For kernels that set a state in place. They bind its `base` and its `compensation` for writing.

fn store_compensated(at: Index, split: Compensated) {
    let state = pack(split.base);
    let error = pack(split.compensation);
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        base[address(at, v)] = state[v];
        #if SINGLE
            compensation[address(at, v)] = error[v];
        #endif
    }
}
