// The state beyond a fixed side, between the frames in which it is known.

fn glide(back: real, middle: real, front: real, phase: real) -> real {
    let bend = slope_limited(Pair(middle - back), Pair(front - middle)).x;
    return (0.5 * (phase - 1.0) * bend + middle) * phase;
}

fn since_frame(frame: Conserved, back: Conserved, middle: Conserved, front: Conserved, phase: real) -> Conserved {
    var bent: Conserved;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        bent.mass[k] = glide(back.mass[k], middle.mass[k], front.mass[k], phase);
        bent.fraction[k] = glide(back.fraction[k], middle.fraction[k], front.fraction[k], phase);
    }
    #unroll
    for (var i = 0; i < 2; i++) {
        bent.momentum[i] = glide(back.momentum[i], middle.momentum[i], front.momentum[i], phase);
    }
    bent.energy = glide(back.energy, middle.energy, front.energy, phase);
    bent.ratio = glide(back.ratio, middle.ratio, front.ratio, phase);
    if admissible(plus(frame, bent)) {
        return bent;
    }
    return scaled(middle, phase);
}
