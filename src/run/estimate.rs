//! How long a run has taken, how much of it is done, and how long the rest will take.

use crate::simulation::Simulation;
use std::time::Instant;

#[derive(Clone, Copy)]
pub(super) struct WallClock {
    pub started: Instant,
    /// The seconds that the run had taken before it was resumed.
    pub earlier: f64,
}

impl WallClock {
    /// The seconds in this process, and in all.
    pub fn read(self) -> [f64; 2] {
        let own = self.started.elapsed().as_secs_f64();
        [own, self.earlier + own]
    }
}

pub(crate) struct Estimate {
    last_step: u64,
    /// When this process began to step, and how much was done by then.
    began: (Instant, f64),
}

impl Estimate {
    pub fn new(simulation: &Simulation, last_step: u64) -> Estimate {
        let mut estimate = Estimate { last_step, began: (Instant::now(), 0.0) };
        estimate.began.1 = estimate.done(simulation);
        estimate
    }

    pub fn seconds(&self) -> f64 {
        self.began.0.elapsed().as_secs_f64()
    }

    /// From 0 to 1.
    pub fn done(&self, simulation: &Simulation) -> f64 {
        let (start, end) = (simulation.case.start_time(), simulation.case.end_time());
        ((simulation.time() - start) / (end - start))
            .max(simulation.steps() as f64 / self.last_step.max(1) as f64)
    }

    pub fn seconds_left(&self, simulation: &Simulation) -> Option<f64> {
        let done = self.done(simulation);
        (done > self.began.1).then(|| self.seconds() * (1.0 - done) / (done - self.began.1))
    }
}
