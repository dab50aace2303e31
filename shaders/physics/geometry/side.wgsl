// Sides that prescribe a pressure, a velocity or a reservoir, and take the rest from the flow.

const RESERVOIR_ITERATIONS = 6;

const RESERVOIR = 0;
const PRESSURE = 1;
const VELOCITY = 2;

struct Side {
    condition: i32,
    axis: i32,
    outward: real,
    head: real,
}

struct SideState {
    pressure: real,
    outflow: real,
}

struct IsentropicShares {
    pressed: PerFluid,
    grown: PerFluid,
}

fn isentropic_expansion(x: real, per_pressure: real) -> real {
    let z = x / (x + 2.0);
    let half_logarithm = (((z * z * (1.0 / 7.0) + 0.2) * (z * z) + 1.0 / 3.0) * (z * z) + 1.0) * z;
    let y = half_logarithm * (-2.0 * per_pressure / (per_pressure + 1.0));
    return y / ((y * (1.0 / 12.0) - 0.5) * y + 1.0);
}

fn isentropic_shares(cell: Cell, rise: real) -> IsentropicShares {
    var of_gas = max(rise / max(cell.pressure, 1e-30), -0.999);
    #if COHESION
        of_gas = select(of_gas, real(0.0), is_held(cell.mass, cell.fraction));
    #endif
    var shares: IsentropicShares;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        shares.pressed[k] = select(of_gas, max(rise / (cell.pressure + P_INF), -0.999), k == 0);
        shares.grown[k] = isentropic_expansion(shares.pressed[k], ENERGY_PER_PRESSURE[k]);
    }
    return shares;
}

fn volume_gain(cell: Cell, rise: real) -> real {
    let free = free_volumes(cell.mass, cell.fraction);
    let grown = isentropic_shares(cell, rise).grown;
    var sum: real = 0.0;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        sum += free[k] * grown[k];
    }
    return sum;
}

fn reservoir_inflow(reservoir: Cell, impedance: real, drive: real) -> SideState {
    let per_pressure = energy_per_pressure(reservoir.fraction);
    let sonic = reservoir.sound_speed * sqrt(per_pressure / (per_pressure + 0.5));
    let most = reservoir.pressure - least_pressure(reservoir);
    var rho = reservoir.density;
    var drop = drive;
    for (var i = 0; i < RESERVOIR_ITERATIONS; i++) {
        let speed = min(2.0 * drive / (impedance + sqrt(2.0 * rho * drive + impedance * impedance)), sonic);
        drop = min(0.5 * rho * speed * speed, most);
        let sum = 4.0 * volume_gain(reservoir, -0.5 * drop) + volume_gain(reservoir, -drop);
        rho = reservoir.density / (sum * (1.0 / 6.0) + 1.0);
    }
    return SideState(reservoir.pressure - drop, -sqrt(2.0 * drop / rho));
}

fn side_state(side: Side, given: Cell, inner: Cell) -> SideState {
    let pressure = inner.density * side.head + inner.pressure;
    let outflow = component(inner.velocity, side.axis) * side.outward;
    let impedance = inner.density * inner.sound_speed;
    if side.condition == VELOCITY {
        let wanted = component(given.velocity, side.axis) * side.outward;
        let found = max((outflow - wanted) * impedance + pressure, least_pressure(inner));
        return SideState(select(found, given.pressure, wanted < -given.sound_speed), wanted);
    }
    let drive = given.pressure - (outflow * impedance + pressure);
    if side.condition == RESERVOIR && drive > 0.0 {
        return reservoir_inflow(given, impedance, drive);
    }
    let drop = min(pressure - given.pressure, max(inner.sound_speed - outflow, 0.0) * impedance);
    return SideState(pressure - drop, max(outflow + drop / impedance, -given.sound_speed));
}

fn change_to_side_state(cell: Cell, ratio: real, side: Side, state: SideState) -> Conserved {
    let rise = state.pressure - cell.pressure;
    let free = free_volumes(cell.mass, cell.fraction);
    let shares = isentropic_shares(cell, rise);
    let gain = volume_gain(cell, rise);
    let per_volume = 1.0 / (gain + 1.0);
    let denser = -gain * per_volume;
    var change: Conserved;
    var freed: PerFluid;
    // The gases' free volume, and what it gains.
    var gases = Pair(1e-30, 0.0);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        freed[k] = free[k] * (shares.grown[k] - gain) * per_volume;
        change.mass[k] = cell.mass[k] * denser;
        change.fraction[k] = change.mass[k] * COVOLUME[k] + freed[k];
        gases += Pair(1.0, shares.grown[k]) * select(free[k], real(0.0), k == 0);
    }
    let internal = (energy_per_pressure(free) + energy_per_pressure(freed)) * rise + energy_at_pressure(freed, cell.pressure);

    let old = cell.velocity;
    let moved = select(old, Vector(state.outflow * side.outward), AXIS_NUMBERS == Index(side.axis));
    let added = cell.density * denser;
    let rho = cell.density * per_volume;
    change.momentum = (moved - old) * rho + added * old;
    change.energy = internal + 0.5 * ((squared(moved) - squared(old)) * rho + added * squared(old));

    let warming = (shares.pressed[1 % FLUIDS] + 1.0) * (gases.y / gases.x + 1.0) / ((shares.pressed[0] + 1.0) * (shares.grown[0] + 1.0));
    change.ratio = ratio * (warming - 1.0);
    return change;
}

fn side_ghost(side: Side, given: Compensated, inner: Compensated) -> Compensated {
    let outer_cell = cell_from_conserved(given.base, surplus_compensation(given.compensation));
    var cell = cell_from_conserved(inner.base, surplus_compensation(inner.compensation));
    let state = side_state(side, outer_cell, cell);
    var origin = inner;
    if state.outflow < 0.0 {
        origin = given;
        cell = outer_cell;
    }
    let change = change_to_side_state(cell, origin.base.ratio, side, state);
    let ghost = two_sum(origin.base, with_compensation(origin.compensation, change));
    if admissible(ghost.base) {
        return ghost;
    }
    return given;
}
