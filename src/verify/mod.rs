//! Checks of a device against published tables and exact solutions.

mod acoustic;
mod advection;
mod boiling;
mod bubble;
mod capillarity;
mod cavities;
mod covolumes;
mod device;
mod ducts;
mod explosives;
mod following;
mod geometry;
mod gravity;
mod interfaces;
mod obstacles;
mod open;
mod profile;
mod shocks;
mod sound;
mod spatial;
mod stretching;
mod temporal;
mod tension;
mod three_dimensions;
mod transmission;
mod transport;
mod tubes;

use crate::case::Case;
use crate::error::Result;
use crate::output::picture::plot::{self, Plot};
use crate::simulation::Simulation;
use crate::simulation::options::{Choice, Device};
use crate::snapshot::Snapshot;
use crate::solver::Precision;
use crate::text::number;
use profile::largest;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Pass,
    Miss,
    /// Not run. The finding's `expected` says why.
    Skip,
}

#[derive(Debug)]
pub(crate) struct Finding {
    pub name: String,
    pub expected: String,
    pub measured: String,
    pub verdict: Verdict,
}

pub(crate) struct Verifier<'a> {
    pub choice: Choice,
    /// Whether to use the paper's grids and every variant, rather than take about a minute.
    pub full: bool,
    /// Where to put plots of the checks.
    pub plots: Option<PathBuf>,
    /// The first plot that could not be written, which is no fault of the device.
    pub plotted: Result<()>,
    pub report: &'a mut dyn FnMut(Finding),
}

type Group = fn(&mut Verifier) -> Result<()>;

pub(crate) const GROUPS: [(&str, Group); 26] = [
    ("device", device::check),
    ("temporal", temporal::check),
    ("spatial", spatial::check),
    ("tubes", tubes::check),
    ("acoustic", acoustic::check),
    ("advection", advection::check),
    ("interfaces", interfaces::check),
    ("transmission", transmission::check),
    ("sound", sound::check),
    ("shocks", shocks::check),
    ("bubble", bubble::check),
    ("geometry", geometry::check),
    ("cavities", cavities::check),
    ("open", open::check),
    ("ducts", ducts::check),
    ("stretching", stretching::check),
    ("following", following::check),
    ("gravity", gravity::check),
    ("obstacles", obstacles::check),
    ("capillarity", capillarity::check),
    ("transport", transport::check),
    ("boiling", boiling::check),
    ("covolumes", covolumes::check),
    ("tension", tension::check),
    ("explosives", explosives::check),
    ("3d", three_dimensions::check),
];

/// The setting with which the paper's figures, and those of the reference data, were made.
const AS_PUBLISHED: &str = "scheme.as_published=true";

/// On all six sides.
const WALLS: &str =
    "boundary={left='wall',right='wall',bottom='wall',top='wall',back='wall',front='wall'}";
/// The waters. Most expected values that are not exact were made with the first.
const PAPERS_WATER: &str = "fluid.water={fit='paper'}";
const REAL_WATER: &str = "fluid.water={fit='real'}";

/// A region's keys for a fluid at rest in the room.
const AIR: &str = "fluid = 'air', pressure = 101325, temperature = 298";
const WATER: &str = "fluid = 'water', pressure = 101325, temperature = 298";

/// In m/s, in the room.
const SOUND_IN_AIR: f64 = 346.46;
const SOUND_IN_WATER: f64 = 1582.2;

/// The largest difference of a field from one value.
fn largest_error(snapshot: &Snapshot, field: &str, exact: f64) -> Result<f64> {
    Ok(largest(snapshot.field(field)?.iter().map(|value| (value - exact).abs())))
}

/// The relative L1 difference, mean|a − b| / mean|b|.
pub(crate) fn distance(values: &[f64], reference: &[f64]) -> f64 {
    let differences = values.iter().zip(reference).map(|(a, b)| (a - b).abs());
    differences.sum::<f64>() / reference.iter().map(|b| b.abs()).sum::<f64>()
}

