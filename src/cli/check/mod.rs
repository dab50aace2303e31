//! `shockdrop check`.

mod duration;

use super::console;
use super::shared::{CaseArguments, DeviceArguments};
use crate::case::Case;
use crate::case::initial::Initial;
use crate::case::plan::{Format, Image};
use crate::error::{Error, Result};
use crate::exact::shock::acoustic_speed;
use crate::field::Field;
use crate::model::effects::Cohesion;
use crate::model::fluid::has_covolume;
use crate::output::lines;
use crate::simulation::options::Choice;
use crate::simulation::schedule::count_outputs;
use crate::snapshot::{Moment, Snapshot};
use crate::solver::Precision;
use crate::solver::grid::{Axis, Grid, distance};
use crate::solver::memory::{host_bytes, require_host_memory, solver_bytes};
use crate::text::{self, number};
use std::path::PathBuf;
use std::sync::Arc;

/// A typical PNG of a field, for the estimate of disk space.
const PICTURE_BYTES: [u64; 2] = [60_000, 300_000];

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    device: DeviceArguments,
    /// Draw the initial state into this PNG file
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    /// The field to draw
    #[arg(long, default_value = "density", requires = "draw")]
    field: String,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    if let Some(path) = &arguments.draw
        && !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"))
    {
        return Err(Error::input(format!(
            "`--draw` writes a PNG, so {} must end in .png",
            path.display()
        )));
    }
    let case = arguments.case.load(None)?;
    let problem = case.problem();
    let image = Image::named(&arguments.field, problem, case.fluids())?;
    require_host_memory(problem, host_bytes(problem))?;
    let options = arguments.device.options();
    Choice::make(&options, problem.scheme.needs_f64())?;
    let initial = case.initial()?;
    initial.warnings.iter().for_each(|warning| console::warning(warning));

    let steps = (case.end_time() - case.start_time()) / problem.stepping.size(initial.rate);
    let (regions, mut rows) = (regions(&case, &initial)?, cost(&case, &initial, steps.ceil()));
    let start = Snapshot::of(&case, Moment::at_start(&case), Arc::new(initial.state));
    rows.push(vec!["run time".into(), duration::estimate(&start, &options, steps.ceil())]);
    let sections = [case.title().into(), fluids(&case), regions, text::table(&rows)];
    console::print(sections.join("\n\n").trim_start())?;
    if let Some(path) = &arguments.draw {
        start.draw(&image)?.save(path)?;
        console::print(&format!("\nThe initial state is drawn in {}.", path.display()))?;
    }
    Ok(())
}

fn fluids(case: &Case) -> String {
    let mut rows = vec![
        ["fluid", "kind", "gamma", "cp (J/kg/K)", "p_inf (Pa)", "q (J/kg)"]
            .map(String::from)
            .to_vec(),
    ];
    for (name, fluid) in case.fluids().iter().zip(&case.problem().fluids) {
        let kind = if fluid.is_liquid() { "liquid" } else { "gas" };
        let constants = [fluid.gamma, fluid.cp, fluid.p_inf, fluid.q].map(|value| number(value, 6));
        rows.push([name.clone(), kind.into()].into_iter().chain(constants).collect());
    }
    let effects = case.problem().effects;
    let fluids = &case.problem().fluids;
    let covolumes = has_covolume(fluids).then(|| case.problem().mixture().covolume);
    for (heading, property) in [
        ("covolume (m³/kg)", covolumes),
        ("viscosity (Pa s)", effects.viscosity),
        ("conductivity (W/m/K)", effects.conductivity),
    ] {
        let Some(values) = property else { continue };
        let column = [heading.into()].into_iter().chain(values.map(|value| number(value, 6)));
        rows.iter_mut().zip(column).for_each(|(row, entry)| row.push(entry));
    }
    let strength = effects.cohesion.map(|Cohesion { strength, gas, .. }| {
        let (names, strength) = (case.fluids(), number(strength, 6));
        format!("\nBelow -{strength} Pa the {} breaks, and gives off {}.", names[0], names[gas])
    });
    text::table(&rows) + &strength.unwrap_or_default()
}

