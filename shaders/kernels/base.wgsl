// The state at the start of a step.

@group(0) @binding(1) var<storage, read> base: array<real>;
// The base's rounding error. f64 has none, and does not read this.
@group(0) @binding(2) var<storage, read> carry: array<real>;

fn load_fine(at: vec2<i32>) -> real {
    if SINGLE {
        return carry[address(at, FLUIDS + 2)];
    }
    return 0.0;
}

fn load_base(at: vec2<i32>) -> Conserved {
    var stored: Stored;
    for (var v = 0; v < VARIABLES; v++) {
        stored[v] = base[address(at, v)];
    }
    return unpack(stored);
}
