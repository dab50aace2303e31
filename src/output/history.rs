//! `history.csv`: totals, extremes, probes and surfaces against time.

use super::csv::{exact, read_columns};
use super::file::{with_retries, write_durably};
use crate::case::Case;
use crate::case::plan::{Content, Drag, Line};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::simulation::Simulation;
use crate::simulation::peaks::Peaks;
use crate::snapshot::value_at;
use crate::solver::grid::{AXIS_NAMES, Boundary, Grid};
use crate::solver::totals::FluidTotals;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const DRAG: &str = "drag_coefficient";

/// Where a history stood when a checkpoint was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub rows: usize,
    drag: Option<DragRow>,
}

/// The row that the next drag coefficient is differenced from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct DragRow {
    time: f64,
    momentum: f64,
    coefficient: f64,
    /// In 3D, the frontal area as the first row found it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    front: Option<f64>,
}

pub(crate) struct History {
    path: PathBuf,
    file: File,
    mark: Mark,
    /// The columns that an earlier run gave the file, which may be others than a new one has.
    inherited: Vec<String>,
}

/// What the history has of a probe.
pub(super) fn probed_fields(dimensions: usize) -> impl Iterator<Item = Field> {
    let velocity = (0..dimensions).map(Field::Velocity);
    [Field::Pressure, Field::Temperature, Field::Density].into_iter().chain(velocity)
}

/// One column for each probe, those of the lines, and the drag's.
fn chosen_columns(content: &Content) -> impl Iterator<Item = String> {
    let probes = content.probes.iter().map(|probe| format!("probe_{}_pressure", probe.name));
    probes
        .chain(content.lines.iter().flat_map(Line::columns))
        .chain(content.drag.map(|_| DRAG.into()))
}

/// A column that the `new` content would go on with, though it is of a probe or a drag that the run gave up
/// before the `saved` one.
pub(crate) fn abandoned_column(
    path: &Path,
    mark: Mark,
    [saved, new]: [&Content; 2],
) -> Option<String> {
    let added = Vec::from_iter(
        chosen_columns(new).filter(|name| !chosen_columns(saved).any(|old| old == *name)),
    );
    let columns = added.first().and_then(|_| read_columns(path).ok())?;
    let has_values = |values: &[f64]| values.iter().take(mark.rows).any(|value| !value.is_nan());
    columns
        .into_iter()
        .find(|(name, values)| added.contains(name) && has_values(values))
        .map(|column| column.0)
}

impl History {
    /// Opens the history, dropping the rows written after `mark`.
    pub fn open(path: &Path, mark: Mark) -> Result<History> {
        let attempt = || {
            let mut options = OpenOptions::new();
            options.read(true).write(true).create(true).truncate(false);
            let mut file = with_retries(|| options.open(path))?;
            // Counted in whole lines, so that a file which was saved again is still cut cleanly.
            let (mut lines, mut bytes, mut line, mut reader) =
                (0, 0, Vec::new(), BufReader::new(&file));
            while lines <= mark.rows
                && reader.read_until(b'\n', &mut line)? > 0
                && line.ends_with(b"\n")
            {
                (lines, bytes) = (lines + 1, bytes + line.len() as u64);
                line.clear();
            }
            let rows = lines.max(1) - 1;
            file.set_len(if rows > 0 { bytes } else { 0 })?;
            file.seek(SeekFrom::End(0))?;
            let mut table = csv::Reader::from_path(path)?;
            let inherited = table.headers().into_iter().flatten().map(String::from).collect();
            Ok(History { path: path.into(), file, mark: Mark { rows, ..mark }, inherited })
        };
        attempt().map_err(|cause: std::io::Error| Error::writing(path, cause))
    }

    pub fn rows(&self) -> usize {
        self.mark.rows
    }

