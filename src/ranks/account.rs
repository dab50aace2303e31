//! What uneven work has cost, and when cutting the bands anew would pay.
//!
//! All ranks book the same numbers, so they come to the same decisions.

use crate::solver::quiet::WAKEFUL_STEPS;

/// The bands are looked at again when waiting has cost this many times what cutting them does.
const PATIENCE: f64 = 3.0;

#[derive(Default)]
pub(super) struct Account {
    /// The cells computed, summed over the steps: by the busiest rank, and by the mean one.
    busiest: f64,
    mean: f64,
    /// Since the bands were cut.
    steps: u32,
    /// The seconds that cutting them took, with the steps that then compute every cell.
    toll: f64,
    /// The seconds of waiting since they were last looked at, if they ever were.
    lost: Option<f64>,
    pub balancings: usize,
}

impl Account {
    /// Takes note of new bands that took so long to set up.
    pub fn cut(&mut self, seconds: f64) {
        (self.steps, self.toll) = (0, seconds);
    }

    /// Takes note of a step, from the cells that each rank has computed and its seconds.
    pub fn book(&mut self, each: impl ExactSizeIterator<Item = (f64, f64)>) {
        let (ranks, mut busiest, mut mean, mut longest) = (each.len() as f64, 0f64, 0.0, 0f64);
        for (cells, seconds) in each {
            (busiest, mean, longest) =
                (busiest.max(cells), mean + cells / ranks, longest.max(seconds));
        }
        (self.busiest, self.mean) = (self.busiest + busiest, self.mean + mean);
        self.steps = self.steps.saturating_add(1);
        if self.steps <= WAKEFUL_STEPS {
            self.toll += longest;
        } else if let Some(lost) = self.lost.as_mut().filter(|_| busiest > 0.0) {
            *lost += longest * (1.0 - mean / busiest);
        }
    }

    /// Whether to look at the bands now: after the first step that shows where the work is, and
    /// from then on when it may pay.
    pub fn falls_due(&mut self) -> bool {
        let is_due =
            self.steps > WAKEFUL_STEPS && self.lost.is_none_or(|lost| lost > PATIENCE * self.toll);
        if is_due {
            self.lost = Some(0.0);
        }
        is_due
    }

    pub fn imbalance(&self) -> f64 {
        if self.mean > 0.0 { (self.busiest / self.mean).max(1.0) } else { 1.0 }
    }
}
