//! How far a simulation has come, and at what cost.

use super::Simulation;
use crate::case::Case;
use crate::solver::frame::Frame;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub time: f64,
    pub steps: u64,
    pub retried_steps: u64,
    /// After a failure, the steps that are still to keep within the proof.
    #[serde(default)]
    pub safe_steps: u64,
    /// If the grid follows a fluid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frame: Option<Frame>,
}

impl Progress {
    pub fn at_start(case: &Case) -> Progress {
        Progress { time: case.start_time(), steps: 0, retried_steps: 0, safe_steps: 0, frame: None }
    }
}

/// The steps taken since a simulation was set up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    pub(super) steps: u64,
    pub(super) wall_seconds: f64,
    /// Summed over the steps.
    pub(super) computed_cells: f64,
}

impl Simulation {
    /// Wall nanoseconds of stepping for each cell, computed or not, and Runge–Kutta stage.
    pub(crate) fn ns_per_cell_stage(&self) -> Option<f64> {
        let Effort { steps, wall_seconds, .. } = self.effort;
        (steps > 0).then(|| 1e9 * wall_seconds / (steps as f64 * self.case.problem().cell_stages()))
    }

    /// The share of the cells that were not skipped as quiet.
    pub(crate) fn share_computed(&self) -> Option<f64> {
        let Effort { steps, computed_cells, .. } = self.effort;
        let cells = steps as f64 * self.case.problem().grid.cells() as f64;
        // A GPU counts in f32.
        (steps > 0).then(|| (computed_cells / cells).min(1.0))
    }
}