fn regions(case: &Case, initial: &Initial) -> Result<String> {
    let (fluids, dimensions) = (&case.problem().fluids, case.problem().grid.dimensions);
    let heading = [
        "region",
        "cells",
        "fluid",
        "pressure (Pa)",
        "temperature (K)",
        "density (kg/m³)",
        "velocity (m/s)",
        "sound speed (m/s)",
        "Mach",
    ];
    let (mut rows, mut notes) = (vec![heading.map(String::from).to_vec()], Vec::new());
    for column in ["mass", "energy"] {
        rows[0].push(text::caption(column, case.column_unit(column).unwrap_or_default()));
    }
    for ((index, region), amounts) in (1..).zip(&initial.regions).zip(case.amounts(&initial.state)?)
    {
        let mut row = vec![format!("{index}"), region.cells.to_string()];
        if let Some((state, shock)) = &region.sample {
            let present: Vec<_> = case
                .fluids()
                .iter()
                .zip(state.fraction)
                .filter(|&(_, alpha)| alpha > 1e-4)
                .collect();
            let share = |&(name, alpha): &(&String, f64)| {
                if present.len() == 1 {
                    name.clone()
                } else {
                    format!("{} {name}", number(alpha, 4))
                }
            };
            let velocity: Vec<_> = state.velocity[..dimensions]
                .iter()
                .map(|&component| number(component, 6))
                .collect();
            let sound_speed =
                acoustic_speed(fluids, case.problem().scheme.two_temperatures(), state);
            row.push(present.iter().map(share).collect::<Vec<_>>().join(" + "));
            row.extend(
                [state.pressure, state.temperature, state.density(fluids)]
                    .map(|value| number(value, 6)),
            );
            row.extend([
                velocity.join(", "),
                number(sound_speed, 5),
                number(distance(state.velocity, [0.0; 3]) / sound_speed, 4),
                number(amounts.mass, 5),
                number(amounts.energy, 5),
            ]);
            if let Some(shock) = shock {
                notes.push(format!("Region {index} lies behind a Mach {} shock, which runs at {} m/s into the fluid ahead.", number(shock.mach, 4), number(shock.speed, 6)));
            }
            if let Some(origin) = &region.origin {
                notes.push(format!("Region {index} comes from {origin}."));
            }
            if !region.uniform {
                notes.push(format!("Region {index} varies; its row shows the first of its cells."));
            }
        }
        rows.push(row);
    }
    Ok([vec![text::table(&rows)], notes].concat().join("\n"))
}

fn cost(case: &Case, initial: &Initial, steps: f64) -> Vec<Vec<String>> {
    let (problem, content) = (case.problem(), &case.plan().content);
    let grid = &problem.grid;
    let step = problem.stepping.size(initial.rate);
    let outputs = count_outputs(case, steps);

    let snapshot =
        (content.precision.bytes() * case.grid().cells() * Field::stored(problem).len()) as u64;
    let saved = content.formats.iter().map(|format| match format {
        Format::Npz => snapshot,
        Format::Vti | Format::Vtr => snapshot * 4 / 3,
        Format::Csv => snapshot * 5 / 2,
    });
    let is_map = usize::from(grid.dimensions > 1);
    let picture =
        |image: &Image| PICTURE_BYTES[is_map].max(image.view.grid(&case.grid()).cells() as u64 / 2);
    // The page has a copy of each 2D picture as text.
    let pictures = content.images.iter().map(picture).sum::<u64>() * [4, 7][is_map] / 3;
    let points: usize = content.lines.iter().map(|line| line.distances.len()).sum();
    let each_output =
        saved.sum::<u64>() + pictures + (8 * points * lines::fields(case).len()) as u64;
    let checkpoints = (2 * 8 * grid.cells() * problem.variables()) as u64;
    let disk = outputs.saturating_mul(each_output).saturating_add(snapshot + checkpoints);

    let memory =
        |precision| format!("{} in {precision}", text::bytes(solver_bytes(problem, precision)));
    let single = if problem.scheme.needs_f64() || initial.beyond_f32.is_some() {
        "f32 cannot run it".into()
    } else {
        memory(Precision::F32)
    };
    let follows =
        problem.followed.map_or(String::new(), |k| format!("; it follows {}", case.fluids()[k]));
    let rows = [
        ("grid", format!("{grid} cells of {}{}", widths(grid), grid.remarks()) + &follows),
        ("scheme", problem.scheme.to_string()),
        ("physics", problem.physics()),
        (
            "time",
            format!("{} to {}", text::seconds(case.start_time()), text::seconds(case.end_time())),
        ),
        (
            "first step",
            format!(
                "{} s, a CFL number of {}; limited by {}",
                number(step, 4),
                number(step * initial.plain_rate, 3),
                initial.limit
            ),
        ),
        ("steps", format!("about {} at that size", number(steps, 2))),
        ("memory", format!("{}; {single}", memory(Precision::F64))),
        ("disk", format!("about {} for {outputs} outputs", text::bytes(disk))),
    ];
    let numbers = case.numbers(&initial.regions).map(|numbers| ("numbers", numbers));
    let lines = content.lines.iter().map(|line| {
        let (name, length) = (text::quoted(&line.name), number(line.segment.length(), 6));
        ("line", format!("{name} is {length} m long, with {} points", line.distances.len()))
    });
    rows.into_iter()
        .chain(numbers)
        .chain(lines)
        .map(|(name, value)| vec![name.into(), value])
        .collect()
}

/// The cells' widths along each axis, and how many are fine.
fn widths(grid: &Grid) -> String {
    let each = |describe: fn(&Axis) -> String, between: &str| {
        Vec::from_iter(grid.axes[..grid.dimensions].iter().map(describe)).join(between)
    };
    let finest = each(|axis| number(axis.spacing(), 4), " × ");
    if !grid.is_stretched() {
        return format!("{finest} m");
    }
    let widest = each(|axis| number(axis.widest(), 4), " × ");
    let fine =
        |axis: &Axis| axis.stretching.map_or(axis.visible().len(), |it| it.fine_cells).to_string();
    format!("{finest} m up to {widest} m; the fine part has {}", each(fine, "×"))
}
