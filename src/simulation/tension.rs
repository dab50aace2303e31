//! Notices liquid that is stretched to zero pressure in a case that does not say what it bears.

use crate::solver::Problem;
use crate::text::seconds;

/// Beside a gas the pressure only comes near zero. This share of the lowest at the start counts as that.
const NEAR_ZERO: f64 = 1e-3;

/// The pressure at or below which the liquid gets the warning, given the `lowest` at the start.
pub(super) fn watched_pressure(problem: &Problem, lowest: f64) -> Option<f64> {
    let share = if problem.has_two_phases() { NEAR_ZERO } else { 0.0 };
    (problem.fluids[0].is_liquid() && problem.effects.cohesion.is_none()).then_some(share * lowest)
}

pub(super) fn warning(problem: &Problem, time: f64) -> String {
    let consequence = match problem.has_two_phases() {
        true => "it bears no tension and cavitates there, so waves lose their troughs",
        false => "it bears any tension, and will not break",
    };
    format!(
        "by t = {} the liquid is stretched to zero pressure; {consequence}. Set `tensile_strength` under [physics] to say what it bears",
        seconds(time)
    )
}
