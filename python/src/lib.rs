//! `shockdrop._native`: the library's public face, as plainly as it can be shown to Python.
//! The package beside it adds all convenience. Whatever takes time lets go of the GIL.

mod case;
mod patience;
mod simulation;
mod snapshot;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use shockdrop::{Error, ErrorKind};

pyo3::create_exception!(
    shockdrop,
    InputError,
    PyValueError,
    "The case, an option or a file is wrong."
);
pyo3::create_exception!(
    shockdrop,
    RunError,
    PyRuntimeError,
    "The solver, the device or the disk failed."
);

/// Does some of the library's work without the GIL, and raises its error.
fn unlocked<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(work).map_err(|error| match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        _ => RunError::new_err(error.to_string()),
    })
}

#[pyfunction]
fn command_line(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| shockdrop::command_line_with(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        InputError, RunError,
        case::Case,
        command_line,
        simulation::{Options, Run, Simulation, Status},
        snapshot::Snapshot,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
