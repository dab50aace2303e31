//! Printing that survives a closed pipe and honours `NO_COLOR`.

use crate::error::{Error, Result};
use clap::builder::styling::AnsiColor;
use std::io::{ErrorKind, Write};

/// Prints a command's result. A reader that has seen enough, like `head`, is no failure.
pub(super) fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::run(format!("cannot print: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints a line about a run, which must go on even if that fails.
pub(super) fn inform(text: &str) {
    let _ = print(text);
}

pub(super) fn error(message: &str) {
    print_diagnostic(AnsiColor::Red, "error", message);
}

pub(super) fn warning(message: &str) {
    print_diagnostic(AnsiColor::Yellow, "warning", message);
}

fn print_diagnostic(color: AnsiColor, level: &str, message: &str) {
    // The stream drops the colour unless it is a terminal that wants it.
    let style = color.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{level}{style:#}: {message}");
}
