//! `shockdrop bench`.

use super::console;
use crate::case::Case;
use crate::cpu;
use crate::error::Result;
use crate::gpu::{self, Adapter, Kernel};
use crate::output::file::write_whole;
use crate::simulation::Simulation;
use crate::simulation::handle::SolverHandle;
use crate::simulation::options::{Backend, Choice, Device, Options};
use crate::snapshot::Snapshot;
use crate::solver::Precision;
use crate::text::{self, number};
use crate::verify::snapshot_distance;
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

/// About 300 steps, by when the shock is well into the bubble.
const YARDSTICK_END: &str = "time.end=3e-7";

/// Other things that users run, as changes to the yardstick. They are timed in f32, for a third as long.
const VARIANTS: [(&str, &[&str]); 3] = [
    (
        "two temperatures, axisymmetric, open",
        &[
            "scheme.model=two-temperature",
            "grid.geometry=axisymmetric",
            "grid.y=[0,0.015]",
            "boundary={left='open',right='open',top='open'}",
        ],
    ),
    ("three fluids", &["region.3.fluid={air=0.5,helium=0.5}"]),
    (
        "half a sphere in 3D",
        &[
            "grid.z=[0,0.0075]",
            "boundary.back=wall",
            "region.3={sphere={center=[0.012,0,0],radius=0.003},fluid='air',pressure=101325,temperature=298}",
            "output={}",
        ],
    ),
];
/// On a GPU, the yardstick itself is also timed for that long in each shape.
const KERNELS: [(&str, Kernel); 2] =
    [("--kernel tiled", Kernel::Tiled), ("--kernel sweeps", Kernel::Sweeps)];
const VARIANT_END: &str = "time.end=-5.4e-7";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Also write the results to this file as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Change the yardstick, such as grid.cells=[2048,1280] for a fast card
    #[arg(long = "set", value_name = "TABLE.KEY=VALUE")]
    settings: Vec<String>,
    /// Threads of the CPU back end [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Serialize)]
struct Measurement {
    backend: &'static str,
    adapter: String,
    precision: Precision,
    steps: u64,
    ns_per_cell_stage: f64,
    /// Over the first, which is the CPU in f64.
    speed_up: f64,
    distance: f64,
    bytes_per_cell: f64,
    traffic_bytes_per_cell_stage: f64,
    copy_bytes_per_second: f64,
    bandwidth_share: f64,
    kernel_ns_per_cell_stage: BTreeMap<&'static str, f64>,
}

#[derive(Serialize)]
struct Variant {
    name: &'static str,
    adapter: String,
    ns_per_cell_stage: f64,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let settings: Vec<_> =
        [YARDSTICK_END].into_iter().chain(arguments.settings.iter().map(String::as_str)).collect();
    let case = Case::shipped("bubble-collapse")?.with(&settings)?;
    let grid = &case.problem().grid;
    console::print(&format!(
        "The bubble collapse at {grid} to t = {}, on each device in turn.\n",
        text::seconds(case.end_time())
    ))?;

    let cpu =
        Options::default().backend(Backend::Cpu).threads(arguments.threads.unwrap_or(0).into());
    let adapters =
        (0..Adapter::all().len()).map(|index| Options::default().adapter(index.to_string()));
    let (mut results, mut variants, mut reference) = (Vec::new(), Vec::new(), None);
    for options in [cpu].into_iter().chain(adapters) {
        for precision in [Precision::F64, Precision::F32] {
            // A device or a scheme may lack a precision.
            let Ok(choice) = Choice::make(
                &options.clone().precision(precision).every_cell(true),
                case.problem().scheme.needs_f64(),
            ) else {
                continue;
            };
            match measure(&case, &choice, &mut reference) {
                Ok(result) if precision == Precision::F32 => {
                    results.push(result);
                    variants.extend(time_variants(&case, &choice));
                }
                Ok(result) => results.push(result),
                Err(error) if reference.is_none() => return Err(error),
                Err(error) => {
                    console::warning(&format!("{} in {precision}: {error}", choice.device_name()))
                }
            }
        }
    }
    console::print(&(report(&results) + &report_variants(&variants)))?;
    let json = serde_json::json!({ "version": env!("CARGO_PKG_VERSION"), "cells": grid.shape()[..grid.components()], "end_time": case.end_time(), "results": results, "variants": variants });
    arguments
        .json
        .as_ref()
        .map_or(Ok(()), |path| write_whole(path, |file| writeln!(file, "{json:#}")))
}

fn timed(case: &Case, choice: &Choice) -> Result<(Simulation, f64)> {
    let solver = choice.solver(case.problem())?;
    let mut simulation = Simulation::load(case, choice.clone(), solver, None)?;
    // Some drivers finish compiling at the first dispatch.
    simulation.step()?;
    if !simulation.is_finished() {
        simulation.effort = Default::default();
    }
    simulation.advance_to(case.end_time())?;
    let ns = simulation.ns_per_cell_stage().unwrap_or(f64::NAN);
    Ok((simulation, ns))
}

