//! The hybrid cell-midpoint and cell-node (HCS) flux, and the sensor that drops it at shocks.

use super::stencil::Stencil;
use super::thinc::spans_two_phases;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::cell::{Flux, flux_physical, phase_flux_physical};
use crate::state::conserved::Conserved;
use crate::state::mixture::Mixture;
use crate::state::phases::Phases;

/// A value for each cell of a stencil. With many fluids a loop would stay one, and work in memory.
macro_rules! each_cell {
    ($cells:ident, |$cell:ident| $value:expr) => {
        each_cell!($cells, |$cell| $value, 0 1 2 3 4 5)
    };
    ($cells:ident, |$cell:ident| $value:expr, $($index:literal)+) => {
        [$({
            let $cell = &$cells[$index];
            $value
        }),+]
    };
}

const PSI: f64 = 256.0 / 175.0;
/// The weights of the nearest, the middle and the farthest pair of cells.
const HCS_NEAR: f64 = 37.0 / 60.0 - 75.0 * PSI / 128.0;
const HCS_MIDDLE: f64 = 25.0 * PSI / 256.0 - 2.0 / 15.0;
const HCS_FAR: f64 = 1.0 / 60.0 - 3.0 * PSI / 256.0;

/// The sensor is the square of this or less where the flow is smooth, and is then lost in the
/// rounding of f64, or of f32.
const SMOOTH: [f64; 2] = [7e-9, 1.7e-4];

/// 1 − tanh x for x ≥ 0, to rounding. WGSL has no tanh in f64, and both twins must agree.
#[inline(always)]
pub fn one_minus_tanh<R: Real>(x: R) -> R {
    // It is 2/(1 + exp 2x), with exp(x/8) as a Padé fraction that is then squared four times.
    // The lower bound keeps the square of y from being denormal.
    let y = x.max(1e-16).min(20.0) * 0.0625;
    let square = y * y;
    let odd = square.mul_add(1.0 / 945.0, 1.0 / 9.0).mul_add(square, 1.0);
    let even = square.mul_add(1.0 / 63.0, 4.0 / 9.0).mul_add(square, 1.0);
    let (mut top, mut bottom) = (odd.mul_add(y, even), odd.mul_add(-y, even));
    for _ in 0..4 {
        (top, bottom) = (top * top, bottom * bottom);
    }
    (bottom + bottom) / (top + bottom)
}

/// The numerator and denominator of the paper's σ± at the middle of five values.
#[inline(always)]
fn curvature_and_size<R: Real>(far: [R; 2], near: [R; 2], centre: R) -> [R; 2] {
    let near = (near[0] - centre) + (near[1] - centre);
    let far = (far[0] - centre) + (far[1] - centre);
    [near.mul_add(16.0, -far).abs(), centre.mul_add(64.0, near.mul_add(16.0, far)).abs()]
}

/// The paper's σ of one variable at a face, as a fraction.
#[inline(always)]
fn roughness<R: Real>(u: [R; 6]) -> [R; 2] {
    let [curvature_left, size_left] = curvature_and_size([u[0], u[4]], [u[1], u[3]], u[2]);
    let [curvature_right, size_right] = curvature_and_size([u[1], u[5]], [u[2], u[4]], u[3]);
    // Pressures in tension may sum to zero.
    [
        curvature_left * size_right + curvature_right * size_left,
        (size_left * size_right).mul_add(2.0, 1e-35),
    ]
}

/// One minus the paper's shock sensor: near 0 where density and pressure are both rough, else 1.
#[inline(always)]
pub fn hcs_share<R: Real, const N: usize, const D: usize>(cells: &Stencil<R, N, D>) -> R {
    let [a, b, c, d, e, f] = cells;
    let density = roughness([a.density, b.density, c.density, d.density, e.density, f.density]);
    let pressure =
        roughness([a.pressure, b.pressure, c.pressure, d.pressure, e.pressure, f.pressure]);
    // In f32 the product of the denominators would overflow.
    let both = if R::SINGLE {
        density[0] / density[1] * (pressure[0] / pressure[1])
    } else {
        density[0] * pressure[0] / (density[1] * pressure[1])
    } * 1e6;
    let rough = both.above(SMOOTH[usize::from(R::SINGLE)]);
    if !R::any(rough) {
        return both.constant(1.0);
    }
    R::select(rough, one_minus_tanh(both * both), both.constant(1.0))
}

/// One component of the HCS flux, `share` of the way from the midpoint flux.
#[inline(always)]
fn hcs<R: Real>(midpoint: R, node: [R; 6], share: R) -> R {
    let near = midpoint.mul_add(-2.0, node[2] + node[3]);
    let middle = midpoint.mul_add(-2.0, node[1] + node[4]);
    let far = midpoint.mul_add(-2.0, node[0] + node[5]);
    near.mul_add(HCS_NEAR, middle.mul_add(HCS_MIDDLE, far * HCS_FAR)).mul_add(share, midpoint)
}

/// The high-order flux: HCS where `share` is 1, the midpoint flux where it is 0.
#[inline(always)]
pub fn flux_blended<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N, D>,
    midpoint: &Flux<R, N, D>,
    share: R,
) -> Flux<R, N, D> {
    let [a, b, c, d, e, f] = &each_cell!(cells, |cell| flux_physical(mix, cell));
    let velocities = [a.velocity, b.velocity, c.velocity, d.velocity, e.velocity, f.velocity];
    let (mut velocity, mut phases) = (midpoint.velocity, midpoint.phases);
    if !scheme.two_temperatures() || scheme.bounds_fractions() {
        velocity = hcs(velocity, velocities, share);
    }
    // Only θ needs these, and the midpoint's are good enough for a trace.
    if scheme.two_temperatures() && !mix.has_one_phase && R::any(spans_two_phases(mix, cells)) {
        let share = R::select(spans_two_phases(mix, cells), share, share.constant(0.0));
        let [a, b, c, d, e, f] = &each_cell!(cells, |cell| phase_flux_physical(mix, cell));
        phases = phasewise!(|phases, a, b, c, d, e, f| hcs(phases, [a, b, c, d, e, f], share));
        if !scheme.bounds_fractions() {
            velocity = hcs(velocity, velocities, share);
        }
    }
    let (midpoint, a, b, c, d, e, f) = (
        &midpoint.conserved,
        &a.conserved,
        &b.conserved,
        &c.conserved,
        &d.conserved,
        &e.conserved,
        &f.conserved,
    );
    let conserved =
        componentwise!(mix, |midpoint, a, b, c, d, e, f| hcs(midpoint, [a, b, c, d, e, f], share));
    Flux { conserved, velocity, phases }
}