    /// The highest pressures in the rows so far, for a checkpoint that has no peaks of its own.
    pub fn peaks(&self, case: &Case) -> Peaks {
        let columns = read_columns(&self.path).unwrap_or_default();
        let highest = |wanted: &str| {
            let values =
                columns.iter().filter(|(name, _)| name == wanted).flat_map(|column| &column.1);
            values.copied().filter(|value| value.is_finite()).fold(f64::MIN, f64::max)
        };
        let probes = case.plan().content.probes.iter();
        Peaks {
            overall: highest("pressure_max"),
            probes: probes
                .map(|probe| highest(&format!("probe_{}_pressure", probe.name)))
                .collect(),
        }
    }

    /// Puts the rows on the disk, and returns how far they reach.
    pub fn mark(&self) -> Result<Mark> {
        self.file.sync_data().map_err(|cause| Error::writing(&self.path, cause))?;
        Ok(self.mark)
    }

    /// Not so if the file is new, or if a spreadsheet has saved it with other separators.
    fn knows_its_columns(&self) -> bool {
        self.inherited.iter().any(|name| name == "time")
    }

    /// Adds the columns of probes, lines or a drag that the run did not have so far. Its earlier rows are empty there.
    pub fn add_columns(&mut self, simulation: &mut Simulation) -> Result<()> {
        let content = &simulation.case.plan().content;
        let is_complete = chosen_columns(content).all(|name| self.inherited.contains(&name));
        if content.drag.is_none() {
            self.mark.drag = None;
        }
        if !self.knows_its_columns() || is_complete {
            return Ok(());
        }
        let (mark, old) = (self.mark, self.inherited.len());
        let names = self.measure(simulation)?.into_iter().map(|(name, _)| name);
        let mut columns = self.inherited.clone();
        columns.extend(names.filter(|name| !self.inherited.contains(name)));
        let mut rows = csv::ReaderBuilder::new()
            .flexible(true)
            .from_path(&self.path)
            .map_err(|cause| Error::reading(&self.path, cause))?;
        write_durably(&self.path, |file| {
            let mut table = csv::WriterBuilder::new().flexible(true).from_writer(file);
            table.write_record(&columns)?;
            for row in rows.byte_records() {
                table.write_record(row?.iter().chain(columns[old..].iter().map(|_| &b""[..])))?;
            }
            table.flush()
        })?;
        *self = History::open(&self.path, mark)?;
        Ok(())
    }

    pub fn record(&mut self, simulation: &mut Simulation) -> Result<()> {
        let mut row = self.measure(simulation)?;
        if self.knows_its_columns() {
            let values: BTreeMap<_, _> = row.into_iter().collect();
            let value =
                |name: &String| (name.clone(), values.get(name).copied().unwrap_or(f64::NAN));
            row = self.inherited.iter().map(value).collect();
        }
        let mut append = || {
            let mut table = csv::Writer::from_writer(Vec::new());
            if self.mark.rows == 0 {
                table.write_record(row.iter().map(|(name, _)| name))?;
            }
            table.write_record(row.iter().map(|&(_, value)| exact(value)))?;
            table.flush()?;
            self.file.write_all(table.get_ref())?;
            self.mark.rows += 1;
            Ok(())
        };
        append().map_err(|cause: std::io::Error| Error::writing(&self.path, cause))
    }

