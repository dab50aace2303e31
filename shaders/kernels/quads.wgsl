// The state's buffers as the sweeps see them: four cells of a line at a time, for the reason in scratch.wgsl.

@group(0) @binding(1) var<storage, read> base_quads: array<vec4<real>>;
@group(0) @binding(2) var<storage, read> compensation_quads: array<vec4<real>>;
@group(0) @binding(4) var<storage, read> increment_quads: array<vec4<real>>;
@group(0) @binding(5) var<storage, read_write> next_increment_quads: array<vec4<real>>;
@group(0) @binding(6) var<storage, read_write> next_base_quads: array<vec4<real>>;

alias Quads = array<vec4<real>, VARIABLES>;

// Of the four cells that hold the one `at`.
struct Terms {
    base: Quads,
    compensation: Quads,
    increment: Quads,
}

fn quad_address(at: Index, variable: i32) -> i32 {
    return address(at, variable) >> 2u;
}

fn load_terms(at: Index) -> Terms {
    var terms: Terms;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        terms.base[v] = base_quads[quad_address(at, v)];
        #if SINGLE
            terms.compensation[v] = compensation_quads[quad_address(at, v)];
        #endif
        if SINGLE || slab.stage > 0 {
            terms.increment[v] = increment_quads[quad_address(at, v)];
        }
    }
    return terms;
}

// The one of four cells that is in this `column` of the slab.
fn one_of(quads: Quads, column: i32) -> Conserved {
    var stored: Stored;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        let two = select(quads[v].xy, quads[v].zw, (column & 2) != 0);
        stored[v] = select(two.x, two.y, (column & 1) != 0);
    }
    return unpack(stored);
}

fn with_one(quads: Quads, column: i32, stored: Stored) -> Quads {
    var changed: Quads;
    #unroll
    for (var v = 0; v < VARIABLES; v++) {
        changed[v] = select(quads[v], vec4(stored[v]), vec4(column & 3) == vec4(0, 1, 2, 3));
    }
    return changed;
}
