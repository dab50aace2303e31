//! A copy of what a simulation says of itself.

use pyo3::prelude::*;

#[pyclass(frozen, get_all, module = "shockdrop._native")]
pub struct Status {
    time: f64,
    steps: u64,
    retried_steps: u64,
    is_finished: bool,
    device: String,
    precision: String,
    warnings: Vec<String>,
}

impl Status {
    pub fn of(simulation: &shockdrop::Simulation) -> Status {
        Status {
            time: simulation.time(),
            steps: simulation.steps(),
            retried_steps: simulation.retried_steps(),
            is_finished: simulation.is_finished(),
            device: simulation.device(),
            precision: simulation.precision().to_string(),
            warnings: simulation.warnings().to_vec(),
        }
    }
}
