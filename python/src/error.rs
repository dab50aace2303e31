//! [`shockdrop::Error`] as two exceptions.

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
pub fn unlocked<T: Send>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(|error| match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        _ => RunError::new_err(error.to_string()),
    })
}
