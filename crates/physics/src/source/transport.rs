//! Viscosity and heat conduction, by compact differences at faces. There is no bulk viscosity.

use crate::flux::flux_limiter::theta_for_diffusion;
use crate::flux::stencil::{Stencil, Transverse, adjacent};
use crate::model::effects::{Effects, Property, Rarefaction};
use crate::number::real::Real;
use crate::pair::{ByPhase, Sides, Vector, squared};
use crate::state::cell::{Cell, Flux};
use crate::state::mixture::{Mixture, dot, mean_temperature};
use crate::state::phases::phase_sums;

/// This much of one phase in the other changes nothing, so an interface's tails do not soften a liquid.
const TAIL: f64 = 0.01;

/// The cells left and right of a face. All are in 1/m.
#[derive(Clone, Copy)]
pub struct Lengths<R, const D: usize> {
    pub per_width: Sides<R>,
    /// Of their width along each tangent.
    pub per_transverse_width: Vector<R, D>,
    /// 1/r, or 0.
    pub inverse_radius: Sides<R>,
}

/// How a face lies to the radius, and in how many directions the grid curves.
#[derive(Clone, Copy)]
pub struct Rings {
    pub count: f64,
    pub normal_is_radial: bool,
}

#[derive(Clone, Copy)]
pub struct Diffusion<R, const D: usize> {
    pub momentum: Vector<R, D>,
    pub energy: R,
    /// The stress around the ring in each of the two cells, which acts on a cell as its pressure does.
    pub hoop: Sides<R>,
}

/// A cell's viscosity or conductivity. Gases mix by volume. The liquid lies in series with them,
/// which is right for shear and heat across an interface.
#[inline(always)]
fn mixture_property<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    property: &Property,
    cell: &Cell<R, N, D>,
) -> R {
    if mix.count() == 1 || mix.p_inf == 0.0 {
        return sum_fluids!(mix, |k| cell.fraction[k] * property[k]);
    }
    let ByPhase { liquid, gas: volume } = phase_sums(mix, &cell.fraction);
    let gases = sum_fluids!(mix, |k| cell.fraction[k] * if k == 0 { 0.0 } else { property[k] });
    let gases = (gases / volume).max(1e-30);
    let share = ((liquid - TAIL) * (1.0 / (1.0 - 2.0 * TAIL))).max(0.0).min(1.0);
    (share * (1.0 / property[0].max(1e-30)) + (-share + 1.0) / gases).recip()
}

/// In a gas that expands towards a vacuum, µ/ρ would grow without limit and stop the run. Once the
/// mean free path passes a cell the stress law is void anyway, so there a `coefficient` over its
/// `capacity` is bounded by a multiple of cΔx.
#[inline(always)]
fn bounded<R: Real, const N: usize, const D: usize>(
    effects: &Effects,
    coefficient: R,
    capacity: R,
    cell: &Cell<R, N, D>,
) -> R {
    let Rarefaction { per_density, length } = effects.rarefaction;
    let in_proportion = coefficient * (cell.density * per_density).min(1.0);
    coefficient.min(in_proportion.max(capacity * cell.sound_speed * length))
}

/// A cell's µ, given `each` fluid's.
#[inline(always)]
pub fn viscosity<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    effects: &Effects,
    each: &Property,
    cell: &Cell<R, N, D>,
) -> R {
    bounded(effects, mixture_property(mix, each, cell), cell.density, cell)
}

/// A cell's k, given `each` fluid's.
#[inline(always)]
pub fn conductivity<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    effects: &Effects,
    each: &Property,
    cell: &Cell<R, N, D>,
) -> R {
    bounded(effects, mixture_property(mix, each, cell), dot(mix, &cell.mass, &mix.cv), cell)
}

#[inline(always)]
fn in_series<R: Real>(Sides { left: a, right: b }: Sides<R>) -> R {
    let (least, most) = (a.min(b), a.max(b).max(1e-30));
    least * 2.0 / (least / most + 1.0)
}

#[inline(always)]
fn temperature<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
) -> R {
    let internal = (cell.density * -0.5).mul_add(squared(cell.velocity), cell.energy);
    mean_temperature(mix, &cell.mass, &cell.fraction, internal)
}

