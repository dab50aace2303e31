// For kernels that set a state in place. They bind its `base` and its `carry` for writing.

fn store_split(at: vec2<i32>, split: Split) {
    let state = pack(split.base);
    let error = pack(split.carry);
    for (var v = 0; v < VARIABLES; v++) {
        base[address(at, v)] = state[v];
        if SINGLE {
            carry[address(at, v)] = error[v];
        }
    }
}
