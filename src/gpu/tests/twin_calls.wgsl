// The WGSL side of twin_calls.rs: the same calls, in the same order.

var<private> results: Found;
var<private> count = 0;

fn put(value: real) {
    results[count] = value;
    count++;
}

fn put_each(values: PerFluid) {
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        put(values[k]);
    }
}

fn put_pair(pair: Pair) {
    put(pair.x);
    put(pair.y);
}

fn put_vector(vector: Vector) {
    #unroll
    for (var axis = 0; axis < AXES; axis++) {
        put(vector[axis]);
    }
}

// As many of the values as there are axes.
fn vector(x: real, y: real, z: real) -> Vector {
    return along_axis(x, 0) + along_axis(y, 1) + along_axis(z, 2);
}

fn put_conserved(w: Conserved) {
    put_each(w.mass);
    put_each(w.fraction);
    put_vector(w.momentum);
    put(w.energy);
}

fn put_primitive(v: Primitive) {
    put_conserved(Conserved(v.mass, v.velocity, v.pressure, v.fraction, 0.0));
}

fn primitive(cell: Cell) -> Primitive {
    return Primitive(cell.mass, cell.fraction, cell.velocity, cell.pressure);
}

fn put_cell(cell: Cell) {
    put_primitive(primitive(cell));
    put(cell.density);
    put(cell.sound_speed);
    put(cell.energy);
}

fn put_flux(flux: Flux) {
    put_conserved(flux.conserved);
    put(flux.velocity);
    put_phases(flux.phases);
}

fn put_phases(both: Phases) {
    put_pair(both.volume);
    put_pair(both.energy);
}

fn cell_at(index: i32) -> Cell {
    let at = index * (2 * FLUIDS + AXES + 4) + 2 * FLUIDS;
    let rest = at + AXES;
    let velocity = vector(given_at(at), given_at(at + 1), given_at(at + 2));
    var cell = Cell(PerFluid(), PerFluid(), velocity, given_at(rest), given_at(rest + 1), given_at(rest + 2), given_at(rest + 3));
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        cell.mass[k] = given_at(at - 2 * FLUIDS + k);
        cell.fraction[k] = given_at(at - FLUIDS + k);
    }
    return cell;
}

