//! `lines/<name>.npz`: the fields along a line, with a row for each output.

use super::file::{safe_name, write_durably};
use super::npz;
use crate::arrays::Writer;
use crate::case::Case;
use crate::case::plan::Line;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::simulation::Simulation;
use crate::text::quoted;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub(crate) const FOLDER: &str = "lines";

/// The file of a line in a run's folder.
pub(crate) fn path(run: &Path, name: &str) -> PathBuf {
    run.join(FOLDER).join(safe_name(name)).with_added_extension("npz")
}

/// Those that a line's file holds. Within a body all are NaN.
pub(crate) fn fields(case: &Case) -> Vec<Field> {
    Field::stored(case.problem()).into_iter().filter(|&field| field != Field::Solid).collect()
}

/// An `.npz` file cannot grow, so the rows are kept in a temporary file and it is written anew from that.
pub(crate) struct LineFile {
    line: Line,
    path: PathBuf,
    fields: Vec<Field>,
    times: Vec<f64>,
    /// Output by output, and in each field by field.
    rows: File,
    is_written: bool,
}

impl LineFile {
    /// Continues the file in a `run`'s folder after those of its rows that are of the given `outputs`.
    pub fn open(run: &Path, case: &Case, line: &Line, outputs: &[f64]) -> Result<LineFile> {
        let path = path(run, &line.name);
        let rows = tempfile::tempfile_in(run).map_err(|cause| Error::writing(&path, cause))?;
        let (line, fields) = (line.clone(), fields(case));
        let mut file = LineFile { line, path, fields, times: Vec::new(), rows, is_written: true };
        let stored = if outputs.is_empty() { Vec::new() } else { times(&file.path) };
        let is_kept = |time: &f64| outputs.binary_search_by(|it| it.total_cmp(time)).is_ok();
        file.times = stored.iter().copied().filter(is_kept).collect();
        file.is_written = file.times == stored;
        let points = file.line.distances.len();
        for index in (0..file.fields.len()).filter(|_| !stored.is_empty()) {
            let values = npz::read(&file.path, &file.fields[index].name(case.fluids()))?;
            if values.len() != stored.len() * points {
                return Err(Error::reading(&file.path, "it does not fit the line of that name"));
            }
            let kept = stored.iter().zip(values.chunks(points)).filter(|(time, _)| is_kept(time));
            kept.enumerate().try_for_each(|(row, (_, values))| file.put([row, index], values))?;
        }
        Ok(file)
    }

    fn seek(&self, [row, field]: [usize; 2]) -> io::Result<&File> {
        let bytes = size_of_val(&self.line.distances[..]) as u64;
        (&self.rows).seek(SeekFrom::Start((row * self.fields.len() + field) as u64 * bytes))?;
        Ok(&self.rows)
    }

    fn put(&self, place: [usize; 2], values: &[f64]) -> Result<()> {
        let written =
            self.seek(place).and_then(|mut at| at.write_all(bytemuck::cast_slice(values)));
        written.map_err(|cause| Error::writing(&self.path, cause))
    }

    /// Adds the current state.
    pub fn record(&mut self, simulation: &mut Simulation) -> Result<()> {
        let profile = simulation.profile(&self.line, &self.line.distances)?;
        for (index, &field) in self.fields.iter().enumerate() {
            self.put([self.times.len(), index], &profile.values(simulation.case.problem(), field))?;
        }
        self.times.push(simulation.time());
        self.is_written = false;
        Ok(())
    }

    /// Brings the file up to date.
    pub fn write(&mut self, case: &Case) -> Result<()> {
        if self.is_written {
            return Ok(());
        }
        let Line { segment, distances, .. } = &self.line;
        let (shape, mut values) = ([self.times.len(), distances.len()], distances.clone());
        write_durably(&self.path, |file| {
            let mut archive = Writer::new(file);
            archive.add("time", &shape[..1], &self.times)?;
            archive.add("distance", &shape[1..], distances)?;
            for (axis, name) in
                crate::solver::grid::AXIS_NAMES.into_iter().enumerate().take(case.grid().dimensions)
            {
                let along = Vec::from_iter(distances.iter().map(|&at| segment.at(at)[axis]));
                archive.add(name, &shape[1..], &along)?;
            }
            for (index, field) in self.fields.iter().enumerate() {
                archive.add_streamed(&field.name(case.fluids()), &shape, |sink| {
                    (0..shape[0]).try_for_each(|row| {
                        self.seek([row, index])?
                            .read_exact(bytemuck::cast_slice_mut(&mut values))?;
                        sink(&values)
                    })
                })?;
            }
            archive.finish()
        })?;
        self.is_written = true;
        Ok(())
    }
}

/// Those of a file's rows. A file that cannot be read has none.
pub(crate) fn times(path: &Path) -> Vec<f64> {
    npz::read(path, "time").unwrap_or_default()
}

/// Refuses a field that a line's file cannot give.
pub(crate) fn require_field(case: &Case, field: Field) -> Result<()> {
    let known = [fields(case), vec![Field::Speed]].concat();
    let name = |field: &Field| quoted(&field.name(case.fluids()));
    known.contains(&field).then_some(()).ok_or_else(|| {
        let names = Vec::from_iter(known.iter().map(name)).join(", ");
        Error::input(format!("a line's file does not hold {}; choose from {names}", name(&field)))
    })
}

/// All rows of such a field.
pub(crate) fn read(path: &Path, case: &Case, field: Field) -> Result<Vec<f64>> {
    if field != Field::Speed {
        return npz::read(path, &field.name(case.fluids()));
    }
    let mut speeds = Vec::new();
    for axis in 0..case.grid().dimensions {
        let along = read(path, case, Field::Velocity(axis))?;
        speeds.resize(along.len(), 0f64);
        speeds.iter_mut().zip(along).for_each(|(speed, along)| *speed = speed.hypot(along));
    }
    Ok(speeds)
}
