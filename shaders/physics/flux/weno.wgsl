// Fifth-order incremental-stencil WENO interpolation, on the steps between cells.
// All smoothness indicators are ¾ of the paper's.

const EPSILON = 0.75 * 1e-15;
const INDICATOR_SCALE = 1e4;
const INDICATOR_FLOOR = 1e-16;

const CREST_LIFT = 0.01;

const FAINT_WAVE = 3e-8;

alias Steps = array<real, 5>;

#if SINGLE
    // To within an eighth, for positive numbers. The bits of a float are nearly its logarithm.
    fn rough_div(top: f32, bottom: f32) -> f32 {
        return bitcast<f32>(bitcast<u32>(top) + bitcast<u32>(1.0f) - bitcast<u32>(bottom));
    }
#endif

// `second` holds the second differences before, at and after the cell.
fn weno_slope(behind: real, ahead: real, second: vec3<real>, roughest: real) -> real {
    var tau = roughest;
    var beta0 = 0.75 * ahead * ahead + EPSILON;
    var beta1 = 0.75 * behind * behind + EPSILON;
    var beta01 = second[1] * (second[1] - 0.75 * ahead) + beta0;
    var beta2 = second[2] * (second[2] - 0.75 * ahead) + beta0;
    var beta3 = second[0] * (second[0] + 0.75 * behind) + beta1;
    #if !AS_PUBLISHED
        beta0 += CREST_LIFT * beta01;
        beta1 += CREST_LIFT * beta01;
    #endif
    #if SINGLE
        let scale = rough_div(INDICATOR_SCALE, beta2 + beta3);
        const lowest = INDICATOR_SCALE * INDICATOR_FLOOR;
        beta0 = beta0 * scale + lowest;
        beta1 = beta1 * scale + lowest;
        beta01 = beta01 * scale + lowest;
        beta2 = beta2 * scale + lowest;
        beta3 = beta3 * scale + lowest;
        tau = tau * scale + lowest;
    #endif

    // Times the product of all five indicators, the paper's ηₖ/dₖ are short[k]·outer for the
    // two-cell stencils and long[k]·inner for the three-cell ones. The dₖ are 7.5 : 2.5 : 5 : 1.
    let inner = beta0 * beta1 * beta01;
    let outer = beta2 * beta3;
    let short = tau * tau * Pair(beta1, beta0) + inner;
    let long = tau * Pair(beta3, beta2) + outer;
    let short_slope = short[0] * (3.0 * ahead) + short[1] * behind;
    let long_slope = long[0] * (5.0 * ahead - 1.25 * second[2]) + long[1] * (behind + 0.75 * second[0]);
    let short_weight = 3.0 * short[0] + short[1];
    let long_weight = 5.0 * long[0] + long[1];
    return (short_slope * (2.5 * outer) + long_slope * inner)
        / (short_weight * (2.5 * outer) + long_weight * inner);
}

// The slopes from the cells left (x) and right (y) of a face towards it.
fn weno_slopes(s: Steps) -> Sides {
    let second = vec4(s[1] - s[0], s[2] - s[1], s[3] - s[2], s[4] - s[3]);
    let third = second.yzw - second.xyz;
    let tau = third.xz * (third.xz - 1.25 * third.y) + third.y * third.y;
    return Sides(weno_slope(s[1], s[2], second.xyz, tau.x), weno_slope(-s[3], -s[2], second.wzy, tau.y));
}

fn linear_slope(far: real, behind: real, ahead: real, beyond: real) -> real {
    return ahead * (55.0 / 64.0) + (behind * (17.0 / 64.0) - (far * (3.0 / 64.0) + beyond * (5.0 / 64.0)));
}

fn wave_slopes(s: Steps) -> Sides {
    var slopes = Sides(linear_slope(s[0], s[1], s[2], s[3]), -linear_slope(s[4], s[3], s[2], s[1]));
    let size = ((abs(s[0]) + abs(s[4])) + (abs(s[1]) + abs(s[3]))) + abs(s[2]);
    if AS_PUBLISHED | !(size < FAINT_WAVE) {
        slopes = weno_slopes(s);
    }
    return slopes;
}
