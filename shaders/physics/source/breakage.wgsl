// Liquid that has been stretched beyond its strength gives off gas, which lets a cavity open.

const LEAST_LIQUID = 0.1;

fn after_breakage(start: Compensated) -> Compensated {
    let w = start.base;
    let compensation = surplus_compensation(start.compensation);
    let gas_mass = phase_sums(w.mass).y;
    let surplus = energy_surplus(w, compensation);
    let held = held_volume(gas_mass);
    if !(held < LARGEST_HELD && held * STIFFNESS + surplus < 0.0) {
        return start;
    }
    let fraction = thermodynamics(w, compensation).fraction;
    if !(fraction[0] > LEAST_LIQUID) {
        return start;
    }
    let pressure = held_state(w.mass, free_volumes(w.mass, fraction), held, surplus).pressure;
    let breaks = pressure < -TENSILE_STRENGTH || held > NUCLEUS;
    let wanted = min(max(-surplus / STIFFNESS * (0.5 / LEAST_SPECIFIC_VOLUME), 2.0 * gas_mass), SEED);
    let broken = transferred(start, wanted - gas_mass);
    var end = start;
    if breaks && admissible(broken.base) {
        end = broken;
    }
    return at_one_temperature(end);
}
