//! Mass that passes from the liquid to a gas after a step, at fixed density and total energy.

use crate::number::real::Real;
use crate::state::conserved::Conserved;
use crate::state::mixture::Mixture;
use crate::update::runge_kutta::{Compensated, two_sum, with_compensation};

/// The state in which `mass` has become the fluid `gas`.
#[inline(always)]
pub fn transferred<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    start: &Compensated<R, N, D>,
    gas: usize,
    mass: R,
) -> Compensated<R, N, D> {
    let change = Conserved {
        mass: per_fluid!(mix, |k| if k == 0 { -mass } else { mass * f64::from(k == gas) }),
        energy: mass * (mix.q[0] - mix.q[gas]),
        ..Conserved::filled(mass.constant(0.0))
    };
    let end = two_sum(mix, &start.base, &with_compensation(mix, &start.compensation, &change));
    if R::SINGLE { end } else { Compensated { base: end.base, ..*start } }
}

/// The state with its gases at the liquid's temperature.
#[inline(always)]
pub fn at_one_temperature<R: Real, const N: usize, const D: usize>(
    state: &Compensated<R, N, D>,
) -> Compensated<R, N, D> {
    let (zero, one) = (state.base.energy.constant(0.0), state.base.energy.constant(1.0));
    Compensated {
        base: Conserved { ratio: one, ..state.base },
        compensation: Conserved { ratio: zero, ..state.compensation },
    }
}

/// `yes` in the lanes of the mask, and `no` in the others.
#[inline(always)]
pub fn either_state<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    mask: R::Mask,
    yes: &Compensated<R, N, D>,
    no: &Compensated<R, N, D>,
) -> Compensated<R, N, D> {
    let (a, b, c, d) = (&yes.base, &no.base, &yes.compensation, &no.compensation);
    Compensated {
        base: componentwise!(mix, |a, b| R::select(mask, a, b)),
        compensation: componentwise!(mix, |c, d| R::select(mask, c, d)),
    }
}
