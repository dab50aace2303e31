// The flux through one face: the stages of the paper's PP-WCNS-IS scheme, in order.

// A force on the cells left (x) and right (y) of a face beyond their shared flux, and its work (z, w).
alias NonConservative = vec4<real>;

fn smooth_state(cell: Cell, slope: Primitive) -> Primitive {
    #if LIMITERS
        return limit_interpolation(cell, slope);
    #else
        return filled(cell, interpolated(cell, slope));
    #endif
}

fn face_states(cells: Stencil, transverse: Transverse, acoustic: real) -> array<Cell, 2> {
    #if FIRST_ORDER
        return array(cells[2], cells[3]);
    #endif
    var beside_left: Vector;
    var beside_right: Vector;
    #unroll
    for (var t = 1; t < AXES; t++) {
        beside_left[t] = contrast(transverse[t - 1][0][0], transverse[t - 1][0][1]);
        beside_right[t] = contrast(transverse[t - 1][1][0], transverse[t - 1][1][1]);
    }
    let slopes = characteristic_slopes(cells);
    var left = smooth_state(cells[2], slopes[0]);
    var right = smooth_state(cells[3], slopes[1]);
    #if SHARP
        let sharp = rarely(at_interface(cells));
        if sharp && !amid_liquid(cells[1], cells[2], cells[3]) {
            left = sharp_state(cells[1], cells[2], cells[3], left.velocity, beside_left, beside_right, 1.0, acoustic);
        }
        if sharp && !amid_liquid(cells[4], cells[3], cells[2]) {
            right = sharp_state(cells[4], cells[3], cells[2], right.velocity, beside_right, beside_left, -1.0, acoustic);
        }
    #endif
    return array(cell_from_primitive(left), cell_from_primitive(right));
}

fn flux_midpoint(cells: Stencil, transverse: Transverse, context: FaceContext) -> Flux {
    var crossed = false;
    #unroll
    for (var t = 1; t < AXES; t++) {
        crossed |= across_a_shock(transverse[t - 1]);
    }
    var acoustic: real = 0.0;
    #if SHARP
        let sharp = rarely(at_interface(cells));
        crossed = crossed && !sharp;
        if sharp {
            acoustic = acoustic_share(cells, transverse, context);
        }
    #endif
    var states = face_states(cells, transverse, acoustic);
    var cavity = vec2(false);
    #if COHESION
        cavity = vec2(is_cavity(cells[2]), is_cavity(cells[3]));
        if rarely(any(cavity)) {
            states = yield_to_cavities(states, cells[2], cells[3], cavity);
        }
    #endif
    #if SHARP
        if sharp && !any(cavity) {
            states = reduce_jump(states, jump_kept(states, acoustic, context));
        }
    #endif
    var flux = flux_hllc(states[0], states[1]);
    #if SHARP
        if sharp {
            flux = add_gas_slip(flux, cells[2], cells[3], acoustic);
        }
    #endif
    #if CARBUNCLE_FIX
        if rarely(crossed) {
            var share: real = 0.0;
            #unroll
            for (var t = 1; t < AXES; t++) {
                share = max(share, hll_share(transverse[t - 1]));
            }
            flux = between(flux, flux_hll(states[0], states[1]), share);
        }
    #endif
    return flux;
}

fn flux_from_midpoint(cells: Stencil, midpoint: Flux, courant: Sides) -> Flux {
    #if FIRST_ORDER
        return midpoint;
    #endif
    var share: real = 1.0;
    #if BLENDING
        share = hcs_share(cells);
    #endif
    #if SHARP
        share = select(share, real(0.0), rarely(at_interface(cells)));
    #endif
    let high = flux_blended(cells, midpoint, share);
    #if LIMITERS
        return limit_flux(cells[2], cells[3], high, courant);
    #else
        return high;
    #endif
}
