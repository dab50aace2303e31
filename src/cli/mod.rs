//! The command line, one file a command.

mod bench;
mod cases;
mod check;
mod console;
mod devices;
mod interrupt;
mod progress;
mod ranks;
mod render;
mod run;
mod shared;
mod verify;

use crate::case::schema::json_schema;
use crate::error::{Error, ErrorKind, Result};
use crate::panic;
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  shockdrop run bubble-hot-spot --open           run a shipped case into runs/, and watch it
  shockdrop cases shocked-drop > drop.toml       start your own case from a shipped one
  shockdrop check drop.toml --draw drop.png      see what it means before running it
  shockdrop run drop.toml --set grid.cells=[1440,432] --out fine
  shockdrop render fine                          join its pictures into an animation
  shockdrop verify                               test this machine's GPU and driver

Exit status: 0 done, 1 the run failed, 2 bad input, 130 interrupted.";

/// Simulates violent flows of a liquid and gases, on a GPU or the CPU.
#[derive(Parser)]
#[command(name = "shockdrop", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a case and write its pictures, fields and history
    Run(run::Arguments),
    /// Check a case and explain what it means
    Check(check::Arguments),
    /// List the shipped cases, or print one
    Cases(cases::Arguments),
    /// List the devices that can run a case
    Devices,
    /// Make the page, pictures, animations and plots from a run's folder
    Render(render::Arguments),
    /// Check a device's results against published and exact ones
    Verify(verify::Arguments),
    /// Measure the speed of each device
    Bench(bench::Arguments),
    /// Print the JSON Schema of case files, for editors
    Schema,
    /// Print a script of completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the `shockdrop` command with this process's arguments, and returns its exit status.
pub fn command_line() -> ExitCode {
    command_line_with(std::env::args_os()).into()
}

/// The same with other arguments, of which the first is the program's name. It takes over the
/// process's panic hook, and `run` its Ctrl-C, for good, so this is for programs that then exit.
pub fn command_line_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        Err(help_or_mistake) => {
            ranks::on_root(|| drop(help_or_mistake.print()));
            return help_or_mistake.exit_code() as u8;
        }
    };
    panic::silence();
    panic::catch(|| dispatch(command)).flatten().unwrap_or_else(|error| report(&error))
}

/// Prints an error, and returns the exit status for it.
fn report(error: &Error) -> u8 {
    console::error(&error.to_string());
    status_of(error)
}

fn status_of(error: &Error) -> u8 {
    if error.kind() == ErrorKind::Input { 2 } else { 1 }
}

fn dispatch(command: Command) -> Result<u8> {
    match command {
        Command::Run(arguments) => return ranks::run(&arguments),
        Command::Check(arguments) => check::execute(&arguments),
        Command::Cases(arguments) => cases::execute(&arguments),
        Command::Devices => devices::execute(),
        Command::Render(arguments) => render::execute(&arguments),
        Command::Verify(arguments) => verify::execute(&arguments),
        Command::Bench(arguments) => bench::execute(&arguments),
        Command::Schema => console::print(&format!("{:#}", json_schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "shockdrop", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
    }?;
    Ok(0)
}
