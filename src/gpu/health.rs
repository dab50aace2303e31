//! Whether a device can still be trusted. Once it has failed, it never is again.

use crate::error::{Error, Result};
use std::sync::OnceLock;

/// How long a card may take over one submission, which is meant to last a tenth of a second.
const TIMEOUT_SECONDS: u64 = 60;
/// Replaces [`TIMEOUT_SECONDS`].
const TIMEOUT_VARIABLE: &str = "SHOCKDROP_GPU_TIMEOUT";

const OUT_OF_MEMORY: &str = "the GPU ran out of memory";

pub(super) struct Health {
    /// The first thing that went wrong.
    failure: OnceLock<String>,
    pub timeout_seconds: u64,
}

impl Health {
    pub fn new(software: bool) -> Result<Health> {
        let timeout_seconds = match std::env::var(TIMEOUT_VARIABLE) {
            Ok(text) => {
                text.trim().parse().ok().filter(|&seconds| seconds > 0).ok_or_else(|| {
                    Error::input(format!(
                        "{TIMEOUT_VARIABLE} must be a whole number of seconds above 0"
                    ))
                })?
            }
            // A software driver compiles a kernel within its first submission.
            Err(_) if software => 10 * TIMEOUT_SECONDS,
            Err(_) => TIMEOUT_SECONDS,
        };
        Ok(Health { failure: OnceLock::new(), timeout_seconds })
    }

    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |message| Err(Error::run(message)))
    }

    /// Records a failure, and returns the first.
    pub fn fail(&self, message: impl Into<String>) -> Error {
        Error::run(self.failure.get_or_init(|| message.into()))
    }

    pub fn report(&self, error: &wgpu::Error) {
        match error {
            wgpu::Error::OutOfMemory { .. } => self.fail(OUT_OF_MEMORY),
            other => self.fail(format!("the GPU reported an error: {}", one_line(other))),
        };
    }

    pub fn dropped_work(&self) -> Error {
        self.fail("the GPU dropped part of its work; its driver may have reset it")
    }

    pub fn damaged(&self) -> Error {
        self.fail("the GPU gave back a damaged state")
    }

    pub fn stalled(&self) -> Error {
        self.fail(format!(
            "the GPU has not answered for {} s; if it is only slow, set {TIMEOUT_VARIABLE} to more seconds",
            self.timeout_seconds
        ))
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.failure.get().is_some_and(|message| message == OUT_OF_MEMORY)
    }
}

/// wgpu gives each cause an indented line of its own.
fn one_line(error: &wgpu::Error) -> String {
    error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}
