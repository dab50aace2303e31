//! The flux through one face: the stages of the paper's PP-WCNS-IS scheme, in order.

use super::blending::{flux_blended, hcs_share};
use super::carbuncle::flux_hll;
use super::characteristic::{Stencil, characteristic_slopes};
use super::flux_limiter::limit_flux;
use super::hllc::flux_hllc;
use super::interpolation_limiter::{interpolated, limit_interpolation};
use crate::model::scheme::{Limiters, Scheme, Space};
use crate::number::real::Real;
use crate::physics::state::cell::{Cell, Flux, Primitive, between, cell_from_primitive};
use crate::physics::state::mixture::Mixture;

#[inline(always)]
fn face_state<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cell: &Cell<R, N>,
    slope: &Primitive<R, N>,
) -> Cell<R, N> {
    let state = if scheme.limiters == Limiters::Off {
        interpolated(mix, cell, slope)
    } else {
        limit_interpolation(mix, cell, slope)
    };
    cell_from_primitive(mix, &state)
}

/// The paper's G̃: the Riemann solver's flux between the interpolated states.
#[inline(always)]
fn flux_midpoint<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N>,
    hll_share: R,
) -> Flux<R, N> {
    let (mut left, mut right) = (cells[2], cells[3]);
    if scheme.space == Space::WcnsIs {
        let slopes = characteristic_slopes(mix, cells);
        left = face_state(mix, scheme, &cells[2], &slopes[0]);
        right = face_state(mix, scheme, &cells[3], &slopes[1]);
    }
    let flux = flux_hllc(mix, &left, &right);
    if scheme.carbuncle_fix && R::any(hll_share.above(0.0)) {
        return between(mix, &flux, &flux_hll(mix, &left, &right), hll_share);
    }
    flux
}

/// The paper's Ĝ: the midpoint flux, raised to high order and limited.
#[inline(always)]
fn flux_from_midpoint<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N>,
    midpoint: &Flux<R, N>,
    courant: R,
) -> Flux<R, N> {
    if scheme.space == Space::FirstOrder {
        return *midpoint;
    }
    let share = if scheme.blending { hcs_share(cells) } else { courant.constant(1.0) };
    let high = flux_blended(mix, cells, midpoint, share);
    if scheme.limiters == Limiters::Off {
        return high;
    }
    limit_flux(mix, scheme, &cells[2], &cells[3], &high, courant)
}

#[inline(always)]
pub(crate) fn face_flux<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N>,
    hll_share: R,
    courant: R,
) -> Flux<R, N> {
    flux_from_midpoint(mix, scheme, cells, &flux_midpoint(mix, scheme, cells, hll_share), courant)
}
