//! [`shockdrop::Error`] as two exceptions.

use crate::keywords::with_keywords;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use shockdrop::{Error, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind};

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

/// Does some of the library's work without the GIL, and raises its error. A panic is a
/// `RunError`, since pyo3's own exception would pass `except Exception`.
pub fn without_gil<T: Send>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let done = py.detach(|| catch_unwind(AssertUnwindSafe(work))).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        RunError::new_err(format!(
            "internal error: {cause}\n  this is a bug in shockdrop; please report it with the case"
        ))
    })?;
    done.map_err(|error| match error.kind() {
        ErrorKind::Input => InputError::new_err(with_keywords(&error.to_string())),
        _ => RunError::new_err(with_keywords(&error.to_string())),
    })
}
