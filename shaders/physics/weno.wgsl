// Fifth-order incremental-stencil WENO interpolation, on the steps between cells.

const EPSILON = 1e-15;
const INDICATOR_SCALE = 1e4;
const INDICATOR_FLOOR = 1e-16;

alias Steps = array<real, 5>;

fn smoothness(slope: real, curvature: real) -> real {
    return slope * slope + (13.0 / 12.0 * curvature * curvature + EPSILON);
}

fn weno_change(behind: real, ahead: real, before: real, centre: real, after: real) -> real {
    var beta0 = ahead * ahead + EPSILON;
    var beta1 = behind * behind + EPSILON;
    var beta01 = smoothness(ahead - 0.5 * centre, centre);
    var beta2 = smoothness(ahead - 0.5 * after, after);
    var beta3 = smoothness(behind + 0.5 * before, before);
    let fourth = (after + before) - 2.0 * centre;
    let third = after - before;
    var tau = 13.0 / 12.0 * fourth * fourth + 0.25 * third * third;
    if SINGLE {
        let scale = INDICATOR_SCALE / (tau + beta2 + beta3);
        const lowest = INDICATOR_SCALE * INDICATOR_FLOOR;
        beta0 = beta0 * scale + lowest;
        beta1 = beta1 * scale + lowest;
        beta01 = beta01 * scale + lowest;
        beta2 = beta2 * scale + lowest;
        beta3 = beta3 * scale + lowest;
        tau = tau * scale + lowest;
    }

    // The paper's ηₖ times the product of all five indicators, with dₖ in units of 5/32.
    let inner = beta0 * beta1 * beta01;
    let outer = beta2 * beta3;
    let eta0 = (tau * tau * beta1 + inner) * outer * 3.0;
    let eta1 = (tau * tau * beta0 + inner) * outer;
    let eta2 = (tau * beta3 + outer) * inner * 2.0;
    let eta3 = (tau * beta2 + outer) * inner * 0.4;
    let slope = eta0 * ahead + eta1 * behind + eta2 * (ahead - 0.25 * after)
        + eta3 * (behind + 0.75 * before);
    return slope / (eta0 + eta1 + eta2 + eta3) * 0.5;
}

// The changes from the cells left (x) and right (y) of a face to the face.
fn weno_changes(s: Steps) -> Pair {
    let bend = vec4(s[1] - s[0], s[2] - s[1], s[3] - s[2], s[4] - s[3]);
    return Pair(
        weno_change(s[1], s[2], bend[0], bend[1], bend[2]),
        weno_change(-s[3], -s[2], bend[3], bend[2], bend[1]),
    );
}
