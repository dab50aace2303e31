//! `shockdrop run`.

use super::progress::Progress;
use super::shared::{CaseArguments, DeviceArguments};
use super::{console, interrupt};
use crate::case::Case;
use crate::error::Result;
use crate::output::page;
use crate::peers::stop;
use crate::ranks::Placement;
use crate::run::{Ending, Run, folder, set_up};
use crate::simulation::options::Options;
use crate::solver::Sharing;
use crate::text;
use std::path::{Path, PathBuf};
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  shockdrop run bubble-hot-spot --open
  shockdrop run drop.toml --set grid.cells=[1440,432] --out fine
  shockdrop run fine/case.toml --resume --set time.end=4e-5
  mpirun -np 4 shockdrop run drop.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// The run's folder [default: a new one under runs/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    device: DeviceArguments,
    /// End after step N, with all final outputs
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// Continue the run in the folder from its last checkpoint
    #[arg(long, conflicts_with = "force")]
    resume: bool,
    /// Replace the run that the folder holds
    #[arg(long)]
    force: bool,
    /// Compute the cells that nothing has reached, too; the result is the same
    #[arg(long)]
    every_cell: bool,
    /// Show the run's page in a browser
    #[arg(long)]
    open: bool,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

impl Arguments {
    /// What tells one run from another.
    pub fn identity(&self) -> String {
        format!("{:?}", (&self.case, &self.out, self.steps, self.resume, self.force))
    }

    pub fn options(&self) -> Options {
        self.device.options().every_cell(self.every_cell)
    }
}

/// With a `placement`, this is rank 0 of several.
pub(super) fn execute(arguments: &Arguments, placement: Option<&Placement>) -> Result<u8> {
    let resumed = arguments.resume.then(|| folder_to_resume(arguments));
    let saved =
        resumed.iter().flatten().find_map(|path| Case::from_file(path.join(folder::CASE)).ok());
    let case = arguments.case.load(saved.as_ref())?;
    let options = arguments.options();
    drop(saved);
    if placement.is_none() {
        listen();
    }
    let mut run = if let Some(path) = resumed {
        Run::resume(&case, &options, placement, &path?)?
    } else {
        let out = arguments.out.as_deref();
        let replaces =
            out.map(|out| folder::claim(out, &case, arguments.force)).transpose()? == Some(true);
        let simulation = set_up(&case, &options, placement, None)?;
        if replaces && stop::is_asked() {
            console::warning("interrupted before the start; the folder still holds its run");
            return Ok(interrupt::STATUS);
        }
        Run::start(simulation, out, &arguments.case.name(), arguments.force)?
    };
    run.simulation().warnings().iter().for_each(|warning| console::warning(warning));
    if arguments.open && run.has_page() {
        browse(&run.folder().join(page::INDEX));
    }
    let inform = |text: &str| {
        if !arguments.quiet {
            console::inform(text);
        }
    };
    inform(&header(&run));

    let (started, last_step) = (Instant::now(), arguments.steps.unwrap_or(u64::MAX));
    let mut progress = (!arguments.quiet).then(|| Progress::new(run.simulation(), last_step));
    let mut shown = run.simulation().warnings().len();
    let ending = run.run_to(last_step, |simulation| {
        for warning in &simulation.warnings()[shown..] {
            match &progress {
                Some(progress) => progress.warn(warning),
                None => console::warning(warning),
            }
            shown += 1;
        }
        if let Some(progress) = &mut progress {
            progress.show(simulation);
        }
        !stop::is_asked()
    });
    drop(progress);

    let simulation = run.simulation();
    simulation.warnings()[shown..].iter().for_each(|warning| console::warning(warning));
    let reached = format!("step {}, t = {}", simulation.steps(), text::seconds(simulation.time()));
    if ending? == Ending::Interrupted {
        let case = run.folder().join(folder::CASE);
        console::warning(&format!(
            "interrupted at {reached}; continue with: shockdrop run \"{}\" --resume",
            case.display()
        ));
        return Ok(interrupt::STATUS);
    }
    if simulation.retried_steps() > 0 {
        console::warning(&format!(
            "{} of {} steps were redone at a smaller size",
            simulation.retried_steps(),
            simulation.steps()
        ));
    }
    if let Sharing { ranks: 2.., imbalance, balancings } = simulation.solver.sharing() {
        inform(&format!(
            "imbalance {imbalance:.2}: the busiest rank computed {:.0}% more than the mean; balancings: {balancings}",
            100.0 * (imbalance - 1.0)
        ));
    }
    let speed = simulation
        .ns_per_cell_stage()
        .map(|ns| format!(" ({} ns a cell and stage)", text::number(ns, 3)));
    let wall = text::duration(started.elapsed().as_secs_f64());
    inform(&format!(
        "done at {reached}, in {wall}{}; see {}",
        speed.unwrap_or_default(),
        run.folder().display()
    ));
    Ok(0)
}

pub(super) fn listen() {
    if let Err(cause) = interrupt::listen() {
        console::warning(&format!("an interruption will not write a checkpoint: {cause}"));
    }
}

/// `--out`, or the folder of a run's own case file, or the latest run of the case.
fn folder_to_resume(arguments: &Arguments) -> Result<PathBuf> {
    let case = &arguments.case.case;
    let own =
        case.parent().map(|parent| if parent == Path::new("") { Path::new(".") } else { parent });
    let own = own.filter(|parent| case.ends_with(folder::CASE) && folder::holds_a_run(parent));
    folder::to_resume(arguments.out.as_deref().or(own), &arguments.case.name())
}

/// Asks the desktop to show a page. The run neither waits for that nor depends on it.
fn browse(page: &Path) {
    let page = std::path::absolute(page).unwrap_or(page.into());
    if let Err(cause) = open::that_detached(&page) {
        console::warning(&format!("no browser could be started for {}: {cause}", page.display()));
    }
}

fn header(run: &Run) -> String {
    let (simulation, choice) = (run.simulation(), &run.simulation().choice);
    let (case, bytes) = (&simulation.case, simulation.solver.bytes());
    let grid = &case.problem().grid;
    let resumed = if simulation.steps() > 0 {
        format!(", resumed after step {}", simulation.steps())
    } else {
        String::new()
    };
    let ranks = match simulation.solver.sharing().ranks {
        1 => String::new(),
        ranks => format!("{ranks} ranks, the first on "),
    };
    let rows = [
        ("device", format!("{ranks}{} ({})", choice.device_name(), choice.why_device)),
        ("precision", format!("{} ({})", choice.precision, choice.why_precision)),
        ("grid", format!("{grid} cells of {}{}", case.fluids().join(", "), grid.remarks())),
        ("scheme", case.problem().scheme.to_string()),
        (
            "physics",
            format!("{}; the step is limited by {}", case.problem().physics(), simulation.limit),
        ),
        (
            "memory",
            format!("{} ({} bytes a cell)", text::bytes(bytes), bytes / grid.cells() as u64),
        ),
        (
            "time",
            format!(
                "{} to {}{resumed}",
                text::seconds(simulation.time()),
                text::seconds(case.end_time())
            ),
        ),
        ("folder", run.folder().display().to_string()),
    ];
    let table = text::table(&rows.map(|(name, value)| vec![format!("  {name}"), value]));
    format!("shockdrop {}  {}\n{table}", env!("CARGO_PKG_VERSION"), case.title())
}
