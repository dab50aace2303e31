//! The sizes of tables, on which the buffers and the kernels must agree.

use crate::solver::boundary::{LONGEST_STEP, LOOKAHEAD};
use crate::solver::grid::{Boundary, GHOSTS};
use crate::solver::{Precision, Problem};

/// A time-dependent boundary's frames should fill no more than this.
const BYTES: usize = 8 << 20;
/// Beyond the frames that a batch passes through.
pub(super) const SPARE_FRAMES: usize = LOOKAHEAD + 5;
/// With more, a frame's number and its subdivisions would not fit one f32.
const MOST_FRAMES: usize = 128;

/// For each axis and ghost slot, and last for their end, how many ghosts come before in a frame.
pub(super) fn layer_starts(problem: &Problem) -> Vec<usize> {
    let axes = &problem.grid.axes;
    let length = |layer: usize| {
        let (axis, end) = (layer / (2 * GHOSTS), layer / GHOSTS % 2);
        if axes[axis].ends[end] == Boundary::Fixed { axes[1 - axis].cells } else { 0 }
    };
    (0..=4 * GHOSTS).map(|layer| (0..layer).map(length).sum()).collect()
}

/// The frames in the ring, and the pairs in each: its wave speeds, then each value with its compensation.
pub(super) fn frame_ring_size(problem: &Problem, precision: Precision) -> [usize; 2] {
    let length = 1 + layer_starts(problem)[4 * GHOSTS] * problem.variables();
    let fitting = BYTES / (2 * length * precision.bytes());
    [fitting.clamp(SPARE_FRAMES + 2 * LONGEST_STEP, MOST_FRAMES), length]
}

/// The metrics that a slab has room for. An even number keeps what follows them aligned.
pub(super) fn metric_count(problem: &Problem) -> usize {
    (problem.subdomain().shape().iter().sum::<usize>() + 4 * GHOSTS).next_multiple_of(2)
}
