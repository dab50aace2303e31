// Interpolation to a face in characteristic variables.

// Otherwise the last fluid fills what the others leave.
const EVERY_FRACTION = FLUIDS > 2 && !AS_PUBLISHED;
// Two acoustic waves, shear along each tangent, each fluid's entropy, and the volume fractions.
const ENTROPY = AXES + 1;
const WAVES = ENTROPY + 2 * FLUIDS - 1 + i32(EVERY_FRACTION);

// The steps of a + factor·b.
fn project(a: Steps, factor: real, b: Steps) -> Steps {
    var sum = a;
    #unroll
    for (var i = 0; i < 5; i++) {
        sum[i] += b[i] * factor;
    }
    return sum;
}

// Near 1 a volume fraction's steps drown in f32's rounding, but the others' do not.
fn fraction_steps(cells: Stencil) -> array<Steps, FLUIDS> {
    var dominant: array<bool, FLUIDS>;
    var rest: array<real, 6>;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        dominant[k] = SINGLE && cells[2].fraction[k] + cells[3].fraction[k] > 1.0;
        #unroll
        for (var i = 0; i < 6; i++) {
            rest[i] += select(cells[i].fraction[k], real(0.0), dominant[k]);
        }
    }
    var steps: array<Steps, FLUIDS>;
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        #unroll
        for (var i = 0; i < 5; i++) {
            steps[k][i] = select(cells[i + 1].fraction[k] - cells[i].fraction[k], rest[i] - rest[i + 1], dominant[k]);
        }
    }
    return steps;
}

fn characteristic_slopes(cells: Stencil) -> array<Primitive, 2> {
    let left = cells[2];
    let right = cells[3];
    let rho = 0.5 * (left.density + right.density);
    let impedance = rho * (left.sound_speed + right.sound_speed) * 0.5;
    let admittance = 1.0 / impedance;
    let compressibility = admittance * admittance * rho;

    var normal: Steps;
    var pressure: Steps;
    #unroll
    for (var i = 0; i < 5; i++) {
        normal[i] = cells[i + 1].velocity.x - cells[i].velocity.x;
        pressure[i] = cells[i + 1].pressure - cells[i].pressure;
    }
    var mass_per_pressure: PerFluid;
    var waves: array<Steps, WAVES>;
    waves[0] = project(normal, -admittance, pressure);
    waves[1] = project(normal, admittance, pressure);
    #unroll
    for (var t = 1; t < AXES; t++) {
        var tangential: Steps;
        #unroll
        for (var i = 0; i < 5; i++) {
            tangential[i] = cells[i + 1].velocity[t] - cells[i].velocity[t];
        }
        waves[1 + t] = tangential;
    }
    #unroll
    for (var k = 0; k < FLUIDS; k++) {
        mass_per_pressure[k] = (left.mass[k] + right.mass[k]) * (0.5 * compressibility);
        var mass: Steps;
        #unroll
        for (var i = 0; i < 5; i++) {
            mass[i] = cells[i + 1].mass[k] - cells[i].mass[k];
        }
        waves[ENTROPY + k] = project(mass, -mass_per_pressure[k], pressure);
    }
    let fractions = fraction_steps(cells);
    #unroll
    for (var k = 0; k < FLUIDS - 1; k++) {
        waves[ENTROPY + FLUIDS + k] = fractions[k];
    }
    if EVERY_FRACTION {
        waves[WAVES - 1] = fractions[FLUIDS - 1];
    }
    // Left as a loop for each compiler to decide on. With many fluids FXC is slow even to try
    // unrolling it, so there the count hangs on a density, which is never negative.
    let count = WAVES - i32(rho < 0.0) * (FOR_FXC * i32(FLUIDS > 4));
    var found: array<Pair, WAVES>;
    for (var wave = 0; wave < count; wave++) {
        found[wave] = wave_slopes(waves[wave]);
    }

    var slopes: array<Primitive, 2>;
    #unroll
    for (var side = 0; side < 2; side++) {
        let backward = found[0][side];
        let forward = found[1][side];
        slopes[side].velocity.x = 0.5 * (forward + backward);
        #unroll
        for (var t = 1; t < AXES; t++) {
            slopes[side].velocity[t] = found[1 + t][side];
        }
        slopes[side].pressure = (forward - backward) * (0.5 * impedance);
        #unroll
        for (var k = 0; k < FLUIDS; k++) {
            slopes[side].mass[k] = slopes[side].pressure * mass_per_pressure[k] + found[ENTROPY + k][side];
        }
        #unroll
        for (var k = 0; k < FLUIDS - 1; k++) {
            slopes[side].fraction[k] = found[ENTROPY + FLUIDS + k][side];
            slopes[side].fraction[FLUIDS - 1] -= found[ENTROPY + FLUIDS + k][side];
        }
        if EVERY_FRACTION {
            slopes[side].fraction[FLUIDS - 1] = found[WAVES - 1][side];
        }
    }
    return slopes;
}
