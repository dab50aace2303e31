//! Pulls a high-order flux towards first order as far as the next state needs to be admissible.
//!
//! The next state is a convex mean of half-cell states, one for each of a cell's faces, so each
//! face can guard its own two. `courant` is the paper's λ = Δt/(σΔx), for the left and the right
//! cell.

use super::hllc::flux_hllc;
use super::interpolation_limiter::{TRACE_FLOOR, theta_for_floor};
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::{Sides, Vector};
use crate::state::cell::{Cell, Flux, between, conserved, flux_physical};
use crate::state::conserved::{Conserved, energy_exceeds, internal_energy};
use crate::state::mixture::{Mixture, free_share, least_energy};

const ENERGY_FLOOR: f64 = 1e-8;
/// In f32 a floor is also this share of the first-order value, to stay above rounding.
const RELATIVE_FLOOR: f64 = 1e-5;
/// The floor of the free volume is always such a share, since the pressure soars without it.
const FREE_FLOOR: f64 = 0.25;
/// The hard switch's floors, as a share of the limiter's.
const HARD_SWITCH: f64 = 0.1;

type Halves<R, const N: usize, const D: usize> = Sides<Conserved<R, N, D>>;

/// The paper's W± = W ± 2λ(G − F).
#[inline(always)]
fn half_cell<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    flux: &Flux<R, N, D>,
    twice_courant: R,
) -> Conserved<R, N, D> {
    let (state, face, mut own) =
        (conserved(cell), &flux.conserved, flux_physical(mix, cell).conserved);
    own.fraction = per_fluid!(mix, |k| cell.fraction[k] * flux.velocity);
    componentwise!(mix, |state, face, own| (face - own).mul_add(twice_courant, state))
}

#[inline(always)]
fn half_cells<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    left: &Cell<R, N, D>,
    right: &Cell<R, N, D>,
    flux: &Flux<R, N, D>,
    courant: Sides<R>,
) -> Halves<R, N, D> {
    Sides {
        left: half_cell(mix, left, flux, courant.left * -2.0),
        right: half_cell(mix, right, flux, courant.right * 2.0),
    }
}

/// The floor for a quantity that is computed from numbers of the given size.
#[inline(always)]
fn floor_for<R: Real>(absolute: f64, size: R) -> R {
    if R::SINGLE { (size * RELATIVE_FLOOR).max(absolute) } else { size.constant(absolute) }
}

/// Whether a floor could be reached, judged without the first-order flux: no first-order half
/// cell holds much more than four times what both cells hold.
#[inline(always)]
fn near_a_floor<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    left: &Cell<R, N, D>,
    right: &Cell<R, N, D>,
    Sides { left: a, right: b }: &Halves<R, N, D>,
) -> R::Mask {
    let floor = floor_for(ENERGY_FLOOR, (left.energy + right.energy) * 4.0);
    let mut clear = if mix.count() > 1 {
        energy_exceeds(mix, a, floor) & energy_exceeds(mix, b, floor)
    } else {
        energy_exceeds(mix, a, floor + least_energy(mix, &a.mass))
            & energy_exceeds(mix, b, floor + least_energy(mix, &b.mass))
    };
    if mix.has_covolume {
        let floor = free_share(mix, &left.mass).min(free_share(mix, &right.mass)) * FREE_FLOOR;
        clear = clear & free_share(mix, &a.mass).min(free_share(mix, &b.mass)).above(floor);
    }
    for_fluids!(mix, k in 0.. => {
        let floor = floor_for(TRACE_FLOOR, (left.mass[k] + right.mass[k]) * 4.0);
        clear = clear & a.mass[k].min(b.mass[k]).above(floor);
        if scheme.bounds_fractions() {
            clear = clear & a.fraction[k].min(b.fraction[k]).above(TRACE_FLOOR);
        }
    });
    !clear
}

