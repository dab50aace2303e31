//! Turns a panic, which is always a bug, into an [`Error`].

use crate::error::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

/// The file and line of the last panic, once [`silence`] has been called.
static LOCATION: Mutex<Option<String>> = Mutex::new(None);

/// Runs `work`. Fails if it panics, also on one of rayon's threads.
///
/// The caller must not rely on anything that `work` may have left half changed.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        let location = LOCATION.lock().unwrap_or_else(PoisonError::into_inner).take();
        Error::run(format!(
            "internal error{}: {cause}\n  this is a bug in shockdrop; please report it with the case",
            location.map_or(String::new(), |location| format!(" at {location}"))
        ))
    })
}

/// Keeps Rust from printing panics, since the command prints them as errors. With `RUST_BACKTRACE`
/// set they are printed as usual.
pub(crate) fn silence() {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|value| value == "0") {
        std::panic::set_hook(Box::new(|info| {
            let location = info.location().map(|at| format!("{}:{}", at.file(), at.line()));
            *LOCATION.lock().unwrap_or_else(PoisonError::into_inner) = location;
        }));
    }
}
