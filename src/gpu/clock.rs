//! The host's view of `shaders/kernels/clock.wgsl`.

use crate::physics::pair::AXES;
use crate::solver::grid::Indices;
use crate::solver::state::Speeds;
use bytemuck::{Pod, Zeroable};

/// The most steps in one batch.
pub(super) const MAX_BATCH: usize = 256;

pub(super) const RUNNING: f64 = 0.0;
pub(super) const FAILED: f64 = 2.0;
pub(super) const STARTING: f64 = 3.0;
pub(super) const NO_CELL: u32 = u32::MAX;

/// The side of the blocks of the activity mask.
pub(super) const BLOCK: usize = 8;
/// The `Activity` before its blocks, as a batch starts: no inadmissible cell, and no cells computed.
pub(super) const CLEAR_ACTIVITY: [u32; 2] = [NO_CELL, 0];

/// A vector, padded as WGSL aligns one of three components.
pub(super) type Quad = [f64; 4];

pub(super) fn quad<T: Default>([x, y, z]: [T; AXES]) -> [T; 4] {
    [x, y, z, T::default()]
}

/// As an `Index` of `@size(16)`.
pub(super) fn index(indices: Indices) -> [i32; 4] {
    quad(indices.map(|index| index as i32))
}

/// With its fields widened to f64.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Clock {
    pub per_spacing: Quad,
    pub ghost_speeds: Quad,
    pub speeds: Quad,
    pub frame_time: [f64; 2],
    pub interval: [f64; 2],
    pub cfl: f64,
    pub fixed_step: f64,
    pub dt: f64,
    pub budget: f64,
    pub status: f64,
    pub steps: f64,
    pub highest: f64,
    pub tension: f64,
    pub resets: f64,
    pub serial: f64,
    pub full_steps: f64,
    pub every_cell: f64,
    pub computed: f64,
    pub frame_velocity: f64,
    pub limiter_cfl: f64,
    pub padding: f64,
}

impl Clock {
    pub const VALUES: usize = size_of::<Clock>() / size_of::<f64>();

    pub fn speeds(&self) -> Speeds {
        std::array::from_fn(|axis| self.speeds[axis])
    }
}