/// The transverse neighbours too have their normal velocity first.
#[inline(always)]
fn viscous_flux<R: Real, const N: usize, const D: usize>(
    viscosity: Sides<R>,
    cells: &Stencil<R, N, D>,
    transverse: &Transverse<R, N, D>,
    lengths: &Lengths<R, D>,
    rings: Rings,
) -> Diffusion<R, D> {
    let (own, Lengths { per_width, inverse_radius, .. }) = (adjacent(cells), *lengths);
    let hoop_strain = per_side!(|own, inverse_radius| if rings.normal_is_radial {
        own.velocity[0]
    } else {
        own.velocity[1]
    } * inverse_radius);
    // In each cell, with s along a tangent: ∂u/∂s, and the sum of every ∂v/∂s and hoop strain.
    let mut dilatation = per_side!(|hoop_strain| hoop_strain * rings.count);
    let du_ds = per_tangent!(|t| {
        let (per_span, beside) = (lengths.per_transverse_width[t] * 0.5, transverse[t].each_ref());
        let step = per_side!(|beside| per_axis!(|i| beside[1].velocity[i] - beside[0].velocity[i]));
        dilatation = per_side!(|step, dilatation| step[t].mul_add(per_span, dilatation));
        per_side!(|step| step[0] * per_span)
    });
    let (left, right) = (own.left.velocity, own.right.velocity);
    let mut hoop = Sides::splat(viscosity.left.constant(0.0));
    if rings.normal_is_radial {
        let du =
            Sides { left: right[0] - cells[1].velocity[0], right: cells[4].velocity[0] - left[0] };
        hoop = per_side!(|viscosity, du, per_width, dilatation, hoop_strain| viscosity
            * (du * (per_width * 0.5) + dilatation).mul_add(-2.0 / 3.0, hoop_strain * 2.0));
    }
    let (per_gap, at_face) = (in_series(per_width), in_series(viscosity));
    let normal = ((right[0] - left[0]) * per_gap * 4.0 - dilatation.sum()) * (1.0 / 3.0);
    let mut strain = per_tangent!(|t| (right[t] - left[t]).mul_add(per_gap, du_ds[t].sum() * 0.5));
    strain[0] = normal;
    let momentum = per_axis!(|i| -at_face * strain[i]);
    // The face moves with the more viscous cell.
    let total = viscosity.sum().max(1e-30).recip();
    let share = per_side!(|viscosity| viscosity * total);
    let energy = sum_axes!(|i| momentum[i] * (left[i] * share.left + right[i] * share.right));
    Diffusion { momentum, energy, hoop }
}

#[inline(always)]
pub fn flux_diffusive<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    effects: &Effects,
    cells: &Stencil<R, N, D>,
    transverse: &Transverse<R, N, D>,
    lengths: &Lengths<R, D>,
    rings: Rings,
) -> Diffusion<R, D> {
    let (own, zero) = (adjacent(cells), lengths.per_width.left.constant(0.0));
    let mut flux =
        Diffusion { momentum: Vector::splat(zero), energy: zero, hoop: Sides::splat(zero) };
    if let Some(each) = &effects.viscosity {
        let viscosity = per_side!(|own| viscosity(mix, effects, each, own));
        flux = viscous_flux(viscosity, cells, transverse, lengths, rings);
    }
    if let Some(each) = &effects.conductivity {
        let conductivity = per_side!(|own| conductivity(mix, effects, each, own));
        let conductance = in_series(conductivity) * in_series(lengths.per_width);
        flux.energy = (temperature(mix, own.left) - temperature(mix, own.right))
            .mul_add(conductance, flux.energy);
    }
    flux
}

/// A limited flux plus as much of a diffusive one as keeps the next state admissible, and the same
/// share of the hoop stresses.
#[inline(always)]
pub fn with_diffusion<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: Sides<&Cell<R, N, D>>,
    flux: &Flux<R, N, D>,
    &Diffusion { momentum, energy, hoop }: &Diffusion<R, D>,
    courant: Sides<R>,
) -> (Flux<R, N, D>, Sides<R>) {
    let theta = theta_for_diffusion(mix, cells, flux, momentum, energy, hoop, courant);
    let mut sum = *flux;
    sum.conserved.momentum = per_axis!(|i| theta.mul_add(momentum[i], flux.conserved.momentum[i]));
    sum.conserved.energy = theta.mul_add(energy, flux.conserved.energy);
    (sum, per_side!(|hoop| theta * hoop))
}

/// How far a cut cell's centre lies from its wall, in cells, from the sum of its four open shares.
#[inline(always)]
pub fn wall_distance<R: Real>(open: R) -> R {
    open.mul_add(0.5, -1.0).max(0.25)
}