/// The user's own settings may rule one out.
fn time_variants(case: &Case, choice: &Choice) -> impl Iterator<Item = Variant> {
    let is_gpu = matches!(choice.device, Device::Gpu(_));
    let kernels = KERNELS
        .into_iter()
        .filter(move |_| is_gpu)
        .map(|(name, kernel)| (name, &[][..], Some(kernel)));
    let variants = VARIANTS.into_iter().map(|(name, settings)| (name, settings, None));
    variants.chain(kernels).filter_map(|(name, settings, kernel)| {
        let choice = &Choice { kernel, ..choice.clone() };
        let mut settings = [settings, &[VARIANT_END]].concat();
        // In 3D the cells are so much wider that there are about as many.
        let [nx, ny, _] = case.grid().shape().map(|cells| (3 * cells).div_ceil(16));
        let cells = format!("grid.cells={:?}", [nx, ny, ny.div_ceil(2)]);
        settings.extend(settings[0].starts_with("grid.z").then_some(&cells[..]));
        let (case, adapter) = (case.with(&settings), choice.device_name());
        let ns = case.and_then(|case| Ok(timed(&case, choice)?.1));
        let ns = ns.inspect_err(|error| console::warning(&format!("{name} on {adapter}: {error}")));
        Some(Variant { name, adapter, ns_per_cell_stage: ns.ok()? })
    })
}

fn report_variants(variants: &[Variant]) -> String {
    let heading = ["device", "in f32, with", "ns/cell-stage"].map(String::from).to_vec();
    let row = |variant: &Variant| {
        vec![variant.adapter.clone(), variant.name.into(), number(variant.ns_per_cell_stage, 3)]
    };
    let rows: Vec<_> = [heading].into_iter().chain(variants.iter().map(row)).collect();
    if variants.is_empty() { String::new() } else { format!("\n\n{}", text::table(&rows)) }
}

/// Runs the case. The first run's time and result become the `reference`.
fn measure(
    case: &Case,
    choice: &Choice,
    reference: &mut Option<(f64, Snapshot)>,
) -> Result<Measurement> {
    let problem = case.problem();
    let (mut simulation, ns) = timed(case, choice)?;
    let snapshot = simulation.snapshot()?;
    let (reference_ns, reference) = reference.get_or_insert((ns, snapshot.clone()));
    let traffic =
        problem.traffic(choice.precision) as f64 / problem.integrator.weights().len() as f64;
    let profile = match &mut simulation.solver {
        SolverHandle::Local(solver) => solver.profile()?,
        SolverHandle::Distributed(_) => Vec::new(),
    };
    let kernels =
        profile.into_iter().map(|(name, seconds)| (name, 1e9 * seconds / problem.cell_stages()));
    let bandwidth = match &choice.device {
        Device::Gpu(adapter) if !adapter.is_software() => gpu::bandwidth(adapter)?,
        // A software driver copies on one thread, though its kernels run on all.
        Device::Gpu(_) => {
            cpu::bandwidth(std::thread::available_parallelism().map_or(1, usize::from))
        }
        Device::Cpu { threads } => cpu::bandwidth(*threads),
    };
    Ok(Measurement {
        backend: choice.backend(),
        adapter: choice.device_name(),
        precision: choice.precision,
        steps: simulation.steps(),
        ns_per_cell_stage: ns,
        speed_up: *reference_ns / ns,
        distance: snapshot_distance(&snapshot, reference)?,
        bytes_per_cell: simulation.solver.bytes() as f64 / problem.grid.cells() as f64,
        traffic_bytes_per_cell_stage: traffic,
        copy_bytes_per_second: bandwidth,
        bandwidth_share: 1e9 * traffic / ns / bandwidth,
        kernel_ns_per_cell_stage: kernels.collect(),
    })
}

fn report(results: &[Measurement]) -> String {
    let heading = [
        "device",
        "precision",
        "ns/cell-stage",
        "speed-up",
        "distance",
        "bytes/cell",
        "bandwidth in use",
    ];
    let (mut rows, mut notes) = (vec![heading.map(String::from).to_vec()], Vec::new());
    for result in results {
        rows.push(vec![
            result.adapter.clone(),
            result.precision.to_string(),
            number(result.ns_per_cell_stage, 3),
            format!("{}×", number(result.speed_up, 3)),
            number(result.distance, 2),
            number(result.bytes_per_cell, 3),
            format!(
                "{:.0}% of {}/s",
                100.0 * result.bandwidth_share,
                text::bytes(result.copy_bytes_per_second as u64)
            ),
        ]);
        let kernels: Vec<_> = result
            .kernel_ns_per_cell_stage
            .iter()
            .map(|(name, &ns)| format!("{name} {}", number(ns, 3)))
            .collect();
        if !kernels.is_empty() {
            notes.push(format!(
                "\nKernels of {} in {}, in ns/cell-stage: {}",
                result.adapter,
                result.precision,
                kernels.join(", ")
            ));
        }
    }
    format!(
        "{}\n\nSpeed-up and distance (relative L1) are against the first row.{}",
        text::table(&rows),
        notes.concat()
    )
}
