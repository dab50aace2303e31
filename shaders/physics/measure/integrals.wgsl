// What one cell adds to the history's integrals and extremes.

const EXTREMES = 4;
const PER_FLUID = 3 + AXES;
const INTEGRALS_LENGTH = EXTREMES + 1 + PER_FLUID * FLUIDS;

alias Integrals = array<real, INTEGRALS_LENGTH>;

fn cell_integrals(w: Conserved, compensation: real, column: real, size: real) -> Integrals {
    let state = thermodynamics(w, compensation);
    var terms: Integrals;
    terms[0] = -state.pressure;
    terms[1] = state.pressure;
    terms[2] = -state.temperature;
    terms[3] = state.temperature;
    terms[EXTREMES] = w.energy * size;
    let volume = 1.0 / density(w.mass);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let at = EXTREMES + 1 + PER_FLUID * k;
        let mass = w.mass[k] * size;
        terms[at] = mass;
        terms[at + 1] = state.fraction[k] * size;
        terms[at + 2] = mass * column;
        #unroll
        for (var i = 0; i < AXES; i++) {
            terms[at + 3 + i] = mass * volume * w.momentum[i];
        }
    }
    return terms;
}

// Kahan's sum: adds `term` to a total (x) and to the error that the total has so far (y).
fn add_compensated(total: Pair, term: real) -> Pair {
    let corrected = rounded(term + total.y);
    let sum = rounded(total.x + corrected);
    return Pair(sum, corrected - rounded(sum - total.x));
}
