// Surface tension, balanced so that a drop with its Laplace pressure stays at rest.

fn laplace_parts(cells: Stencil, jump: real) -> array<real, 6> {
    let at_face = (cells[2].fraction[0] * cells[3].density + cells[3].fraction[0] * cells[2].density) / (cells[2].density + cells[3].density);
    var parts: array<real, 6>;
    #unroll
    for (var i = 0; i < 6; i++) {
        parts[i] = min((cells[i].fraction[0] - at_face) * jump, cells[i].pressure - least_pressure(cells[i]));
    }
    return parts;
}

fn subtract_laplace_pressure(cells: Stencil, jump: real) -> Stencil {
    let parts = laplace_parts(cells, jump);
    var rest = cells;
    #unroll
    for (var i = 0; i < 6; i++) {
        rest[i].pressure -= parts[i];
    }
    return rest;
}

fn capillary_terms(cells: Stencil, jump: real) -> NonConservative {
    let parts = laplace_parts(cells, jump);
    let force = Sides(parts[2], parts[3]);
    return NonConservative(force, force * Sides(cells[2].velocity.x, cells[3].velocity.x));
}
