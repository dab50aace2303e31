//! `shockdrop verify`.

use super::console;
use super::shared::DeviceArguments;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::verify::{Finding, GROUPS, Verdict, Verifier};
use clap::builder::PossibleValuesParser;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    device: DeviceArguments,
    /// Check every model and scheme, on finer grids; takes minutes
    #[arg(long)]
    full: bool,
    /// Run only this group of checks, in full
    #[arg(long, value_name = "GROUP", value_parser = PossibleValuesParser::new(GROUPS.map(|(name, _)| name)))]
    only: Vec<String>,
    /// Leave out this group of checks
    #[arg(long, value_name = "GROUP", value_parser = PossibleValuesParser::new(GROUPS.map(|(name, _)| name)), conflicts_with = "only")]
    skip: Vec<String>,
    /// Draw the results beside the expected ones, into this folder
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
}

fn line(verdict: &str, name: &str, expected: &str, measured: &str) -> String {
    format!("{verdict:4}  {name:66}  {expected:48}  {measured}")
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    // The device that a run would get, which is not one that cannot build the kernels.
    let trial = Case::shipped("bubble-collapse")?.with(&["grid.cells=[32,20]"])?;
    let Simulation { choice, warnings, .. } = Simulation::new(&trial, &arguments.device.options())?;
    warnings.iter().for_each(|warning| console::warning(warning));
    console::print(&format!(
        "Checking {} in {}\n\n{}",
        choice.device_name(),
        choice.precision,
        line("", "check", "expected", "measured")
    ))?;
    let mut verdicts = Vec::new();
    let mut report = |Finding { name, expected, measured, verdict }| {
        console::inform(&match verdict {
            Verdict::Pass => line("ok", &name, &expected, &measured),
            Verdict::Miss => line("MISS", &name, &expected, &measured),
            Verdict::Skip => line("skip", &name, &expected, &measured),
        });
        verdicts.push(verdict);
    };
    let full = arguments.full || !arguments.only.is_empty();
    let mut verifier = Verifier {
        choice,
        full,
        plots: arguments.plots.clone(),
        plotted: Ok(()),
        report: &mut report,
    };
    for (name, group) in GROUPS {
        let among = |names: &[String]| names.iter().any(|listed| listed == name);
        if (arguments.only.is_empty() || among(&arguments.only)) && !among(&arguments.skip) {
            verifier.run(name, group);
        }
    }
    let plotted = verifier.plotted;
    let [passed, missed, skipped] = [Verdict::Pass, Verdict::Miss, Verdict::Skip]
        .map(|kind| verdicts.iter().filter(|&&verdict| verdict == kind).count());
    console::print(&format!("\n{passed} passed, {missed} failed, {skipped} skipped"))?;
    match missed {
        0 if passed == 0 => {
            console::warning("nothing was checked; try `--precision f64`, or other groups");
            plotted
        }
        0 => plotted,
        _ => Err(Error::run(
            "this device missed some checks; do not trust its results. Update its driver, or use `--backend cpu`",
        )),
    }
}
