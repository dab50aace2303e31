//! Returns to Python at intervals while the solver steps: for Ctrl-C, warnings and a progress bar.

use crate::status::Status;
use pyo3::prelude::*;
use shockdrop::Simulation;
use std::time::{Duration, Instant};

/// Taking the GIL from a busy thread takes 5 ms, so this must be far longer.
const PERIOD: Duration = Duration::from_millis(100);

pub struct Poller {
    /// Called with the [`Status`].
    callback: Py<PyAny>,
    polled: Instant,
    /// The warnings that the callback has been given.
    warnings: usize,
    raised: PyResult<()>,
}

impl Poller {
    pub fn new(callback: Py<PyAny>, simulation: &Simulation) -> Poller {
        let warnings = simulation.warnings().len();
        Poller { callback, polled: Instant::now(), warnings, raised: Ok(()) }
    }

    /// Calls Python if that is due or there is a new warning. Returns whether to go on.
    pub fn poll(&mut self, simulation: &Simulation) -> bool {
        let is_due = self.polled.elapsed() >= PERIOD || simulation.warnings().len() > self.warnings;
        if is_due && self.raised.is_ok() {
            self.raised = Python::attach(|py| {
                py.check_signals()?;
                self.callback.call1(py, (Status::of(simulation),)).map(drop)
            });
            (self.polled, self.warnings) = (Instant::now(), simulation.warnings().len());
        }
        self.raised.is_ok()
    }

    /// Raises what has stopped the stepping, if anything has.
    pub fn end(self) -> PyResult<()> {
        self.raised
    }
}
