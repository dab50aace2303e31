// Face states that keep an interface between the liquid and the gases two cells wide.

const FAINT = 1e-6;
const SMOOTH_CONTRAST = 10.0;
const PURE = 0.999;
const DRY = 0.01;
const BETA = 2.1;
const LEVELLING = 2.0;
const FLATTENING = 1.3;

fn spans_two_phases(cells: Stencil) -> bool {
    var most = phase_sums(cells[0].fraction);
    #unroll
    for (var i = 1; i < 6; i++) {
        most = max(most, phase_sums(cells[i].fraction));
    }
    return has_two_phases(most, min(cells[2].pressure, cells[3].pressure));
}

fn at_interface(cells: Stencil) -> bool {
    var least = phase_sums(cells[0].fraction);
    var most = least;
    #unroll
    for (var i = 1; i < 6; i++) {
        least = min(least, phase_sums(cells[i].fraction));
        most = max(most, phase_sums(cells[i].fraction));
    }
    var steep = (most.x + FAINT) * (most.y + FAINT) > (least.x + FAINT) * (least.y + FAINT) * SMOOTH_CONTRAST;
    #if DIFFUSE_BOILING
        var others: real = 0.0;
        #unroll
        for (var i = 0; i < 6; i++) {
            others = max(others, by_phase(cells[i].fraction, NONCONDENSABLE).y);
        }
        steep &= others > most.y * 0.1 || least.x < DRY;
    #endif
    return steep;
}

fn amid_liquid(behind: Cell, own: Cell, ahead: Cell) -> bool {
    return min(min(behind.fraction[0], own.fraction[0]), ahead.fraction[0]) > PURE;
}

fn levelled(volume: ByPhase, levelling: real) -> ByPhase {
    return (volume + FAINT) * (volume * levelling + 1.0);
}

fn contrast(a: Cell, b: Cell) -> real {
    let crossed = levelled(phase_sums(a.fraction), LEVELLING) * levelled(phase_sums(b.fraction), LEVELLING).yx;
    return max(crossed.x, crossed.y) / min(crossed.x, crossed.y);
}

// ln(x)/32, roughly.
fn rough_logarithm(x: Pair) -> Pair {
    let root = sqrt(sqrt(sqrt(sqrt(x))));
    let z = (root - 1.0) / (root + 1.0);
    return ((z * z * 0.2 + 1.0 / 3.0) * (z * z) + 1.0) * z;
}

// `beside_own` has the contrast between a cell's neighbours along each tangent, and `beside_ahead` that for the cell ahead.
fn steepness(volume: ByPhase, along: Pair, beside_own: Vector, beside_ahead: Vector) -> real {
    let steps = rough_logarithm(along);
    var gradient = Vector(8.0 * steps.y + 4.0 * steps.x);
    #unroll
    for (var t = 1; t < AXES; t++) {
        let sides = rough_logarithm(Pair(beside_own[t], beside_ahead[t]));
        gradient[t] = 5.0 * sides.x + sides.y;
    }
    let size = squared(gradient) + 1e-20;
    let flattened = sum_tangents(gradient * gradient) * (volume.x * volume.y * FLATTENING) + size;
    return gradient.x * sqrt(size) * BETA / flattened;
}

fn sinh_over(x: Pair) -> Pair {
    return (x * x * (1.0 / 120.0) + 1.0 / 6.0) * (x * x) + 1.0;
}

fn odds_factors(volume: ByPhase, beta: real) -> Pair {
    let even = beta * beta * (1.0 / 48.0) + 1.0;
    let root = (even + 0.25 * beta) / (even - 0.25 * beta);
    let both = sinh_over(beta * volume);
    let skew = both.x / both.y;
    return Pair(skew / (root * root), skew * (root * root));
}

fn rise(start: ByPhase, end: ByPhase) -> real {
    let top = end.x * start.y;
    return top / max(start.x * end.y, top * 0.0625);
}

fn slope_limited(back: Pair, front: Pair) -> Pair {
    let central = 0.5 * (back + front);
    return max(min(2.0 * min(back, front), central), Pair(0.0)) + min(max(2.0 * max(back, front), central), Pair(0.0));
}

// The change of the normal velocity (x) and the pressure (y).
fn sharp_acoustics(behind: Cell, own: Cell, ahead: Cell) -> Pair {
    let impedance = own.density * own.sound_speed;
    let split = Pair(impedance, -impedance);
    let waves = slope_limited(
        (own.velocity.x - behind.velocity.x) * split + (own.pressure - behind.pressure),
        (ahead.velocity.x - own.velocity.x) * split + (ahead.pressure - own.pressure),
    );
    let pressure = own.pressure + 0.25 * (waves.x + waves.y);
    return Pair(
        0.25 * ((waves.x - waves.y) / impedance),
        min(max(pressure, min(own.pressure, ahead.pressure)), max(own.pressure, ahead.pressure)),
    );
}

fn liquid_compression(behind: Cell, own: Cell, ahead: Cell) -> real {
    let each = Triple(behind.mass[0], own.mass[0], ahead.mass[0]) / Triple(behind.fraction[0], own.fraction[0], ahead.fraction[0]);
    let slope = own.fraction[0] * slope_limited(each.yy - each.xx, each.zz - each.yy).x;
    return max(each.y + 0.5 * slope, min(each.y, each.z)) / each.y;
}

fn gas_compression(own: Cell, pressure: real) -> real {
    let free = free_volumes(own.mass, own.fraction);
    let less = phase_sums(free).y;
    let more = 2.0 * by_phase(free, ENERGY_PER_PRESSURE).y + less;
    let both = max(Pair(pressure, own.pressure), Pair(1e-10));
    let sums = more * both + less * both.yx;
    let compression = sums.x / sums.y;
    #if HAS_COVOLUME
        let share = less / phase_sums(own.fraction).y;
        return compression / ((1.0 - share) * compression + share);
    #else
        return compression;
    #endif
}

fn sharp_state(behind: Cell, own: Cell, ahead: Cell, velocity: Vector, beside_own: Vector, beside_ahead: Vector, towards: real, acoustic: real) -> Primitive {
    let volume = phase_sums(own.fraction);
    let back = rise(phase_sums(behind.fraction), volume);
    let front = rise(volume, phase_sums(ahead.fraction));
    let along = Pair(contrast(behind, own), contrast(own, ahead));
    let bounds = odds_factors(volume, steepness(volume, along, beside_own, beside_ahead));
    let factor = max(min(min(back, front), bounds.y), 1.0) * min(max(max(back, front), bounds.x), 1.0);
    let volume_factor = Pair(factor, 1.0) * (1.0 / (volume.x * factor + volume.y));

    var acoustics = sharp_acoustics(behind, own, ahead);
    #if COHESION
        acoustics.y = select(acoustics.y, max(acoustics.y, own.pressure * 0.01), own.pressure > 0.0);
    #endif
    let mass_factor = volume_factor * ByPhase(liquid_compression(behind, own, ahead), gas_compression(own, acoustics.y));
    var v = Primitive(own.mass, own.fraction, velocity, acoustics.y);
    v.velocity.x = own.velocity.x + acoustics.x * slope_kept(behind, own, ahead, towards, acoustic);
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        v.mass[k] *= select(mass_factor.y, mass_factor.x, k == 0);
        v.fraction[k] *= select(volume_factor.y, volume_factor.x, k == 0);
    }
    if HAS_COVOLUME || COHESION {
        v = hard_switch(own, v);
    }
    return v;
}
