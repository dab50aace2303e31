//! The frame of reference of a grid that travels along x.
//!
//! The equations are the same in any frame of constant velocity. So a back end knows nothing of it, and
//! the host changes the frame between two steps.

use crate::physics::state::conserved::Point;
use serde::{Deserialize, Serialize};

/// What files call the distance that a grid has travelled.
pub(crate) const FRAME_POSITION: &str = "frame_position";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Frame {
    /// When its velocity last changed.
    pub time: f64,
    /// How far the grid had moved by then.
    pub position: f64,
    pub velocity: f64,
    /// Where on the grid the centre of mass of the fluid that it follows began, and that fluid's mass.
    pub anchor: f64,
    pub mass: f64,
}

impl Frame {
    pub fn position_at(&self, time: f64) -> f64 {
        self.position + self.velocity * (time - self.time)
    }
}

/// The same state with a `velocity` along x added.
#[inline]
pub(crate) fn boosted(point: Point, velocity: f64) -> Point {
    if velocity == 0.0 {
        return point;
    }
    let (mut momentum, added) = (point.momentum, point.mass.iter().sum::<f64>() * velocity);
    let energy = point.energy + (momentum[0] + 0.5 * added) * velocity;
    momentum[0] += added;
    Point { momentum, energy, ..point }
}
