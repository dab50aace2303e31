//! `shockdrop._native`: the library's public interface, as plainly as it can be shown to Python.
//! The package beside it adds all convenience. Whatever takes time releases the GIL.

mod case;
mod error;
mod keywords;
mod poller;
mod simulation;
mod snapshot;
mod status;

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
        keywords::with_keywords,
        simulation::{Options, Run, Simulation},
        snapshot::Snapshot,
        status::Status,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
