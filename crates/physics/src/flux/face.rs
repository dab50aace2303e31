//! The flux through one face: the stages of the paper's PP-WCNS-IS scheme, in order.

use super::blending::{flux_blended, hcs_share};
use super::carbuncle::{across_a_shock, flux_hll, hll_share};
use super::cavity::{is_cavity, yield_to_cavities};
use super::characteristic::characteristic_slopes;
use super::dissipation::{FaceContext, acoustic_share, jump_kept, reduce_jump};
use super::flux_limiter::limit_flux;
use super::hllc::flux_hllc;
use super::interpolation_limiter::{filled, interpolated, limit_interpolation};
use super::slip::add_gas_slip;
use super::stencil::{Stencil, Transverse, adjacent};
use super::thinc::{amid_liquid, at_interface, contrast, sharp_state};
use crate::model::scheme::{Limiters, Scheme, Space};
use crate::number::real::Real;
use crate::pair::Sides;
use crate::state::cell::{Cell, Flux, Primitive, between, cell_from_primitive, either};
use crate::state::mixture::Mixture;
use std::ops::BitOr;

/// What a face gives each of its two cells beyond the flux that they share: the capillary force and
/// the hoop stress, with their work. They enter the update as a pressure does.
#[derive(Clone, Copy, Debug)]
pub struct NonConservative<R> {
    pub force: Sides<R>,
    pub work: Sides<R>,
}

#[inline(always)]
fn smooth_state<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cell: &Cell<R, N, D>,
    slope: &Primitive<R, N, D>,
) -> Primitive<R, N, D> {
    if scheme.limiters == Limiters::Off {
        return filled(mix, scheme, cell, &interpolated(mix, cell, slope));
    }
    limit_interpolation(mix, scheme, cell, slope)
}

/// The states on the left and the right of the face. If it may be at a sharp interface, `acoustic`
/// holds its χ.
#[inline(always)]
fn face_states<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N, D>,
    transverse: &Transverse<R, N, D>,
    acoustic: Option<R>,
) -> Sides<Cell<R, N, D>> {
    if scheme.space == Space::FirstOrder {
        return Sides { left: cells[2], right: cells[3] };
    }
    let slopes = characteristic_slopes(mix, scheme, cells);
    let mut left = smooth_state(mix, scheme, &cells[2], &slopes.left);
    let mut right = smooth_state(mix, scheme, &cells[3], &slopes.right);
    if let Some(acoustic) = acoustic {
        let across = per_tangent!(|t| {
            let neighbours = transverse[t].each_ref();
            per_side!(|neighbours| contrast(mix, &neighbours[0], &neighbours[1]))
        });
        let from_left = per_tangent!(|t| [across[t].left, across[t].right]);
        let from_right = per_tangent!(|t| [across[t].right, across[t].left]);
        let [on_left, on_right] =
            [[&cells[1], &cells[2], &cells[3]], [&cells[4], &cells[3], &cells[2]]];
        let sharp_left = sharp_state(mix, on_left, left.velocity, from_left, 1.0, acoustic);
        let sharp_right = sharp_state(mix, on_right, right.velocity, from_right, -1.0, acoustic);
        left = either(mix, at_interface(mix, cells) & !amid_liquid(on_left), &sharp_left, &left);
        right =
            either(mix, at_interface(mix, cells) & !amid_liquid(on_right), &sharp_right, &right);
    }
    Sides { left: cell_from_primitive(mix, &left), right: cell_from_primitive(mix, &right) }
}

/// The paper's G̃: the Riemann solver's flux between the interpolated states.
#[inline(always)]
pub fn flux_midpoint<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N, D>,
    transverse: &Transverse<R, N, D>,
    context: &FaceContext<R, D>,
) -> Flux<R, N, D> {
    let mut acoustic = None;
    if scheme.sharp && !mix.has_one_phase && R::any(at_interface(mix, cells)) {
        acoustic = Some(acoustic_share(cells, transverse, context));
    }
    let mut states = face_states(mix, scheme, cells, transverse, acoustic);
    let mut kept = states.left.density.constant(1.0);
    if let Some(share) = acoustic {
        let least = jump_kept(&states, share, context);
        kept = R::select(at_interface(mix, cells), least, kept);
    }
    if let Some(cohesion) = &mix.cohesion {
        let own = adjacent(cells);
        let cavity = per_side!(|own| is_cavity(mix, cohesion, own));
        if R::any(cavity.left | cavity.right) {
            yield_to_cavities(mix, &mut states, own, cavity);
            kept = R::select(cavity.left | cavity.right, kept.constant(1.0), kept);
        }
    }
    if acoustic.is_some() {
        reduce_jump(&mut states, kept);
    }
    let Sides { left, right } = states;
    let mut flux = flux_hllc(mix, scheme, &left, &right);
    if let Some(share) = acoustic {
        let share = R::select(at_interface(mix, cells), share, share.constant(0.0));
        add_gas_slip(mix, scheme, &mut flux, adjacent(cells), share, context.least_kept);
    }
    if scheme.carbuncle_fix
        && R::any(join_tangents!(BitOr::bitor, |t| across_a_shock(&transverse[t])))
    {
        let mut share = join_tangents!(Real::max, |t| hll_share(&transverse[t]));
        if scheme.sharp {
            // HLL would mix the liquid with the gas, and heat it.
            share = R::select(at_interface(mix, cells), share.constant(0.0), share);
        }
        return between(mix, &flux, &flux_hll(mix, scheme, &left, &right), share);
    }
    flux
}

/// The paper's Ĝ: the midpoint flux, raised to high order and limited.
#[inline(always)]
pub fn flux_from_midpoint<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N, D>,
    midpoint: &Flux<R, N, D>,
    courant: Sides<R>,
) -> Flux<R, N, D> {
    if scheme.space == Space::FirstOrder {
        return *midpoint;
    }
    let mut share = if scheme.blending { hcs_share(cells) } else { courant.left.constant(1.0) };
    if scheme.sharp && !mix.has_one_phase {
        share = R::select(at_interface(mix, cells), share.constant(0.0), share);
    }
    let high = flux_blended(mix, scheme, cells, midpoint, share);
    if scheme.limiters == Limiters::Off {
        return high;
    }
    limit_flux(mix, scheme, &cells[2], &cells[3], &high, courant)
}
