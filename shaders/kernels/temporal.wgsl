// One cell of the temporal convergence check; the twin of `integrate` in src/verify/temporal.rs.

fn state_at(first: i32) -> Conserved {
    let mass = PerFluid(given_at(first), given_at(first + 1));
    return Conserved(mass, Pair(given_at(first + 2), 0.0), given_at(first + 3), PerFluid(), 1.0);
}

// Given: the state, the direction in which it changes, the number of stages, and their multiples.
fn row(given: Given) -> Found {
    var base = state_at(0);
    var compensation: Conserved;
    let direction = state_at(4);
    for (var done = 0; done < i32(given_at(8)); done += STAGES) {
        var increment: Conserved;
        for (var stage = 0; stage < STAGES; stage++) {
            let multiple = given_at(9 + done + stage);
            increment = scaled(add_scaled(increment, direction, multiple), STAGE_WEIGHTS[stage]);
        }
        let after = two_sum(base, with_compensation(compensation, increment));
        base = after.base;
        compensation = after.compensation;
    }
    // Constructing it would clash with `PerFluid`, an array of the same length, in naga's HLSL.
    var found: Found;
    found[0] = density(base.mass);
    found[1] = thermodynamics(base, compensation.energy).fraction[0];
    return found;
}
