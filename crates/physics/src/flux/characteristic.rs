//! Interpolation to a face in characteristic variables, from the paper's appendix.

use super::stencil::{Stencil, adjacent};
use super::weno::wave_slopes;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::{Sides, Vector};
use crate::state::cell::Primitive;
use crate::state::mixture::Mixture;

/// The five steps of a field along a stencil.
macro_rules! steps {
    ($cells:ident.$($field:tt)+) => {[
        $cells[1].$($field)+ - $cells[0].$($field)+,
        $cells[2].$($field)+ - $cells[1].$($field)+,
        $cells[3].$($field)+ - $cells[2].$($field)+,
        $cells[4].$($field)+ - $cells[3].$($field)+,
        $cells[5].$($field)+ - $cells[4].$($field)+,
    ]};
}

/// The steps of a + factor·b.
#[inline(always)]
fn project<R: Real>(mut a: [R; 5], factor: R, b: [R; 5]) -> [R; 5] {
    for i in 0..5 {
        a[i] = b[i].mul_add(factor, a[i]);
    }
    a
}

/// The steps of one volume fraction. Near 1 they drown in f32's rounding, but the others' do not.
#[inline(always)]
fn fraction_steps<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N, D>,
    fluid: usize,
) -> [R; 5] {
    let mut steps = steps!(cells.fraction[fluid]);
    let dominant = (cells[2].fraction[fluid] + cells[3].fraction[fluid]).above(1.0);
    // Summing the others for each of many fluids would take the square of their number.
    if !R::SINGLE || (N > 3 && !R::any(dominant)) {
        return steps;
    }
    let mut rest = [cells[0].density.constant(-0.0); 6];
    for_fluids!(mix, k in 0.. => {
        if k != fluid {
            for i in 0..6 {
                rest[i] = rest[i] + cells[i].fraction[k];
            }
        }
    });
    for i in 0..5 {
        steps[i] = R::select(dominant, rest[i] - rest[i + 1], steps[i]);
    }
    steps
}

/// Whether every volume fraction is interpolated, where the paper lets the last fill what the others
/// leave. From three fluids on that remainder does not follow its mass, and so has a false density.
#[inline(always)]
pub fn every_fraction<const N: usize>(mix: &Mixture<N>, scheme: Scheme) -> bool {
    mix.count() > 2 && !scheme.as_published
}

/// The slopes of the volume fractions, with the last fluid's set so that they sum to 0.
#[inline(always)]
fn with_remainder<R: Real, const N: usize>(mix: &Mixture<N>, slope: [R; N]) -> [R; N] {
    let rest = -sum_fluids!(mix, |k| slope[k]);
    per_fluid!(mix, |k| if k + 1 == mix.count() { rest } else { slope[k] })
}

/// The slopes of the primitive variables from the cells left and right of a face towards it.
#[inline(always)]
pub fn characteristic_slopes<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N, D>,
) -> Sides<Primitive<R, N, D>> {
    let Sides { left, right } = adjacent(cells);
    let density = (left.density + right.density) * 0.5;
    let impedance = density * (left.sound_speed + right.sound_speed) * 0.5;
    let admittance = impedance.recip();
    let compressibility = admittance * admittance * density;

    let zero = density.constant(0.0);
    let velocity = Vector::splat(zero);
    let mut slopes =
        Sides::splat(Primitive { mass: [zero; N], fraction: [zero; N], velocity, pressure: zero });
    macro_rules! set {
        ($field:ident $([$index:expr])? = $value:expr) => {
            Sides { left: slopes.left.$field $([$index])?, right: slopes.right.$field $([$index])? } = $value
        };
    }
    for_fluids!(mix, k in 0.. => {
        if k + 1 < mix.count() || every_fraction(mix, scheme) {
            set!(fraction[k] = wave_slopes(scheme, fraction_steps(mix, cells, k)));
        }
    });
    if !every_fraction(mix, scheme) {
        let given = slopes.each_ref();
        set!(fraction = per_side!(|given| with_remainder(mix, given.fraction)));
    }
    // In a loop, the compiler would hoist the weights out of the branch that skips them.
    for_tangents!(t => {
        set!(velocity[t] = wave_slopes(scheme, steps!(cells.velocity[t])));
    });
    let (normal, pressure) = (steps!(cells.velocity[0]), steps!(cells.pressure));
    let backward = wave_slopes(scheme, project(normal, -admittance, pressure));
    let forward = wave_slopes(scheme, project(normal, admittance, pressure));
    let rise = per_side!(|forward, backward| (forward - backward) * (impedance * 0.5));
    set!(velocity[0] = per_side!(|forward, backward| (forward + backward) * 0.5));
    set!(pressure = rise);
    for_fluids!(mix, k in 0.. => {
        let mass_per_pressure = (left.mass[k] + right.mass[k]) * (compressibility * 0.5);
        let steps = project(steps!(cells.mass[k]), -mass_per_pressure, pressure);
        let entropy = wave_slopes(scheme, steps);
        set!(mass[k] = per_side!(|rise, entropy| rise.mul_add(mass_per_pressure, entropy)));
    });
    slopes
}