/// The θ that keeps partial densities, the free volume and perhaps volume fractions above `share` of their floors.
#[inline(always)]
fn theta_for_traces<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    fallback: &Halves<R, N, D>,
    trial: &Halves<R, N, D>,
    share: f64,
) -> R {
    let mut theta = fallback.left.energy.constant(1.0);
    for (fallback, trial) in [(&fallback.left, &trial.left), (&fallback.right, &trial.right)] {
        for_fluids!(mix, k in 0.. => {
            let floor = (floor_for(TRACE_FLOOR, fallback.mass[k]) * share).min(fallback.mass[k]);
            theta = theta.min(theta_for_floor(fallback.mass[k], trial.mass[k], floor));
            if scheme.bounds_fractions() {
                let floor = fallback.fraction[k].min(TRACE_FLOOR * share);
                theta = theta.min(theta_for_floor(fallback.fraction[k], trial.fraction[k], floor));
            }
        });
        if mix.has_covolume {
            let free = free_share(mix, &fallback.mass);
            let floor = (free * (FREE_FLOOR * share)).min(free);
            theta = theta.min(theta_for_floor(free, free_share(mix, &trial.mass), floor));
        }
    }
    theta
}

/// The θ that keeps the internal energy, which is concave, above `share` of its floor.
#[inline(always)]
fn theta_for_energy<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    fallback: &Halves<R, N, D>,
    trial: &Halves<R, N, D>,
    share: f64,
) -> R {
    let mut theta = fallback.left.energy.constant(1.0);
    for (fallback, trial) in [(&fallback.left, &trial.left), (&fallback.right, &trial.right)] {
        let (energy, least) = (internal_energy(mix, fallback), least_energy(mix, &fallback.mass));
        let floor = floor_for(ENERGY_FLOOR, fallback.energy).mul_add(share, least).min(energy);
        let reached = internal_energy(mix, trial) + (least - least_energy(mix, &trial.mass));
        theta = theta.min(theta_for_floor(energy, reached, floor));
    }
    theta
}

/// The share of a diffusive flux that can be added to a limited one. It moves no mass.
#[inline(always)]
pub fn theta_for_diffusion<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    Sides { left, right }: Sides<&Cell<R, N, D>>,
    flux: &Flux<R, N, D>,
    momentum: Vector<R, D>,
    energy: R,
    hoop: Sides<R>,
    courant: Sides<R>,
) -> R {
    let fallback = half_cells(mix, left, right, flux, courant);
    let twice_courant = Sides { left: courant.left * -2.0, right: courant.right * 2.0 };
    let trial = per_side!(|fallback, hoop, twice_courant| {
        let mut push = momentum;
        push[0] = push[0] + hoop;
        Conserved {
            momentum: per_axis!(|i| push[i].mul_add(twice_courant, fallback.momentum[i])),
            energy: energy.mul_add(twice_courant, fallback.energy),
            ..fallback
        }
    });
    theta_for_energy(mix, &fallback, &trial, 1.0)
}

#[inline(always)]
pub fn limit_flux<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    left: &Cell<R, N, D>,
    right: &Cell<R, N, D>,
    high: &Flux<R, N, D>,
    courant: Sides<R>,
) -> Flux<R, N, D> {
    let trial = half_cells(mix, left, right, high, courant);
    let at_risk = near_a_floor(mix, scheme, left, right, &trial);
    if !R::any(at_risk) {
        return *high;
    }
    let low = flux_hllc(mix, scheme, left, right);
    let fallback = half_cells(mix, left, right, &low, courant);

    let mut theta = theta_for_traces(mix, scheme, &fallback, &trial, 1.0);
    let trial = half_cells(mix, left, right, &between(mix, &low, high, theta), courant);
    theta = theta * theta_for_energy(mix, &fallback, &trial, 1.0);

    // The hard switch: where rounding has undone the limiting, use first order.
    let trial = half_cells(mix, left, right, &between(mix, &low, high, theta), courant);
    let check = theta_for_traces(mix, scheme, &fallback, &trial, HARD_SWITCH)
        .min(theta_for_energy(mix, &fallback, &trial, HARD_SWITCH));
    theta = R::select(check.below(1.0), theta.constant(0.0), theta);
    between(mix, &low, high, R::select(at_risk, theta, theta.constant(1.0)))
}
