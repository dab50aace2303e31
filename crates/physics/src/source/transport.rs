//! Viscosity and heat conduction, by compact differences at faces. There is no bulk viscosity.

use crate::flux::characteristic::Stencil;
use crate::flux::face::Flanks;
use crate::model::effects::{Effects, Property};
use crate::number::real::Real;
use crate::state::cell::Cell;
use crate::state::conserved::squared;
use crate::state::mixture::{Mixture, mean_temperature};
use crate::state::phases::phase_sums;

/// This much of one phase in the other changes nothing, so an interface's tails do not soften a liquid.
const TAIL: f64 = 0.01;

/// The cells left and right of a face. All are in 1/m.
#[derive(Clone, Copy)]
pub struct Lengths<R> {
    pub per_width: [R; 2],
    /// Of their width along the face.
    pub per_breadth: R,
    /// 1/r, or 0.
    pub bend: [R; 2],
}

/// How a face lies to the radius, and in how many directions the grid curves.
#[derive(Clone, Copy)]
pub struct Rings {
    pub count: f64,
    pub across_the_radius: bool,
}

#[derive(Clone, Copy)]
pub struct Diffusion<R> {
    pub momentum: [R; 2],
    pub energy: R,
    /// The stress around the ring in each of the two cells, which acts on a cell as its pressure does.
    pub hoop: [R; 2],
}

/// A cell's viscosity or conductivity. Gases mix by volume. The liquid lies in series with them,
/// which is right for shear and heat across an interface.
#[inline(always)]
pub fn mixed<R: Real, const N: usize>(
    mix: &Mixture<N>,
    property: &Property,
    cell: &Cell<R, N>,
) -> R {
    if mix.count() == 1 || mix.p_inf == 0.0 {
        return sum_fluids!(mix, |k| cell.fraction[k] * property[k]);
    }
    let [liquid, volume] = phase_sums(mix, &cell.fraction);
    let gases = sum_fluids!(mix, |k| cell.fraction[k] * if k == 0 { 0.0 } else { property[k] });
    let gases = (gases / volume).max(1e-30);
    let share = ((liquid - TAIL) * (1.0 / (1.0 - 2.0 * TAIL))).max(0.0).min(1.0);
    (share * (1.0 / property[0].max(1e-30)) + (-share + 1.0) / gases).recip()
}

#[inline(always)]
fn in_series<R: Real>(a: R, b: R) -> R {
    let (least, most) = (a.min(b), a.max(b).max(1e-30));
    least * 2.0 / (least / most + 1.0)
}

#[inline(always)]
fn temperature<R: Real, const N: usize>(mix: &Mixture<N>, cell: &Cell<R, N>) -> R {
    let internal = (cell.density * -0.5).mul_add(squared(cell.velocity), cell.energy);
    mean_temperature(mix, &cell.mass, &cell.fraction, internal)
}

/// The flanks too have their velocity across the face first.
#[inline(always)]
fn viscous_flux<R: Real, const N: usize>(
    viscosity: [R; 2],
    cells: &Stencil<R, N>,
    flanks: &Flanks<R, N>,
    lengths: &Lengths<R>,
    rings: Rings,
) -> Diffusion<R> {
    // In each cell: ∂u/∂s, with s along the face; the strain around the ring; and its sum with ∂v/∂s.
    let [mut turning, mut ring, mut spreading, mut hoop] = [[viscosity[0].constant(0.0); 2]; 4];
    for side in 0..2 {
        let ([a, b], [u, v]) = (&flanks[side], cells[2 + side].velocity);
        turning[side] = (b.velocity[0] - a.velocity[0]) * (lengths.per_breadth * 0.5);
        ring[side] = if rings.across_the_radius { u } else { v } * lengths.bend[side];
        spreading[side] = (b.velocity[1] - a.velocity[1])
            .mul_add(lengths.per_breadth * 0.5, ring[side] * rings.count);
        if rings.across_the_radius {
            let stretching = (cells[3 + side].velocity[0] - cells[1 + side].velocity[0])
                * (lengths.per_width[side] * 0.5);
            let strain = (stretching + spreading[side]).mul_add(-2.0 / 3.0, ring[side] * 2.0);
            hoop[side] = viscosity[side] * strain;
        }
    }
    let (left, right) = (cells[2].velocity, cells[3].velocity);
    let per_gap = in_series(lengths.per_width[0], lengths.per_width[1]);
    let at_face = in_series(viscosity[0], viscosity[1]);
    let normal =
        ((right[0] - left[0]) * per_gap * 4.0 - (spreading[0] + spreading[1])) * (1.0 / 3.0);
    let shear = (right[1] - left[1]).mul_add(per_gap, (turning[0] + turning[1]) * 0.5);
    let momentum = [-at_face * normal, -at_face * shear];
    // The face moves with the more viscous cell.
    let total = (viscosity[0] + viscosity[1]).max(1e-30).recip();
    let (of_left, of_right) = (viscosity[0] * total, viscosity[1] * total);
    let energy = momentum[0] * (left[0] * of_left + right[0] * of_right)
        + momentum[1] * (left[1] * of_left + right[1] * of_right);
    Diffusion { momentum, energy, hoop }
}

#[inline(always)]
pub fn flux_diffusive<R: Real, const N: usize>(
    mix: &Mixture<N>,
    effects: &Effects,
    cells: &Stencil<R, N>,
    flanks: &Flanks<R, N>,
    lengths: &Lengths<R>,
    rings: Rings,
) -> Diffusion<R> {
    let (left, right, zero) = (&cells[2], &cells[3], lengths.per_breadth.constant(0.0));
    let mut flux = Diffusion { momentum: [zero; 2], energy: zero, hoop: [zero; 2] };
    if let Some(each) = &effects.viscosity {
        let viscosity = [mixed(mix, each, left), mixed(mix, each, right)];
        flux = viscous_flux(viscosity, cells, flanks, lengths, rings);
    }
    if let Some(each) = &effects.conductivity {
        let conductance = in_series(mixed(mix, each, left), mixed(mix, each, right))
            * in_series(lengths.per_width[0], lengths.per_width[1]);
        flux.energy =
            (temperature(mix, left) - temperature(mix, right)).mul_add(conductance, flux.energy);
    }
    flux
}

/// How far a cut cell's centre lies from its wall, in cells, from the sum of its four open shares.
#[inline(always)]
pub fn wall_distance<R: Real>(open: R) -> R {
    open.mul_add(0.5, -1.0).max(0.25)
}
