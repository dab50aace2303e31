//! A run's progress: one live line on a terminal, plain lines elsewhere.

use super::console;
use crate::run::estimate::Estimate;
use crate::simulation::Simulation;
use crate::text;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const LIVE_SECONDS: f64 = 0.1;
const PLAIN_SECONDS: f64 = 10.0;

pub(super) struct Progress {
    bar: ProgressBar,
    estimate: Estimate,
    /// The wall seconds at which to show the next line.
    next: f64,
}

impl Progress {
    pub fn new(simulation: &Simulation, last_step: u64) -> Progress {
        let style = ProgressStyle::with_template("{bar:14} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        // A launcher gives its ranks a terminal even when its own output goes to a file.
        let target = match simulation.solver.sharing().ranks {
            1 => ProgressDrawTarget::stdout(),
            _ => ProgressDrawTarget::hidden(),
        };
        let bar = ProgressBar::with_draw_target(Some(1000), target).with_style(style);
        let next = if bar.is_hidden() { 1.0 } else { LIVE_SECONDS };
        Progress { bar, estimate: Estimate::new(simulation, last_step), next }
    }

    /// Prints a warning without breaking the live line.
    pub fn warn(&self, warning: &str) {
        self.bar.suspend(|| console::warning(warning));
    }

    pub fn show(&mut self, simulation: &Simulation) {
        let elapsed = self.estimate.seconds();
        let Some(ns) = simulation.ns_per_cell_stage().filter(|_| elapsed >= self.next) else {
            return;
        };
        let done = self.estimate.done(simulation);
        let line = format!(
            "{:3.0}%  t = {}  step {}  {} Mcell-stages/s  {:.0}% computed  {} left",
            100.0 * done,
            text::seconds(simulation.time()),
            simulation.steps(),
            text::number(1e3 / ns, 3),
            100.0 * simulation.share_computed().unwrap_or(1.0),
            text::duration(self.estimate.seconds_left(simulation).unwrap_or_default())
        );
        if self.bar.is_hidden() {
            console::inform(&line);
            self.next = elapsed + PLAIN_SECONDS;
        } else {
            self.bar.set_position((1000.0 * done) as u64);
            self.bar.set_message(line);
            self.next = elapsed + LIVE_SECONDS;
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
