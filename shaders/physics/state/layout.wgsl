// The order of the variables that a cell stores. The host declares where each kind starts.

alias Stored = array<real, VARIABLES>;

fn pack(w: Conserved) -> Stored {
    var stored: Stored;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        stored[MASS + k] = w.mass[k];
        #if STORES_FRACTIONS
            stored[FRACTION + k] = w.fraction[k];
        #endif
    }
    #unroll
    for (var i = 0; i < AXES; i++) {
        stored[MOMENTUM + i] = w.momentum[i];
    }
    stored[ENERGY] = w.energy;
    #if TWO_TEMPERATURES
        stored[RATIO] = w.ratio;
    #endif
    return stored;
}

fn unpack(stored: Stored) -> Conserved {
    var w: Conserved;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        w.mass[k] = stored[MASS + k];
        #if STORES_FRACTIONS
            w.fraction[k] = stored[FRACTION + k];
        #endif
    }
    #unroll
    for (var i = 0; i < AXES; i++) {
        w.momentum[i] = stored[MOMENTUM + i];
    }
    w.energy = stored[ENERGY];
    #if TWO_TEMPERATURES
        w.ratio = stored[RATIO];
    #endif
    return w;
}
