//! Interpolation to a face in characteristic variables, from the paper's appendix.

use super::weno::wave_slopes;
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::cell::{Cell, Primitive};
use crate::state::mixture::Mixture;

/// The six cells around a face, which lies between the third and the fourth.
pub type Stencil<R, const N: usize> = [Cell<R, N>; 6];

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
fn fraction_steps<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N>,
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

/// The slopes of the primitive variables from the cells left and right of a face towards it.
#[inline(always)]
pub fn characteristic_slopes<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N>,
) -> [Primitive<R, N>; 2] {
    let (left, right) = (&cells[2], &cells[3]);
    let density = (left.density + right.density) * 0.5;
    let impedance = density * (left.sound_speed + right.sound_speed) * 0.5;
    let admittance = impedance.recip();
    let compressibility = admittance * admittance * density;

    let zero = density.constant(0.0);
    let mut slopes =
        [Primitive { mass: [zero; N], fraction: [zero; N], velocity: [zero; 2], pressure: zero };
            2];
    for_fluids!(mix, k in 0.. => {
        if k + 1 < mix.count() || every_fraction(mix, scheme) {
            [slopes[0].fraction[k], slopes[1].fraction[k]] =
                wave_slopes(scheme, fraction_steps(mix, cells, k));
        }
    });
    if !every_fraction(mix, scheme) {
        for slope in &mut slopes {
            let (own, rest) = (slope.fraction, -sum_fluids!(mix, |k| slope.fraction[k]));
            slope.fraction = per_fluid!(mix, |k| if k + 1 == mix.count() { rest } else { own[k] });
        }
    }
    let shear = wave_slopes(scheme, steps!(cells.velocity[1]));
    let (normal, pressure) = (steps!(cells.velocity[0]), steps!(cells.pressure));
    let backward = wave_slopes(scheme, project(normal, -admittance, pressure));
    let forward = wave_slopes(scheme, project(normal, admittance, pressure));

    for side in 0..2 {
        slopes[side].velocity = [(forward[side] + backward[side]) * 0.5, shear[side]];
        slopes[side].pressure = (forward[side] - backward[side]) * (impedance * 0.5);
    }
    for_fluids!(mix, k in 0.. => {
        let mass_per_pressure = (left.mass[k] + right.mass[k]) * (compressibility * 0.5);
        let steps = project(steps!(cells.mass[k]), -mass_per_pressure, pressure);
        let entropy = wave_slopes(scheme, steps);
        for (slope, entropy) in slopes.iter_mut().zip(entropy) {
            slope.mass[k] = slope.pressure.mul_add(mass_per_pressure, entropy);
        }
    });
    slopes
}
