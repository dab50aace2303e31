// Interpolation to a face in characteristic variables.

alias Stencil = array<Cell, 6>;

// The steps of a + factor·b.
fn project(a: Steps, factor: real, b: Steps) -> Steps {
    var sum = a;
    for (var i = 0; i < 5; i++) {
        sum[i] += b[i] * factor;
    }
    return sum;
}

// Near 1 a volume fraction's steps drown in f32's rounding, but the others' do not.
fn fraction_steps(cells: Stencil, fluid: i32) -> Steps {
    let dominant = SINGLE && cells[2].fraction[fluid] + cells[3].fraction[fluid] > 1.0;
    var value: array<real, 6>;
    for (var i = 0; i < 6; i++) {
        var rest: real = 0.0;
        for (var k = 0; k < FLUIDS; k++) {
            if k != fluid {
                rest -= cells[i].fraction[k];
            }
        }
        value[i] = select(cells[i].fraction[fluid], rest, dominant);
    }
    var steps: Steps;
    for (var i = 0; i < 5; i++) {
        steps[i] = value[i + 1] - value[i];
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
    var tangential: Steps;
    var pressure: Steps;
    for (var i = 0; i < 5; i++) {
        normal[i] = cells[i + 1].velocity.x - cells[i].velocity.x;
        tangential[i] = cells[i + 1].velocity.y - cells[i].velocity.y;
        pressure[i] = cells[i + 1].pressure - cells[i].pressure;
    }
    let backward = weno_slopes(project(normal, -admittance, pressure));
    let forward = weno_slopes(project(normal, admittance, pressure));
    let shear = weno_slopes(tangential);

    var slopes: array<Primitive, 2>;
    for (var side = 0; side < 2; side++) {
        slopes[side].velocity = Pair(0.5 * (forward[side] + backward[side]), shear[side]);
        slopes[side].pressure = (forward[side] - backward[side]) * (0.5 * impedance);
    }
    for (var k = 0; k < FLUIDS; k++) {
        let mass_per_pressure = (left.mass[k] + right.mass[k]) * (0.5 * compressibility);
        var mass: Steps;
        for (var i = 0; i < 5; i++) {
            mass[i] = cells[i + 1].mass[k] - cells[i].mass[k];
        }
        let entropy = weno_slopes(project(mass, -mass_per_pressure, pressure));
        for (var side = 0; side < 2; side++) {
            slopes[side].mass[k] = slopes[side].pressure * mass_per_pressure + entropy[side];
        }
    }
    // The last fluid fills what the others leave.
    for (var k = 0; k < FLUIDS - 1; k++) {
        let fraction = weno_slopes(fraction_steps(cells, k));
        for (var side = 0; side < 2; side++) {
            slopes[side].fraction[k] = fraction[side];
            slopes[side].fraction[FLUIDS - 1] -= fraction[side];
        }
    }
    return slopes;
}
