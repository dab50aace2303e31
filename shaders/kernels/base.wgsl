// The state at the start of a step.

@group(0) @binding(1) var<storage, read> base: array<real>;
// The base's rounding error, as in compensated summation. f64 has none, and does not read this.
@group(0) @binding(2) var<storage, read> compensation: array<real>;

fn load_surplus_compensation(at: Index) -> real {
    var error: Conserved;
    #if SINGLE
        error.energy = compensation[address(at, ENERGY)];
        #if HAS_COVOLUME
            #unroll
            for (var k = 0; k < FLUIDS; k++) {
                error.mass[k] = compensation[address(at, MASS + k)];
            }
        #endif
    #endif
    return surplus_compensation(error);
}

fn load_base(at: Index) -> Conserved {
    var stored: Stored;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        stored[v] = base[address(at, v)];
    }
    return unpack(stored);
}
