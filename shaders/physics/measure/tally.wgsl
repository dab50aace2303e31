// What one cell adds to the history's sums and extremes.

const EXTREMES = 4;
const PER_FLUID = 5;
const TALLY_LENGTH = EXTREMES + 1 + PER_FLUID * FLUIDS;

alias Tally = array<real, TALLY_LENGTH>;

fn tally_cell(w: Conserved, fine: real, column: real, size: real) -> Tally {
    let state = thermodynamics(w, fine);
    var tally: Tally;
    tally[0] = -state.pressure;
    tally[1] = state.pressure;
    tally[2] = -state.temperature;
    tally[3] = state.temperature;
    tally[EXTREMES] = w.energy * size;
    let volume = 1.0 / density(w.mass);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        let at = EXTREMES + 1 + PER_FLUID * k;
        let mass = w.mass[k] * size;
        tally[at] = mass;
        tally[at + 1] = state.fraction[k] * size;
        tally[at + 2] = mass * column;
        tally[at + 3] = mass * volume * w.momentum.x;
        tally[at + 4] = mass * volume * w.momentum.y;
    }
    return tally;
}

// Kahan's sum: adds `term` to a total (x) and to the error that the total has so far (y).
fn add_compensated(total: Pair, term: real) -> Pair {
    let owed = rounded(term + total.y);
    let sum = rounded(total.x + owed);
    return Pair(sum, owed - rounded(sum - total.x));
}
