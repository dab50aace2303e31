//! The binary on machines that are pretended: a faulty card, other drivers, and Windows.
//!
//! `./test.sh --slow` builds what these need, and then runs them.

#![cfg(target_os = "linux")]

mod drivers;
mod faults;
mod sharing;
#[path = "../suite/support.rs"]
#[allow(unused, reason = "shared with the main suite")]
mod support;
mod windows;

use std::path::PathBuf;
use std::process::Command;
use support::WorkDir;

/// A file that `run.sh` has made.
fn prepared(name: &str) -> PathBuf {
    let folder = std::env::var_os("SHOCKDROP_MACHINES").expect("run these by `./test.sh --slow`");
    PathBuf::from(folder).join(name)
}

/// The tests keep all cores busy, and on small grids lavapipe's own threads only cost time.
fn on_lavapipe(dir: &WorkDir, arguments: &str) -> Command {
    let mut command = dir.command(arguments);
    command.env("LP_NUM_THREADS", "0");
    command
}

/// The command with just the Vulkan driver that this file describes.
fn with_driver(dir: &WorkDir, manifest: PathBuf, arguments: &str) -> Command {
    let mut command = on_lavapipe(dir, arguments);
    command.env("VK_ICD_FILENAMES", &manifest).env("VK_DRIVER_FILES", &manifest);
    command
}

/// The command on a discrete card with one of the faults of `card.c`, or with none.
fn on_card(dir: &WorkDir, fault: &str, arguments: &str) -> Command {
    let mut command = with_driver(dir, prepared("card.json"), arguments);
    command.env("CARD_FAULT", fault).env("CARD_LOG", dir.path("card.log"));
    command
}

/// The instances and the devices that were opened on the card.
fn opened(dir: &WorkDir) -> [usize; 2] {
    ["instance", "device"].map(|event| dir.text("card.log").matches(event).count())
}
