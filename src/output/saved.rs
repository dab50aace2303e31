//! Snapshots read back from a run's folder, in any of their formats.

use super::file::numbered_in;
use super::{FRAME_POSITION, csv, npz, vtk};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::model::fluid::{MAX_FLUIDS, sound_speed_wood};
use crate::physics::state::relaxation::Thermodynamics;
use crate::snapshot::{Moment, Snapshot, Source, holds_its_gas, of_neighbours, phase_temperature};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

struct Saved {
    path: PathBuf,
    read: fn(&Path, &str) -> Result<Vec<f64>>,
    /// The file's, when it was opened.
    stamp: Stamp,
}

/// What changes when a file is written again.
type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|about| (about.len(), about.modified().ok()))
}

impl Saved {
    /// `None` if the file is not of a snapshot's format.
    fn at(path: &Path) -> Option<Saved> {
        let read = match path.extension()?.to_str()? {
            "npz" => npz::read,
            "vti" | "vtr" => vtk::read,
            "csv" => csv::read,
            _ => return None,
        };
        Some(Saved { path: path.into(), read, stamp: stamp(path) })
    }

    /// One array, unless a later run has put another state in the file's place.
    fn array(&self, name: &str) -> Result<Vec<f64>> {
        let values = (self.read)(&self.path, name)?;
        if stamp(&self.path) != self.stamp {
            return Err(Error::reading(
                &self.path,
                "it has changed since it was opened; open it again",
            ));
        }
        Ok(values)
    }
}

/// One file for each output in a folder.
pub(crate) fn series(folder: &Path) -> Vec<PathBuf> {
    let mut files = numbered_in(folder);
    files.retain(|(_, path)| Saved::at(path).is_some());
    // Of an output's formats, this is the quickest to read.
    files.sort_by_key(|(number, path)| {
        (*number, path.extension().is_none_or(|ending| ending != "npz"))
    });
    files.dedup_by_key(|(number, _)| *number);
    files.into_iter().map(|(_, path)| path).collect()
}

impl Snapshot {
    /// The `.npz`, `.vti`, `.vtr` or `.csv` file that a run of `case` has written, such as its `final.npz`.
    /// A field is read when it is asked for, which fails if the file has changed since.
    pub fn open(case: &Case, path: impl AsRef<Path>) -> Result<Snapshot> {
        let path = path.as_ref();
        let saved = Saved::at(path).ok_or_else(|| {
            Error::reading(path, "a snapshot is an .npz, .vti, .vtr or .csv file")
        })?;
        let time = saved.array("time")?.first().copied();
        let time = time.ok_or_else(|| Error::reading(path, "it has no time"))?;
        let travelled = case.problem().followed.map(|_| saved.array(FRAME_POSITION)).transpose()?;
        let frame_position = travelled.and_then(|values| values.first().copied()).unwrap_or(0.0);
        Ok(Snapshot::of(case, Moment { time, frame_position }, Arc::new(saved)))
    }
}

impl Source for Saved {
    fn values(&self, case: &Case, field: Field) -> Result<Vec<f64>> {
        if let Some(values) = of_neighbours(self, case, field)? {
            return Ok(values);
        }
        let (grid, fluids) = (&case.grid(), &case.problem().fluids);
        let several = |count: usize, field: fn(usize) -> Field| {
            (0..count).map(|i| self.values(case, field(i))).collect::<Result<Vec<_>>>()
        };
        let at = |fields: &[Vec<f64>], cell: usize| -> [f64; MAX_FLUIDS] {
            std::array::from_fn(|k| fields.get(k).map_or(0.0, |field| field[cell]))
        };
        let cells = 0..grid.cells();
        Ok(match field {
            Field::Mach => {
                let (speed, sound) =
                    (self.values(case, Field::Speed)?, self.values(case, Field::SoundSpeed)?);
                cells.map(|cell| speed[cell] / sound[cell]).collect()
            }
            Field::Speed => {
                let velocity = several(grid.dimensions, Field::Velocity)?;
                cells
                    .map(|cell| {
                        velocity.iter().fold(0.0, |speed, component| component[cell].hypot(speed))
                    })
                    .collect()
            }
            Field::SoundSpeedWood => {
                let fractions = several(fluids.len(), Field::VolumeFraction)?;
                let masses = several(fluids.len(), Field::PartialDensity)?;
                let (pressure, mix) =
                    (self.values(case, Field::Pressure)?, case.problem().mixture());
                let speed = |cell: usize| {
                    let (mass, fraction) = (at(&masses, cell), at(&fractions, cell));
                    let is_held = holds_its_gas(&mix, &mass, &fraction);
                    sound_speed_wood(fluids, (&mass, &fraction), pressure[cell], is_held)
                };
                cells.map(speed).collect()
            }
            Field::PhaseTemperature(phase) if !case.problem().scheme.two_temperatures() => {
                let [fractions, masses] = [Field::VolumeFraction, Field::PartialDensity]
                    .map(|each| several(fluids.len(), each));
                let (fractions, masses, mix) = (fractions?, masses?, case.problem().mixture());
                let (pressure, mean) =
                    (self.values(case, Field::Pressure)?, self.values(case, Field::Temperature)?);
                let temperature = |cell: usize| {
                    let state = Thermodynamics {
                        pressure: pressure[cell],
                        temperature: mean[cell],
                        fraction: at(&fractions, cell),
                    };
                    phase_temperature(case.problem(), &mix, &at(&masses, cell), &state, phase)
                };
                cells.map(temperature).collect()
            }
            stored => match self.array(&stored.name(case.fluids()))? {
                values if values.len() == cells.len() => values,
                _ => {
                    return Err(Error::reading(
                        &self.path,
                        "it does not fit the grid of the run's case.toml",
                    ));
                }
            },
        })
    }
}
