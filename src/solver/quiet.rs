//! The rule by which both back ends leave quiet cells out of a step.
//!
//! A cell counts as changed if anything flows into it, or if a stage or phase change alters it. One that
//! has not changed in a step holds the same numbers in every buffer. If nothing within its [`step_radius`]
//! has changed either, it is quiet: the next step would only write those numbers again, whatever its size.

use super::Problem;
use super::grid::{Boundary, GHOSTS};
use crate::physics::pair::AXES;

/// After a new state or a failed step, this many steps compute every cell. The first may still turn
/// a −0 into 0, which no comparison sees.
pub(crate) const FULL_STEPS: u32 = 2;

/// The cells that a disturbance can cross in one step.
pub(crate) fn step_radius(problem: &Problem) -> usize {
    GHOSTS * problem.integrator.weights().len()
}

/// For each axis and end, how many of the held cells are never skipped: those within that radius of ghosts
/// that can change by themselves, or of a halo.
pub(crate) fn always_active_depths(problem: &Problem) -> [[usize; 2]; AXES] {
    let is_always_active =
        |end| end == Boundary::Periodic || (end == Boundary::Fixed && problem.has_timed_boundary);
    let (depth, subdomain) =
        (|end| usize::from(is_always_active(end)) * step_radius(problem), problem.subdomain());
    let mut depths = subdomain.axes().map(|axis| axis.ends.map(depth));
    for (depth, halo) in depths[problem.grid.row_axis()].iter_mut().zip(subdomain.halos) {
        *depth += 2 * halo;
    }
    depths
}