/// The largest distance among density, pressure and x velocity.
pub(crate) fn snapshot_distance(snapshot: &Snapshot, reference: &Snapshot) -> Result<f64> {
    ["density", "pressure", "velocity_x"].into_iter().try_fold(0.0, |most: f64, name| {
        Ok(largest([most, distance(&snapshot.field(name)?, &reference.field(name)?)]))
    })
}

/// The paper's L2 and L∞ errors.
fn norms(errors: impl Iterator<Item = f64>) -> [f64; 2] {
    let errors: Vec<_> = errors.collect();
    let mean_square = errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64;
    [mean_square.sqrt(), largest(errors.iter().map(|error| error.abs()))]
}

fn list(values: &[f64], digits: usize) -> String {
    values.iter().map(|&value| number(value, digits)).collect::<Vec<_>>().join(", ")
}

fn simulate(choice: &Choice, case: &Case) -> Result<Simulation> {
    Simulation::load(case, choice.clone(), choice.solver(case.problem())?, None)
}

impl Verifier<'_> {
    pub fn run(&mut self, name: &str, group: Group) {
        if let Err(error) = group(self) {
            let cause = error.to_string().lines().next().unwrap_or_default().to_string();
            self.note(name, "the runs finish".into(), cause, false);
        }
    }

    fn single(&self) -> bool {
        self.choice.precision == Precision::F32
    }

    /// A tolerance for the full form's grid, or for the quick form's coarser one.
    fn by_form(&self, full: f64, quick: f64) -> f64 {
        if self.full { full } else { quick }
    }

    /// The same device in another precision, if it has that.
    fn in_precision(&self, precision: Precision) -> Option<Choice> {
        let able =
            !matches!(&self.choice.device, Device::Gpu(adapter) if !adapter.supports(precision));
        able.then(|| Choice { precision, ..self.choice.clone() })
    }

    fn start(&self, case: &Case) -> Result<Simulation> {
        simulate(&self.choice, case)
    }

    fn solve(&self, case: &Case) -> Result<Snapshot> {
        let mut simulation = self.start(case)?;
        simulation.advance_to(case.end_time())?;
        simulation.snapshot()
    }

    fn note(&mut self, name: &str, expected: String, measured: String, passed: bool) {
        let verdict = if passed { Verdict::Pass } else { Verdict::Miss };
        (self.report)(Finding { name: name.into(), expected, measured, verdict });
    }

    fn skip(&mut self, name: &str, reason: &str) {
        let (name, expected, measured) = (name.into(), reason.into(), "-".into());
        (self.report)(Finding { name, expected, measured, verdict: Verdict::Skip });
    }

    /// For an expected value that is below what f32 resolves.
    fn needs_f64(&mut self, name: &str) {
        self.skip(name, "needs f64");
    }

    /// Whether to run checks that only the full form has. If not, they are reported as skipped.
    fn runs_in_full(&mut self, name: &str) -> bool {
        if !self.full {
            self.skip(name, "needs --full");
        }
        self.full
    }

    /// All the `items` in the full form. The quick form takes the first few, and reports the `rest`.
    fn first_or_all<'b, T>(&mut self, items: &'b [T], quick: usize, rest: &str) -> &'b [T] {
        if self.runs_in_full(rest) { items } else { &items[..quick] }
    }

    /// Each measured value must be within the share `tolerance` of its expected one.
    fn near(&mut self, name: &str, expected: &[f64], measured: &[f64], tolerance: f64) {
        let passed = expected.len() == measured.len()
            && expected.iter().zip(measured).all(|(e, m)| (m / e - 1.0).abs() <= tolerance);
        let digits = if expected.len() == 1 { 5 } else { 4 };
        self.note(
            name,
            format!("{} ±{}%", list(expected, digits), number(100.0 * tolerance, 2)),
            list(measured, digits),
            passed,
        );
    }

    fn below(&mut self, name: &str, bound: f64, measured: f64) {
        self.note(
            name,
            format!("under {}", number(bound, 3)),
            number(measured, 3),
            measured < bound,
        );
    }

    /// Each error must be clearly less than the one before. A smeared contact converges as √Δx at best.
    fn falling(&mut self, name: &str, errors: &[f64]) {
        let passed = errors.len() > 1 && errors.windows(2).all(|pair| pair[1] / pair[0] <= 0.9);
        self.note(name, "each 10% or more below the last".into(), list(errors, 3), passed);
    }

    fn plot(&mut self, name: &str, plots: &[Plot]) {
        if let Some(folder) = &self.plots {
            let written = plot::write(&folder.join(format!("{name}.png")), plots);
            self.plotted = self.plotted.clone().and(written);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::options::{Backend, Options};

    fn findings(backend: Backend, precision: Precision, group: Group) -> Vec<Finding> {
        let choice =
            Choice::make(&Options::default().backend(backend).precision(precision), false).unwrap();
        let mut findings = Vec::new();
        Verifier {
            choice,
            full: false,
            plots: None,
            plotted: Ok(()),
            report: &mut |finding| findings.push(finding),
        }
        .run("test", group);
        findings
    }

    #[test]
    fn the_gpu_passes_the_temporal_tables_and_keeps_its_compensation() {
        passes_on_the_gpu(temporal::check);
        passes_on_the_gpu(device::compensation);
    }

    /// The command's own test covers the CPU.
    fn passes_on_the_gpu(group: Group) {
        for precision in crate::gpu::tests::precisions() {
            let findings = findings(Backend::Gpu, precision, group);
            assert!(findings.iter().any(|finding| finding.verdict == Verdict::Pass));
            assert!(
                findings.iter().all(|finding| finding.verdict != Verdict::Miss),
                "{findings:#?}"
            );
        }
    }

    #[test]
    #[ignore = "slower: ./test.sh --all runs it"]
    fn the_gpu_keeps_interfaces_in_full() {
        passes_on_the_gpu(interfaces::check);
    }

    #[test]
    #[ignore = "slow: ./test.sh --slow runs it"]
    fn the_gpu_keeps_sound() {
        passes_on_the_gpu(sound::check);
    }

    #[test]
    #[ignore = "slower: ./test.sh --all runs it"]
    fn the_gpu_keeps_shocks_in_full() {
        passes_on_the_gpu(shocks::check);
    }

    #[test]
    #[ignore = "slow: ./test.sh --slow runs it"]
    fn the_gpu_transmits_waves() {
        passes_on_the_gpu(transmission::check);
    }

    #[test]
    fn a_check_that_is_left_out_is_reported() {
        let [only] = &findings(Backend::Cpu, Precision::F64, bubble::check)[..] else { panic!() };
        assert_eq!((only.verdict, &only.expected[..]), (Verdict::Skip, "needs --full"));
    }

    #[test]
    fn wrong_values_nan_and_errors_are_misses() {
        let findings = findings(Backend::Cpu, Precision::F64, |verifier| {
            for wrong in [1.02, f64::NAN] {
                verifier.near("near", &[2.0, 1.0], &[2.0, wrong], 0.01);
                verifier.below("below", 1.0, wrong);
                verifier.falling("falling", &[2.0, 1.0, wrong]);
            }
            verifier.below("largest", 1.0, largest([0.0, f64::NAN, 0.0]));
            verifier.below("of none", 1.0, largest([]));
            verifier.near("too few", &[1.0], &[], 0.01);
            verifier.falling("stuck", &[0.0, 0.0]);
            Case::shipped("none").map(drop)
        });
        assert_eq!(
            findings.iter().map(|finding| finding.verdict).collect::<Vec<_>>(),
            [Verdict::Miss; 11]
        );
    }
}
