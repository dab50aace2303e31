// What one cell adds to the history's sums and extremes.

const EXTREMES = 4;
const PER_FLUID = 5;
const TALLY_LENGTH = EXTREMES + 1 + PER_FLUID * FLUIDS;

alias Tally = array<real, TALLY_LENGTH>;

fn tally_cell(w: Conserved, fine: real, column: real) -> Tally {
    let state = thermodynamics(w, fine);
    var tally: Tally;
    tally[0] = -state.pressure;
    tally[1] = state.pressure;
    tally[2] = -state.temperature;
    tally[3] = state.temperature;
    tally[EXTREMES] = w.energy;
    let volume = 1.0 / density(w.mass);
    for (var k = 0; k < FLUIDS; k++) {
        let at = EXTREMES + 1 + PER_FLUID * k;
        tally[at] = w.mass[k];
        tally[at + 1] = state.fraction[k];
        tally[at + 2] = w.mass[k] * column;
        tally[at + 3] = w.mass[k] * volume * w.momentum.x;
        tally[at + 4] = w.mass[k] * volume * w.momentum.y;
    }
    return tally;
}

// Kahan's sum: adds `term` to a total (x) and to the error that the total has so far (y).
fn add_compensated(total: Pair, term: real) -> Pair {
    let owed = rounded(term + total.y);
    let sum = rounded(total.x + owed);
    return Pair(sum, owed - rounded(sum - total.x));
}
