//! Fixed sides that change with time.
//!
//! The host evaluates their ghost cells at evenly spaced times, called frames. A back end interpolates
//! between those at each stage's own time, so a GPU needs the host once a batch and knows no formulas.

use super::ghosts::Ghosts;
use super::{Problem, Stepping};
use crate::error::Result;
use crate::physics::geometry::side::Side;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// Times count in these parts of an interval, and so do steps that follow the CFL number. Sums of
/// them are exact in f32, so a device and the host agree on the time however steps are batched.
pub(crate) const SUBDIVISIONS: f64 = 65536.0;
/// The most intervals in one step.
pub(crate) const LONGEST_STEP: usize = 8;
/// From the frame before a time on, the frames whose wave speeds limit the next step.
pub(crate) const LOOKAHEAD: usize = LONGEST_STEP + 2;

/// Beyond the frames that a batch passes through, a device holds these.
pub(crate) const SPARE_FRAMES: usize = LOOKAHEAD + 5;
/// And in all at least these.
pub(crate) const FEWEST_FRAMES: usize = SPARE_FRAMES + 2 * LONGEST_STEP;

impl Problem {
    /// One end of an axis for a ghost that lies `depth` cells beyond it, if it has a condition.
    pub fn side(&self, axis: usize, end: usize, depth: usize) -> Option<Side> {
        let (own, outward) = (&self.grid.axes[axis], [-1.0, 1.0][end]);
        let width = own.width((end * (own.cells - 1)) as isize);
        let head = self.gravity[axis] * outward * width * depth as f64;
        Some(Side { condition: own.conditions[end]?, axis, outward, head })
    }
}

/// What the fluid meets at the grid's sides.
#[derive(Clone, Default)]
pub(crate) struct Surroundings {
    pub ghosts: Ghosts,
    /// Replaces the ghosts as time goes on.
    pub timed_boundary: Option<TimedBoundary>,
}

#[derive(Clone)]
pub(crate) struct TimedBoundary {
    /// A power of two. Frame k is at k times this.
    pub interval: f64,
    pub paint: Arc<dyn Fn(i64) -> Result<Ghosts> + Send + Sync>,
}

impl TimedBoundary {
    /// The interval for a run whose first step has this size: up to half a cell for the fastest wave.
    pub fn interval_for(first_step: f64, dimensions: usize) -> f64 {
        (first_step * dimensions as f64).log2().floor().exp2()
    }

    /// The frame at or before a time, and the share of the way to the next.
    pub fn moment(&self, time: f64) -> (i64, f64) {
        let (frames, whole) = (time / self.interval, (time / self.interval).floor());
        (whole as i64, ((frames - whole) * SUBDIVISIONS).floor() / SUBDIVISIONS)
    }

    /// The frames that steps between two times interpolate, and those that size the step after them.
    pub fn frames_for(&self, [from, to]: [f64; 2]) -> Range<i64> {
        self.moment(from).0 - 1..self.moment(to).0 + LOOKAHEAD as i64 + 2
    }

    pub fn paint_all(&self, frames: Range<i64>) -> Result<Vec<Ghosts>> {
        let painted: Vec<_> = frames.into_par_iter().map(|frame| (self.paint)(frame)).collect();
        painted.into_iter().collect()
    }

    /// The size of a step, given the CFL number of one that lasts a second.
    pub fn step_size(&self, stepping: Stepping, rate: f64) -> f64 {
        let size = stepping.size(rate);
        let parts = ((size / self.interval).min(LONGEST_STEP as f64) * SUBDIVISIONS).floor();
        if stepping.fixed().is_none() && parts > 0.0 {
            return parts / SUBDIVISIONS * self.interval;
        }
        size
    }
}
