//! The flux through one face: the stages of the paper's PP-WCNS-IS scheme, in order.

use super::blending::{flux_blended, hcs_share};
use super::cell::{Cell, Flux, Primitive, cell_from_primitive};
use super::characteristic::{Stencil, characteristic_slopes};
use super::flux_limiter::limit_flux;
use super::hllc::flux_hllc;
use super::interpolation_limiter::{interpolated, limit_interpolation};
use super::mixture::Mixture;
use super::real::Real;
use super::scheme::{Limiters, Scheme, Space};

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

#[inline(always)]
pub(crate) fn face_flux<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    cells: &Stencil<R, N>,
    courant: R,
) -> Flux<R, N> {
    let (left, right) = (&cells[2], &cells[3]);
    if scheme.space == Space::FirstOrder {
        return flux_hllc(mix, left, right);
    }
    let slopes = characteristic_slopes(mix, cells);
    let from_left = face_state(mix, scheme, left, &slopes[0]);
    let from_right = face_state(mix, scheme, right, &slopes[1]);
    let midpoint = flux_hllc(mix, &from_left, &from_right);
    let share = if scheme.blending { hcs_share(cells) } else { courant.constant(1.0) };
    let high = flux_blended(mix, cells, &midpoint, share);
    if scheme.limiters == Limiters::Off {
        return high;
    }
    limit_flux(mix, scheme, left, right, &high, courant)
}
