//! The time that uneven work has cost, and when repartitioning the grid would pay.
//!
//! All ranks record the same numbers, so they come to the same decisions.

use crate::solver::quiet::FULL_STEPS;

/// The partition is checked again when waiting has cost this many times what repartitioning does.
const WAIT_PER_REPARTITION: f64 = 3.0;

#[derive(Default)]
pub(super) struct Workload {
    /// The cells computed, summed over the steps: by the busiest rank, and by the mean one.
    busiest: f64,
    mean: f64,
    /// Since the grid was partitioned.
    steps: u32,
    /// What partitioning took, with the steps that then compute every cell.
    partition_seconds: f64,
    /// Since the partition was last checked, if it ever was.
    waiting_seconds: Option<f64>,
    pub balancings: usize,
}

impl Workload {
    /// Records a new partition that took so long to set up.
    pub fn record_partition(&mut self, seconds: f64) {
        (self.steps, self.partition_seconds) = (0, seconds);
    }

    /// Records a step, from the cells that each rank has computed and its seconds.
    pub fn record_step(&mut self, each: impl ExactSizeIterator<Item = (f64, f64)>) {
        let (ranks, mut busiest, mut mean, mut longest) = (each.len() as f64, 0f64, 0.0, 0f64);
        for (cells, seconds) in each {
            (busiest, mean, longest) =
                (busiest.max(cells), mean + cells / ranks, longest.max(seconds));
        }
        (self.busiest, self.mean) = (self.busiest + busiest, self.mean + mean);
        self.steps = self.steps.saturating_add(1);
        if self.steps <= FULL_STEPS {
            self.partition_seconds += longest;
        } else if let Some(waiting) = self.waiting_seconds.as_mut().filter(|_| busiest > 0.0) {
            *waiting += longest * (1.0 - mean / busiest);
        }
    }

    /// Whether to check the partition now: after the first step that shows where the work is, and
    /// from then on when it may pay.
    pub fn take_due_check(&mut self) -> bool {
        let may_pay = |waiting| waiting > WAIT_PER_REPARTITION * self.partition_seconds;
        let is_due = self.steps > FULL_STEPS && self.waiting_seconds.is_none_or(may_pay);
        if is_due {
            self.waiting_seconds = Some(0.0);
        }
        is_due
    }

    pub fn imbalance(&self) -> f64 {
        if self.mean > 0.0 { (self.busiest / self.mean).max(1.0) } else { 1.0 }
    }
}
