//! `shockdrop run` under `mpirun`: the first rank is the command, and the others serve it.

use super::{console, report, run, status_of};
use crate::error::{Error, Result};
use crate::peers::launch::{Launch, SWITCH};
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
    // Before the ranks meet, which takes a while.
    run::listen();
    let seat = match launch.join() {
        Ok(world) => Seat::take(world),
        Err(error) => {
            on_the_first(|| console::error(&error.to_string()));
            return Ok(status_of(&error));
        }
    };
    // Painting and outputs keep to this rank's cores too, unless the calling program has a pool.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(seat.cores).build_global();
    let each = seat.peers().share(&arguments.identity());
    if seat.world.rank() > 0 {
        return Ok(serve(&seat, &arguments.options()));
    }
    let ran = match each.iter().position(|other| *other != each[0]) {
        None => run::execute(arguments, Some(&seat)),
        Some(rank) => Err(Error::input(format!(
            "ranks 0 and {rank} were given different runs, but all ranks share one. For a separate run in each process, set {SWITCH}=off"
        ))),
    };
    let status = ran.unwrap_or_else(|error| report(&error));
    dismiss(&seat, status);
    Ok(status)
}
