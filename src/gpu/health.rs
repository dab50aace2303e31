//! Whether a device can still be trusted, by one simulation and by those to come.

use crate::error::{Error, Result};
use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Duration;

/// How long a card may take over one submission, which is meant to last a tenth of a second.
const TIMEOUT_SECONDS: u64 = 60;
/// Replaces [`TIMEOUT_SECONDS`].
const TIMEOUT_VARIABLE: &str = "SHOCKDROP_GPU_TIMEOUT";

const OUT_OF_MEMORY: &str = "the GPU ran out of memory";

thread_local! {
    /// The simulation whose calls this thread is making. wgpu reports an error at once, on the
    /// thread that caused it, but to one handler for the whole device.
    static CALLER: RefCell<Option<Arc<Health>>> = const { RefCell::new(None) };
}

/// What all the simulations on a device know of it.
#[derive(Default)]
pub(super) struct DeviceStatus {
    /// A failure that ends them all.
    failure: OnceLock<String>,
    /// Whether one of them has seen it fail. The others go on, and check their own work.
    suspect: AtomicBool,
}

impl DeviceStatus {
    pub fn fail(&self, message: String) {
        self.failure.get_or_init(|| message);
    }

    pub fn is_reusable(&self) -> bool {
        self.failure.get().is_none() && !self.suspect.load(Ordering::Relaxed)
    }
}

/// Charges one of wgpu's errors to the simulation that caused it, or else to the whole `device`.
pub(super) fn report_error(error: &wgpu::Error, device: &DeviceStatus) {
    let message = match error {
        wgpu::Error::OutOfMemory { .. } => OUT_OF_MEMORY.into(),
        other => format!("the GPU reported an error: {}", one_line(other)),
    };
    match CALLER.try_with(|caller| caller.borrow().clone()) {
        Ok(Some(health)) => drop(health.fail(message)),
        _ => device.fail(message),
    }
}

/// One simulation's trust in its device. After a failure it never returns.
pub(super) struct Health {
    /// The first thing that went wrong.
    failure: OnceLock<String>,
    device: Arc<DeviceStatus>,
    pub timeout_seconds: u64,
}

impl Health {
    pub fn new(device: Arc<DeviceStatus>, software: bool) -> Result<Health> {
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
        Ok(Health { failure: OnceLock::new(), device, timeout_seconds })
    }

    /// The same, without the simulation's own failure.
    pub fn afresh(&self) -> Arc<Health> {
        Arc::new(Health { failure: OnceLock::new(), device: self.device.clone(), ..*self })
    }

    pub fn check(&self) -> Result<()> {
        let failure = self.failure.get().or(self.device.failure.get());
        failure.map_or(Ok(()), |message| Err(Error::run(message)))
    }

    /// Runs wgpu calls, unless the device has failed. wgpu reports some failures through callbacks
    /// and panics on others; both become errors here.
    pub fn guarded<T>(self: &Arc<Self>, calls: impl FnOnce() -> Result<T>) -> Result<T> {
        self.check()?;
        // A simulation in a thread-local variable may be dropped after `CALLER`.
        let set_caller = |health| CALLER.try_with(|caller| caller.replace(health)).ok().flatten();
        let outer = set_caller(Some(self.clone()));
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(calls));
        set_caller(outer);
        self.check()?;
        result.unwrap_or_else(|_| Err(self.fail("the GPU was lost: its driver stopped answering")))
    }

    /// Records a failure, and returns the first.
    pub fn fail(&self, message: impl Into<String>) -> Error {
        let first = || self.device.failure.get().cloned().unwrap_or_else(|| message.into());
        let first = self.failure.get_or_init(first);
        if first != OUT_OF_MEMORY {
            self.device.suspect.store(true, Ordering::Relaxed);
        }
        Error::run(first)
    }

    pub fn dropped_work(&self) -> Error {
        self.fail("the GPU dropped part of its work; its driver may have reset it")
    }

    pub fn unreadable(&self, cause: impl std::fmt::Display) -> Error {
        self.fail(format!("cannot read from the GPU: {cause}"))
    }

    pub fn damaged(&self) -> Error {
        self.fail("the GPU gave back a damaged state")
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.failure.get().is_some_and(|message| message == OUT_OF_MEMORY)
    }

    /// Waits for some submissions on another thread, which a driver that hangs may keep.
    pub fn wait(&self, device: &wgpu::Device, submissions: &[wgpu::SubmissionIndex]) -> Result<()> {
        let (report, reports) = mpsc::channel();
        let (device, submissions) = (device.clone(), submissions.to_vec());
        let waiter = std::thread::Builder::new().spawn(move || {
            for submission_index in submissions.into_iter().map(Some) {
                let _ = report
                    .send(device.poll(wgpu::PollType::Wait { submission_index, timeout: None }));
            }
        });
        waiter.map_err(|cause| self.fail(format!("cannot wait for the GPU: {cause}")))?;
        // Counted a second at a time, so that time asleep or stopped does not count.
        let mut seconds = 0;
        while seconds < self.timeout_seconds {
            match reports.recv_timeout(Duration::from_secs(1)) {
                Ok(Ok(_)) => seconds = 0,
                Ok(Err(cause)) => return Err(self.fail(format!("the GPU did not finish: {cause}"))),
                Err(mpsc::RecvTimeoutError::Timeout) => seconds += 1,
                Err(mpsc::RecvTimeoutError::Disconnected) => return self.check(),
            }
            self.check()?;
        }
        Err(self.fail(format!(
            "the GPU has not answered for {} s; if it is only slow, set {TIMEOUT_VARIABLE} to more seconds",
            self.timeout_seconds
        )))
    }
}

/// wgpu gives each cause an indented line of its own.
fn one_line(error: &wgpu::Error) -> String {
    error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}
