//! `shockdrop._native`: the library's public face, as plainly as it can be shown to Python.
//! The package beside it adds all convenience. Whatever takes time lets go of the GIL.

mod case;
mod error;
mod patience;
mod simulation;
mod snapshot;

use pyo3::prelude::*;

#[pyfunction]
fn command_line(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| shockdrop::command_line_with(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        case::Case,
        command_line,
        error::{InputError, RunError},
        simulation::{Options, Run, Simulation, Status},
        snapshot::Snapshot,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
