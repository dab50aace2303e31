//! The rule by which both back ends leave quiet cells out of a step.
//!
//! A cell stirs if anything flows into it, or if a stage or phase change alters it. One that has not
//! stirred in a step holds the same numbers in every buffer. If nothing within its [`reach`] has
//! stirred either, the next step would only write those numbers again, whatever its size.

use super::Problem;
use super::grid::{Boundary, GHOSTS};

/// After a new state or a failed step, this many steps compute every cell. The first may still turn
/// a −0 into 0, which no comparison sees.
pub(crate) const WAKEFUL_STEPS: u32 = 2;

/// The cells that a disturbance can cross in one step.
pub(crate) fn reach(problem: &Problem) -> usize {
    GHOSTS * problem.integrator.weights().len()
}

/// For each axis and end, how many of the held cells are never skipped: those within reach of ghosts
/// that can stir by themselves, or of a halo.
pub(crate) fn restless_depths(problem: &Problem) -> [[usize; 2]; 2] {
    let restless = |end| end == Boundary::Periodic || (end == Boundary::Fixed && problem.is_driven);
    let (depth, portion) = (|end| usize::from(restless(end)) * reach(problem), problem.portion());
    let along_y = [0, 1].map(|end| depth(portion.axis.ends[end]) + 2 * portion.halos[end]);
    [problem.grid.axes[0].ends.map(depth), along_y]
}
