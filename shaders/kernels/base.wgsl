// The state at the start of a step.

@group(0) @binding(1) var<storage, read> base: array<real>;
// The base's rounding error, as in compensated summation. f64 has none, and does not read this.
@group(0) @binding(2) var<storage, read> compensation: array<real>;

fn load_energy_compensation(at: vec2<i32>) -> real {
    #if SINGLE
        return compensation[address(at, ENERGY)];
    #else
        return 0.0;
    #endif
}

fn load_base(at: vec2<i32>) -> Conserved {
    var stored: Stored;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        stored[v] = base[address(at, v)];
    }
    return unpack(stored);
}
