//! Faces beside a cavity in liquid that has broken.
//!
//! HLLC takes a cavity to be as stiff as the liquid, and answers a jump Δu with the stress ρcΔu/2. That
//! would keep the liquid around it in tension while it opens, and hold it open afterwards. So these faces
//! solve the acoustic Riemann problem with the cavity's own impedance.

use super::dissipation::accelerate;
use crate::model::effects::Cohesion;
use crate::number::real::Real;
use crate::pair::Sides;
use crate::state::cell::Cell;
use crate::state::cohesion::held_volume;
use crate::state::mixture::Mixture;
use crate::state::phases::phase_sums;

/// Whether a cell has enough gas to have no strength, and that gas has become thin.
#[inline(always)]
pub fn is_cavity<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cohesion: &Cohesion,
    cell: &Cell<R, N, D>,
) -> R::Mask {
    let (mass, volume) = (phase_sums(mix, &cell.mass).gas, phase_sums(mix, &cell.fraction).gas);
    volume.above(mass * cohesion.specific_volume[0])
        & held_volume(cohesion, mass).above(cohesion.nucleus)
}

/// That of Wood's sound, or of the shock that closes the void at the speed `closing`. With 2 for γ, a
/// pure gas is left as it is.
#[inline(always)]
fn cavity_impedance<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cell: &Cell<R, N, D>,
    closing: R,
) -> R {
    let per_void = cell.density / phase_sums(mix, &cell.fraction).gas;
    (per_void * cell.pressure.max(1e-10) * 2.0).sqrt().max(per_void * closing)
}

/// Gives the `states` between two `cells` the velocities with which HLLC finds that solution.
#[inline(always)]
pub fn yield_to_cavities<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    states: &mut Sides<Cell<R, N, D>>,
    cells: Sides<&Cell<R, N, D>>,
    cavity: Sides<R::Mask>,
) {
    let state = states.each_ref();
    let closing = state.left.velocity[0] - state.right.velocity[0];
    let fall = state.left.pressure - state.right.pressure;
    let stiff = per_side!(|state| state.density * state.sound_speed);
    let soft = per_side!(|cavity, cells, stiff| R::select(
        cavity,
        cavity_impedance(mix, cells, closing).min(stiff),
        stiff
    ));
    // The share of the jumps that each side takes up. Between two cavities, pressures even out no
    // faster than the step allows.
    let share = Sides { left: soft.right / soft.sum(), right: soft.left / soft.sum() };
    let slip = fall / soft.sum().max(stiff.left.max(stiff.right));
    let stress = soft.left * soft.right / soft.sum() * closing;
    let change = Sides {
        left: slip - share.left * closing + (stress - share.right * fall) / stiff.left,
        right: slip + share.right * closing - (stress + share.left * fall) / stiff.right,
    };
    accelerate(states, change, cavity.left | cavity.right);
}
