// Mass that passes from the liquid to a gas after a step, at fixed density and total energy.

// The host names the `RELEASED` gas, which is the vapour if there is one.
fn transferred(start: Compensated, mass: real) -> Compensated {
    var change: Conserved;
    change.mass[0] = -mass;
    change.mass[RELEASED] = mass;
    change.energy = mass * HEAT_OF_CONDENSING;
    var end = two_sum(start.base, with_compensation(start.compensation, change));
    #if !SINGLE
        end.compensation = Conserved();
    #endif
    return end;
}

fn at_one_temperature(state: Compensated) -> Compensated {
    var level = state;
    level.base.ratio = 1.0;
    level.compensation.ratio = 0.0;
    return level;
}
