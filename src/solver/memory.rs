//! How much memory a run needs, and whether the machine has it.

use super::boundary::{FEWEST_FRAMES, SPARE_FRAMES};
use super::solids::Openings;
use super::{Precision, Problem};
use crate::error::{Error, Result};
use crate::physics::state::conserved::Point;
use crate::text;

/// A back end's copies of the state.
pub(crate) fn state_bytes(problem: &Problem, precision: Precision) -> u64 {
    values(problem) * (precision.bytes() * precision.copies()) as u64
}

/// The size of a back end's buffers, without padding.
pub(crate) fn solver_bytes(problem: &Problem, precision: Precision) -> u64 {
    let cells = problem.subdomain().cells();
    // Only a GPU stores these two for every cell.
    let solids = if problem.has_bodies() { size_of::<Openings>() * cells } else { 0 };
    let surface = problem.effects.surface_tension.map_or(0, |_| 4 * precision.bytes() * cells);
    state_bytes(problem, precision)
        + (solids + surface) as u64
        + frame_bytes(problem, FEWEST_FRAMES * 2 * precision.bytes() * problem.variables())
}

/// Those of a time-dependent boundary, with so many for `each` ghost. Only the sides of a 3D grid are large enough to count.
fn frame_bytes(problem: &Problem, each: usize) -> u64 {
    let counts = problem.has_timed_boundary && problem.grid.dimensions == 3;
    u64::from(counts) * problem.grid.fixed_ghosts() as u64 * each as u64
}

/// What the host needs besides: one state with its compensation, and a few fields on their way to disk.
pub(crate) fn host_bytes(problem: &Problem) -> u64 {
    values(problem) * 12
        + problem.subdomain().cells() as u64 * 24
        + frame_bytes(problem, SPARE_FRAMES * size_of::<Point>())
}

fn values(problem: &Problem) -> u64 {
    problem.subdomain().cells() as u64 * problem.variables() as u64
}

/// Refuses a grid that needs more of the machine's own memory than is free.
pub(crate) fn require_host_memory(problem: &Problem, needed: u64) -> Result<()> {
    let Ok(mut system) = sysinfo::System::new() else { return Ok(()) };
    system.refresh_memory();
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    // Zero means that the system does not tell.
    let free = (system.available_memory() + system.free_swap()).min(limit);
    if free > 0 && needed > free {
        return Err(too_large(
            problem,
            needed,
            &format!("this machine has {} free", text::bytes(free)),
        ));
    }
    Ok(())
}

pub(crate) fn too_large(problem: &Problem, needed: u64, but: &str) -> Error {
    Error::input(format!(
        "a grid of {} cells needs {} of memory, but {but}; use fewer cells",
        problem.grid,
        text::bytes(needed)
    ))
}
