//! Lets Python in now and then while the solver steps: for Ctrl-C, and for a progress bar.

use pyo3::prelude::*;
use std::time::{Duration, Instant};

/// Taking the GIL from a busy thread takes 5 ms, so this must be far longer.
const PERIOD: Duration = Duration::from_millis(100);

pub struct Patience {
    /// Called with the time and the steps.
    watch: Option<Py<PyAny>>,
    asked: Instant,
    raised: PyResult<()>,
}

impl Patience {
    pub fn new(watch: Option<Py<PyAny>>) -> Patience {
        Patience { watch, asked: Instant::now(), raised: Ok(()) }
    }

    /// Whether to go on.
    pub fn holds(&mut self, simulation: &shockdrop::Simulation) -> bool {
        if self.asked.elapsed() >= PERIOD {
            self.raised = Python::attach(|py| {
                py.check_signals()?;
                let news = (simulation.time(), simulation.steps());
                self.watch.iter().try_for_each(|watch| watch.call1(py, news).map(drop))
            });
            self.asked = Instant::now();
        }
        self.raised.is_ok()
    }

    /// Raises what has ended it, if anything has.
    pub fn end(self) -> PyResult<()> {
        self.raised
    }
}
