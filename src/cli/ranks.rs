//! `shockdrop run` under `mpirun`: the first rank is the command, and the others serve it.

use super::{console, interrupt, report, run, status_of};
use crate::error::Result;
use crate::peers::launch::Launch;
use crate::ranks::{Seat, dismiss, serve};
use std::time::Duration;

/// A launcher ends all ranks as soon as one has failed, so the others leave the first this long to say why.
const COURTESY: Duration = Duration::from_secs(2);

/// For last words that every rank would otherwise repeat.
pub(super) fn on_the_first(speak: impl FnOnce()) {
    match Launch::detect() {
        Some(launch) if launch.rank > 0 => std::thread::sleep(COURTESY),
        _ => speak(),
    }
}

pub(super) fn run(arguments: &run::Arguments) -> Result<u8> {
    let Some(launch) = Launch::detect() else { return run::execute(arguments, None) };
    let seat = match launch.join() {
        Ok(world) => Seat::take(world),
        Err(error) => {
            on_the_first(|| console::error(&error.to_string()));
            return Ok(status_of(&error));
        }
    };
    // Painting and outputs keep to this rank's cores too, unless the calling program has a pool.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(seat.cores).build_global();
    if seat.world.rank() > 0 {
        // The first rank warns if this fails.
        let _ = interrupt::listen();
        return Ok(serve(&seat, &arguments.options()));
    }
    let status = run::execute(arguments, Some(&seat)).unwrap_or_else(|error| report(&error));
    dismiss(&seat, status);
    Ok(status)
}
