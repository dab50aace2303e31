//! Snapshots read back from a run's folder, in any of their formats.

use super::file::numbered_in;
use super::{csv, npz, vtk};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::model::fluid::sound_speed_wood;
use crate::physics::measure::schlieren::marked;
use crate::physics::state::relaxation::Thermodynamics;
use crate::snapshot::phase_temperature;
use crate::solver::gradient::{schlieren_field, vorticity_field};
use std::path::{Path, PathBuf};

pub(crate) struct Saved {
    path: PathBuf,
    read: fn(&Path, &str) -> Result<Vec<f64>>,
}

impl Saved {
    /// `None` if the file is not of a snapshot's format.
    pub fn at(path: PathBuf) -> Option<Saved> {
        let read = match path.extension()?.to_str()? {
            "npz" => npz::read,
            "vti" => vtk::read,
            "csv" => csv::read,
            _ => return None,
        };
        Some(Saved { path, read })
    }

    /// One file for each output in a folder.
    pub fn series(folder: &Path) -> Vec<Saved> {
        let mut files: Vec<_> = numbered_in(folder)
            .into_iter()
            .filter_map(|(number, path)| Some((number, Saved::at(path)?)))
            .collect();
        files.dedup_by_key(|(number, _)| *number);
        files.into_iter().map(|(_, saved)| saved).collect()
    }

    pub fn time(&self) -> Result<f64> {
        (self.read)(&self.path, "time")?
            .first()
            .copied()
            .ok_or_else(|| Error::reading(&self.path, "it has no time"))
    }

    /// A field as pictures take it, so with the schlieren field marked.
    pub fn field(&self, case: &Case, field: Field) -> Result<Vec<f64>> {
        let (grid, fluids) = (&case.grid(), &case.problem().fluids);
        let several = |count: usize, field: fn(usize) -> Field| {
            (0..count).map(|i| self.field(case, field(i))).collect::<Result<Vec<_>>>()
        };
        let cells = 0..grid.cells();
        Ok(match field {
            Field::Schlieren => {
                let mut density = self.field(case, Field::Density)?;
                let first = self.field(case, Field::PartialDensity(0))?;
                case.problem().blank_solids(&mut density, 0.0);
                schlieren_field(
                    grid,
                    &cells
                        .map(|cell| marked(density[cell], first[cell], density[cell]))
                        .collect::<Vec<_>>(),
                )
            }
            Field::Solid => case.problem().solid_field(),
            Field::Vorticity => {
                let velocity = several(2, Field::Velocity)?;
                vorticity_field(grid, [&velocity[0], &velocity[1]], &case.problem().solid_field())
            }
            Field::Mach => {
                let (speed, sound) =
                    (self.field(case, Field::Speed)?, self.field(case, Field::SoundSpeed)?);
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
                let (pressure, density) =
                    (self.field(case, Field::Pressure)?, self.field(case, Field::Density)?);
                let fraction = |cell: usize| {
                    fractions.iter().map(|fraction| fraction[cell]).collect::<Vec<_>>()
                };
                cells
                    .map(|cell| {
                        sound_speed_wood(fluids, &fraction(cell), pressure[cell], density[cell])
                    })
                    .collect()
            }
            Field::PhaseTemperature(phase) => {
                let [fractions, masses] = [Field::VolumeFraction, Field::PartialDensity]
                    .map(|each| several(fluids.len(), each));
                let (fractions, masses, mix) = (fractions?, masses?, case.problem().mixture());
                let (pressure, mean) =
                    (self.field(case, Field::Pressure)?, self.field(case, Field::Temperature)?);
                let temperature = |cell: usize| {
                    let each = |fields: &[Vec<f64>]| {
                        std::array::from_fn(|k| fields.get(k).map_or(0.0, |field| field[cell]))
                    };
                    let state = Thermodynamics {
                        pressure: pressure[cell],
                        temperature: mean[cell],
                        fraction: each(&fractions),
                    };
                    phase_temperature(case.problem(), &mix, &each(&masses), &state, phase)
                };
                cells.map(temperature).collect()
            }
            stored => match (self.read)(&self.path, &stored.name(case.fluids()))? {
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
