//! The sizes of tables, on which the buffers and the kernels must agree.

use super::adapter::Adapter;
use crate::error::{Error, Result};
use crate::solver::boundary::FEWEST_FRAMES;
use crate::solver::ghosts::GhostPlace;
use crate::solver::grid::GHOSTS;
use crate::solver::{Precision, Problem};
use crate::text;

/// A time-dependent boundary's frames should fill no more than this.
const BYTES: usize = 8 << 20;
/// With more, a frame's number and its subdivisions would not fit one f32.
const MOST_FRAMES: usize = 128;

/// How many ghosts come before one in a frame.
pub(super) fn ghost_number(
    problem: &Problem,
    GhostPlace { axis, slot, along }: GhostPlace,
) -> usize {
    let before = problem.grid.fixed_layers().take_while(|&layer| layer < (axis, slot));
    before.map(|(axis, _)| problem.grid.side_cells(axis)).sum::<usize>() + along
}

/// The pairs that a frame's wave speeds take up.
pub(super) fn speed_pairs(problem: &Problem) -> usize {
    problem.grid.components().div_ceil(2)
}

/// The size of a `Maxima` of `shaders/kernels/clock.wgsl`.
pub(super) fn maxima_bytes(problem: &Problem, precision: Precision) -> usize {
    4 * speed_pairs(problem) * precision.bytes()
}

/// The frames in the ring, and the pairs in each: its wave speeds, then each value with its compensation.
pub(super) fn frame_ring_size(problem: &Problem, precision: Precision) -> [usize; 2] {
    let length = speed_pairs(problem) + problem.grid.fixed_ghosts() * problem.variables();
    let fitting = BYTES / (2 * length * precision.bytes());
    [fitting.clamp(FEWEST_FRAMES, MOST_FRAMES), length]
}

/// Refuses sides that are too large for that ring to fit one binding.
pub(super) fn require_room_for_frames(
    problem: &Problem,
    precision: Precision,
    adapter: &Adapter,
) -> Result<()> {
    let ([count, length], limits) = (frame_ring_size(problem, precision), adapter.inner.limits());
    let needed = (2 * count * length * precision.bytes()) as u64;
    let limit = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
    if !problem.has_timed_boundary || needed <= limit {
        return Ok(());
    }
    Err(Error::input(format!(
        "the sides that follow `t` or have a condition need a buffer of {}, but those of {} hold {}; use fewer cells on those sides, or `--backend cpu`",
        text::bytes(needed),
        adapter.info.name,
        text::bytes(limit)
    )))
}

/// The metrics that a slab has room for. An even number keeps what follows them aligned.
pub(super) fn metric_count(problem: &Problem) -> usize {
    let axes = &problem.subdomain().shape()[..problem.grid.components()];
    axes.iter().map(|cells| cells + 2 * GHOSTS).sum::<usize>().next_multiple_of(2)
}