    fn measure(&mut self, simulation: &mut Simulation) -> Result<Vec<(String, f64)>> {
        let case = simulation.case.clone();
        let (problem, content, names) = (case.problem(), &case.plan().content, case.fluids());
        let totals = simulation.totals()?;
        let axes = || AXIS_NAMES.into_iter().enumerate().take(problem.grid.dimensions);
        let fluids = || names.iter().zip(&totals.fluids);

        let mut row = vec![
            ("time".to_string(), simulation.time()),
            ("step".into(), simulation.steps() as f64),
            ("dt".into(), simulation.last_step),
        ];
        row.extend(fluids().map(|(name, fluid)| (format!("mass_{name}"), fluid.mass)));
        row.extend(axes().map(|(i, axis)| {
            (format!("momentum_{axis}"), totals.fluids.iter().map(|fluid| fluid.momentum[i]).sum())
        }));
        row.push(("energy".into(), totals.energy));
        for (name, [lowest, highest]) in
            [("pressure", totals.pressure), ("temperature", totals.temperature)]
        {
            row.extend([(format!("{name}_min"), lowest), (format!("{name}_max"), highest)]);
        }
        for (name, fluid) in fluids() {
            row.push((format!("volume_{name}"), fluid.volume));
            row.extend(axes().map(|(i, axis)| {
                (format!("centroid_{axis}_{name}"), fluid.moment[i] / fluid.mass)
            }));
            row.extend(axes().map(|(i, axis)| {
                (format!("velocity_{axis}_{name}"), fluid.momentum[i] / fluid.mass)
            }));
        }
        if let Some(drag) = &content.drag {
            row.push((
                DRAG.into(),
                self.drag_coefficient(drag, &totals.fluids[drag.fluid], simulation),
            ));
        }

        let mix = problem.mixture();
        for (probe, point) in content.probes.iter().zip(&simulation.probed) {
            row.extend(probed_fields(problem.grid.dimensions).map(|field| {
                (
                    format!("probe_{}_{}", probe.name, field.name(names)),
                    if point.energy.is_nan() {
                        f64::NAN
                    } else {
                        value_at(problem, &mix, point, field)
                    },
                )
            }));
        }
        row.push(("pressure_peak".into(), simulation.peaks.overall));
        for (probe, peak) in content.probes.iter().zip(simulation.peaks.of_probes()) {
            row.push((format!("probe_{}_pressure_peak", probe.name), peak.unwrap_or(f64::NAN)));
        }
        for (name, force) in case.body_names().zip(&totals.forces) {
            row.extend(axes().map(|(i, axis)| (format!("force_{axis}_{name}"), force[i])));
        }
        if let Some(frame) = simulation.progress.frame {
            row.push((super::FRAME_POSITION.into(), frame.position_at(simulation.time())));
            row.push(("frame_velocity".into(), frame.velocity));
        }
        for line in &content.lines {
            row.extend(line.columns().into_iter().zip(simulation.surfaces_on(line)?));
        }
        Ok(row)
    }

    /// The paper's C_D = (dP/dt) / (½ρ(u − ū)²D), with the force averaged since the row before.
    /// The [`frontal_area`] takes the place of D.
    fn drag_coefficient(
        &mut self,
        drag: &Drag,
        body: &FluidTotals,
        simulation: &Simulation,
    ) -> f64 {
        let (time, momentum) = (simulation.time(), body.momentum[0]);
        let dynamic_pressure = 0.5 * drag.density * (drag.velocity - momentum / body.mass).powi(2);
        let (grid, known) =
            (simulation.case.grid(), self.mark.drag.and_then(|before| before.front));
        let front = known.unwrap_or_else(|| frontal_area(&grid, drag.diameter, body));
        let coefficient = match self.mark.drag {
            // A step that lands on an output can be so short that its difference is all rounding.
            Some(before) if time - before.time < 0.5 * simulation.next_step() => {
                return before.coefficient;
            }
            Some(before) if dynamic_pressure > 0.0 => {
                (momentum - before.momentum) / (time - before.time) / (dynamic_pressure * front)
            }
            _ => 0.0,
        };
        self.mark.drag = Some(DragRow {
            time,
            momentum,
            coefficient,
            front: (grid.dimensions == 3).then_some(front),
        });
        coefficient
    }
}

/// That of a cylinder or a sphere. In 3D a wall along x that passes through it leaves half.
fn frontal_area(grid: &Grid, diameter: f64, body: &FluidTotals) -> f64 {
    if grid.dimensions < 3 && !grid.is_axisymmetric() {
        return diameter;
    }
    let is_cut = |&(axis, end): &(usize, usize)| {
        let (own, centroid) = (&grid.axes[axis], body.moment[axis] / body.mass);
        grid.dimensions == 3
            && axis > 0
            && own.ends[end] == Boundary::Wall
            && (centroid - own.range[end]).abs() < 0.4 * diameter
    };
    grid.sides()
        .filter(is_cut)
        .fold(std::f64::consts::FRAC_PI_4 * diameter.powi(2), |area, _| 0.5 * area)
}
