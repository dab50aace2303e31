//! Pulls a high-order flux towards first order as far as the next state needs to be admissible.
//!
//! The next state is a convex mean of half-cell states, one for each of a cell's faces, so each
//! face can guard its own two. `courant` is the paper's λ = Δt/(σΔx), for the left and the right
//! cell.

use super::hllc::flux_hllc;
use super::interpolation_limiter::{TRACE_FLOOR, safe_share};
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::state::cell::{Cell, Flux, between, conserved, flux_physical};
use crate::state::conserved::{Conserved, energy_exceeds, internal_energy};
use crate::state::mixture::Mixture;

const ENERGY_FLOOR: f64 = 1e-8;
/// In f32 a floor is also this share of the first-order value, to stay above rounding.
const RELATIVE_FLOOR: f64 = 1e-5;
/// The hard switch's floors, as a share of the limiter's.
const HARD_SWITCH: f64 = 0.1;

type Halves<R, const N: usize> = [Conserved<R, N>; 2];

/// The paper's W± = W ± 2λ(G − F).
#[inline(always)]
fn half_cell<R: Real, const N: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N>,
    flux: &Flux<R, N>,
    reach: R,
) -> Conserved<R, N> {
    let (state, face, mut own) = (conserved(cell), &flux.carried, flux_physical(mix, cell).carried);
    own.fraction = per_fluid!(mix, |k| cell.fraction[k] * flux.velocity);
    componentwise!(mix, |state, face, own| (face - own).mul_add(reach, state))
}

#[inline(always)]
fn half_cells<R: Real, const N: usize>(
    mix: &Mixture<N>,
    left: &Cell<R, N>,
    right: &Cell<R, N>,
    flux: &Flux<R, N>,
    courant: [R; 2],
) -> Halves<R, N> {
    [half_cell(mix, left, flux, courant[0] * -2.0), half_cell(mix, right, flux, courant[1] * 2.0)]
}

/// The floor for a quantity that is computed from numbers of the given size.
#[inline(always)]
fn floor_for<R: Real>(absolute: f64, size: R) -> R {
    if R::SINGLE { (size * RELATIVE_FLOOR).max(absolute) } else { size.constant(absolute) }
}

/// Whether a floor could be in reach, judged without the first-order flux: no first-order half
/// cell holds much more than four times what both cells hold.
#[inline(always)]
fn near_a_floor<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    left: &Cell<R, N>,
    right: &Cell<R, N>,
    [a, b]: &Halves<R, N>,
) -> R::Mask {
    let floor = floor_for(ENERGY_FLOOR, (left.energy + right.energy) * 4.0) + mix.least_energy();
    let mut clear = energy_exceeds(mix, a, floor) & energy_exceeds(mix, b, floor);
    for_fluids!(mix, k in 0.. => {
        let floor = floor_for(TRACE_FLOOR, (left.mass[k] + right.mass[k]) * 4.0);
        clear = clear & a.mass[k].min(b.mass[k]).above(floor);
        if scheme.bounds_fractions() {
            clear = clear & a.fraction[k].min(b.fraction[k]).above(TRACE_FLOOR);
        }
    });
    !clear
}

/// The θ that keeps partial densities, and perhaps volume fractions, above `share` of their floors.
#[inline(always)]
fn theta_for_traces<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    safe: &Halves<R, N>,
    bold: &Halves<R, N>,
    share: f64,
) -> R {
    let mut theta = safe[0].energy.constant(1.0);
    for (safe, bold) in safe.iter().zip(bold) {
        for_fluids!(mix, k in 0.. => {
            let floor = (floor_for(TRACE_FLOOR, safe.mass[k]) * share).min(safe.mass[k]);
            theta = theta.min(safe_share(safe.mass[k], bold.mass[k], floor));
            if scheme.bounds_fractions() {
                let floor = safe.fraction[k].min(TRACE_FLOOR * share);
                theta = theta.min(safe_share(safe.fraction[k], bold.fraction[k], floor));
            }
        });
    }
    theta
}

/// The θ that keeps the internal energy, which is concave, above `share` of its floor.
#[inline(always)]
fn theta_for_energy<R: Real, const N: usize>(
    mix: &Mixture<N>,
    safe: &Halves<R, N>,
    bold: &Halves<R, N>,
    share: f64,
) -> R {
    let mut theta = safe[0].energy.constant(1.0);
    for (safe, bold) in safe.iter().zip(bold) {
        let energy = internal_energy(mix, safe);
        let floor =
            floor_for(ENERGY_FLOOR, safe.energy).mul_add(share, mix.least_energy()).min(energy);
        theta = theta.min(safe_share(energy, internal_energy(mix, bold), floor));
    }
    theta
}

/// The share of a diffusive flux that can be added to a limited one. It moves no mass.
#[inline(always)]
pub fn safe_addition<R: Real, const N: usize>(
    mix: &Mixture<N>,
    [left, right]: [&Cell<R, N>; 2],
    flux: &Flux<R, N>,
    momentum: [R; 2],
    energy: R,
    hoop: [R; 2],
    courant: [R; 2],
) -> R {
    let safe = half_cells(mix, left, right, flux, courant);
    let mut bold = safe;
    for (side, half) in bold.iter_mut().enumerate() {
        let reach = courant[side] * [-2.0, 2.0][side];
        half.momentum[0] = (momentum[0] + hoop[side]).mul_add(reach, half.momentum[0]);
        half.momentum[1] = momentum[1].mul_add(reach, half.momentum[1]);
        half.energy = energy.mul_add(reach, half.energy);
    }
    theta_for_energy(mix, &safe, &bold, 1.0)
}

#[inline(always)]
pub fn limit_flux<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    left: &Cell<R, N>,
    right: &Cell<R, N>,
    high: &Flux<R, N>,
    courant: [R; 2],
) -> Flux<R, N> {
    let bold = half_cells(mix, left, right, high, courant);
    let at_risk = near_a_floor(mix, scheme, left, right, &bold);
    if !R::any(at_risk) {
        return *high;
    }
    let low = flux_hllc(mix, scheme, left, right);
    let safe = half_cells(mix, left, right, &low, courant);

    let mut theta = theta_for_traces(mix, scheme, &safe, &bold, 1.0);
    let bold = half_cells(mix, left, right, &between(mix, &low, high, theta), courant);
    theta = theta * theta_for_energy(mix, &safe, &bold, 1.0);

    // The hard switch: where rounding has undone the limiting, use first order.
    let bold = half_cells(mix, left, right, &between(mix, &low, high, theta), courant);
    let check = theta_for_traces(mix, scheme, &safe, &bold, HARD_SWITCH).min(theta_for_energy(
        mix,
        &safe,
        &bold,
        HARD_SWITCH,
    ));
    theta = R::select(check.below(1.0), theta.constant(0.0), theta);
    between(mix, &low, high, R::select(at_risk, theta, theta.constant(1.0)))
}
