// The state beyond a fixed side, between the frames in which it is known.

fn limited_parabola(back: real, middle: real, front: real, phase: real) -> real {
    let second = slope_limited(Pair(middle - back), Pair(front - middle)).x;
    return (0.5 * (phase - 1.0) * second + middle) * phase;
}

fn since_frame(frame: Conserved, back: Conserved, middle: Conserved, front: Conserved, phase: real) -> Conserved {
    var parabolic: Conserved;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        parabolic.mass[k] = limited_parabola(back.mass[k], middle.mass[k], front.mass[k], phase);
        parabolic.fraction[k] = limited_parabola(back.fraction[k], middle.fraction[k], front.fraction[k], phase);
    }
    #unroll
    for (var i = 0; i < AXES; i++) {
        parabolic.momentum[i] = limited_parabola(back.momentum[i], middle.momentum[i], front.momentum[i], phase);
    }
    parabolic.energy = limited_parabola(back.energy, middle.energy, front.energy, phase);
    parabolic.ratio = limited_parabola(back.ratio, middle.ratio, front.ratio, phase);
    if admissible(plus(frame, parabolic)) {
        return parabolic;
    }
    return scaled(middle, phase);
}