fn row(g: Given) -> Found {
    var cells: Stencil;
    #unroll
    for (var i = 0; i < 6; i++) {
        cells[i] = cell_at(i);
    }
    let slope = primitive(cell_at(6));
    let courant = given_at(GIVEN - 1);
    let left = cells[2];
    let right = cells[3];
    var w = conserved(left);
    w.ratio = 1.5;
    let compensation = left.energy * 4e-8;
    var transverse: Transverse;
    transverse[AXES - 2] = Neighbours(array(cells[1], cells[5]), array(cells[4], cells[0]));
    transverse[0] = Neighbours(array(cells[0], cells[4]), array(cells[5], cells[1]));

    put(energy_at_pressure(left.fraction, left.pressure));
    put(pressure_at_energy(left.fraction, left.energy));
    put(scaled_modulus(left.fraction, left.pressure));
    put(surplus_compensation(w));
    put(mean_temperature(left.mass, left.fraction, left.energy));
    put(internal_energy(w));
    put(real(admissible(add_scaled(w, conserved(right), -0.7))));
    let state = thermodynamics(w, compensation);
    put(state.pressure);
    put(state.temperature);
    put_each(state.fraction);
    put(sound_speed_relaxed(w.mass, state, left.density));
    put_cell(cell_from_conserved(w, compensation));
    put_cell(cell_from_primitive(primitive(left)));
    put_flux(flux_physical(left));
    put_vector(wave_speeds(left));
    var steps: Steps;
    #unroll
    for (var i = 0; i < 5; i++) {
        steps[i] = cells[i + 1].pressure - cells[i].pressure;
    }
    put_pair(weno_slopes(steps));
    put_pair(wave_slopes(steps));
    put_pair(wave_slopes(project(Steps(), 1e-16, steps)));
    put_pair(wave_slopes(project(Steps(), 1e-20, steps)));
    let slopes = characteristic_slopes(cells);
    put_primitive(slopes[0]);
    put_primitive(slopes[1]);
    put_primitive(interpolated(left, slope));
    put_primitive(filled(left, interpolated(left, slope)));
    put_primitive(limit_interpolation(left, slope));
    put_flux(flux_hllc(left, right));
    put(one_minus_tanh(abs(left.velocity.x) * 1e-3));
    put(hcs_share(cells));
    let trial = flux_physical(cells[0]);
    put_flux(flux_blended(cells, trial, 0.75));
    put_flux(trial);
    put_flux(limit_flux(left, right, trial, Pair(courant, 0.9 * courant)));
    put(real(across_a_shock(transverse[0])));
    put(hll_share(transverse[0]));
    put_flux(flux_hll(left, right));
    let aspect = array(vector(0.75, 0.75, 1.25), vector(0.5, 0.5, 1.5));
    let context = FaceContext(aspect, Sides(0.25, 0.125), left.velocity.x > 0.0, kept_per_mach(left.velocity.y));
    let midpoint = flux_midpoint(cells, transverse, context);
    put_flux(flux_from_midpoint(cells, midpoint, Sides(courant)));
    put_conserved(net_inflow(net_flux(trial, flux_physical(right)), left.fraction));
    let increment = with_compensation(conserved(right), conserved(cells[4]));
    put_conserved(two_sum(w, increment).base);
    put_conserved(without_compensation(w, conserved(right)));
    put(magnitude(w));
    let behind = vector(cells[0].density, right.density, cells[5].density);
    put(schlieren(left.density, behind, vector(cells[1].density, cells[4].density, left.density), vector(2.0, 3.0, 1.5)));
    put(marked(left.pressure, left.mass[0], left.density));
    let terms = cell_integrals(w, compensation, 7.0, 0.75);
    for (var entry = 0; entry < INTEGRALS_LENGTH; entry++) {
        put(terms[entry]);
    }
    put_geometry(cells, transverse, courant);
    #if CAPILLARY
        put_sources(cells, transverse, courant);
    #endif
    #if COHESION
        put_cohesion(left);
    #endif
    #if !TWO_TEMPERATURES
        return results;
    #endif

    put_pair(phase_temperatures(left.mass, left.fraction, left.pressure));
    put_phases(phase_flux_physical(left));
    put(real(spans_two_phases(cells)));
    put(real(at_interface(cells)));
    let across = Pair(contrast(cells[0], cells[5]), contrast(cells[1], cells[4]));
    let along = Pair(across.y, contrast(left, right));
    let beside = array(vector(across.x, across.x, across.y), vector(across.y, across.y, across.x));
    put_pair(Pair(across.x, steepness(phase_sums(left.fraction), along, beside[0], beside[1])));
    let acoustic = acoustic_share(cells, transverse, context);
    put(acoustic);
    put_primitive(sharp_state(cells[1], left, right, slope.velocity, beside[0], beside[1], 1.0, acoustic));
    let states = array(cells[1], cells[4]);
    put(jump_kept(states, acoustic, context));
    var still = left;
    still.velocity = Vector(0.0);
    put_flux(add_gas_slip(flux_physical(still), left, right, 0.75));
    let reduced = reduce_jump(states, 0.25);
    put_cell(reduced[0]);
    put_cell(reduced[1]);
    let lower = flux_hllc(cells[1], left);
    let upper = flux_hllc(left, right);
    let inflow = phase_inflow(net_flux(lower, upper), left);
    put_phases(inflow);
    put(phase_magnitude(inflow));
    var before = scaled(net_inflow(net_flux(lower, upper), left.fraction), 0.5 * courant);
    before.ratio = 0.125;
    let start = cell_from_conserved(w, compensation);
    let now = cell_from_conserved(plus(w, before), compensation);
    let moved = add_scaled_phases(Phases(), inflow, 0.5 * courant);
    put(ratio_increment(start, now, w.ratio, before, before, moved, 0.5));
    put(real(needs_ratio(now, moved)));
    return results;
}
