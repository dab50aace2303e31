//! `shockdrop run` under `mpirun`: rank 0 is the command, and the others serve it.

use super::{console, report, run, status_of};
use crate::error::{Error, Result};
use crate::panic;
use crate::peers::launch::{Launch, SWITCH};
use crate::ranks::{Placement, serve, shut_down};
use std::time::Duration;

/// A launcher ends all ranks as soon as one has failed, so the others leave rank 0 this long to say why.
const REPORT_DELAY: Duration = Duration::from_secs(2);

/// For a final message that every rank would otherwise repeat.
pub(super) fn on_root(print: impl FnOnce()) {
    match Launch::detect() {
        Some(launch) if launch.rank > 0 => std::thread::sleep(REPORT_DELAY),
        _ => print(),
    }
}

pub(super) fn run(arguments: &run::Arguments) -> Result<u8> {
    let Some(launch) = Launch::detect() else { return run::execute(arguments, None) };
    // Before the ranks meet, which takes a while.
    run::listen();
    let placement = match launch.join() {
        Ok(world) if world.count() == 1 => return run::execute(arguments, None),
        Ok(world) => Placement::new(world),
        Err(error) => {
            on_root(|| console::error(&error.to_string()));
            return Ok(status_of(&error));
        }
    };
    // Painting and outputs keep to this rank's cores too, unless the calling program has a pool.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(placement.cores).build_global();
    let each = placement.peers().share(&arguments.identity());
    if placement.world.rank() > 0 {
        return Ok(serve(&placement, &arguments.options(), report));
    }
    let ran = match each.iter().position(|other| *other != each[0]) {
        None => panic::catch(|| run::execute(arguments, Some(&placement))).flatten(),
        Some(rank) => Err(Error::input(format!(
            "ranks 0 and {rank} were given different runs, but all ranks share one. For a separate run in each process, set {SWITCH}=off"
        ))),
    };
    let status = ran.unwrap_or_else(|error| report(&error));
    shut_down(&placement, status);
    Ok(status)
}
