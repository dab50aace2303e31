// The WGSL side of twin_sources.rs: the same calls, in the same order.

fn put_sources(cells: Stencil, flanks: Flanks, courant: real) {
    let left = cells[2];
    put(logarithm(left.mass[1]));
    put(growth(left.velocity.x * 0.005));

    var levels: Patch;
    #unroll
    for (var j = 0; j < 5; j++) {
        #unroll
        for (var i = 0; i < 5; i++) {
            levels[j][i] = level(cells[(i * j + i + j) % 6]);
        }
    }
    put(curvature(levels, Pair(2.0, 3.0), Side(0.5, 0.4, 0.3), 1.0));
    put(face_curvature(left, cells[3], flanks, Side(1.0, 2.0, 4.0), Side(8.0, 3.0, 5.0)));
    let parts = laplace_parts(cells, 1e7);
    #unroll
    for (var i = 0; i < 6; i++) {
        put(parts[i]);
    }

    let added = flux_diffusive(cells, flanks, Lengths(Pair(2.0, 3.0), 4.0, Pair(0.5, 0.25)), 2.0, true);
    put_pair(added.momentum);
    put(added.energy);
    put_pair(added.hoop);
    put(safe_addition(left, cells[3], flux_hllc(left, cells[3]), added.momentum, added.energy, added.hoop, Pair(courant)));
    let speeds = effect_speeds(left, 0.5, 7.0);
    put_pair(speeds.xy);
    put_pair(Pair(speeds.z, limiting_speed(left.sound_speed, speeds)));

    put_pair(imbalance(conserved(left), 0.0));
    let after = boiled(Split(conserved(left), Conserved())).base;
    put_pair(Pair(after.mass[0], after.energy));

    put(select(real(0.0), real(1.0), near_a_surface(Pair(left.velocity.x, cells[3].velocity.x) * 0.01)));
    put(wall_distance(left.fraction[0] * 4.0));
}
