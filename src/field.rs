//! The fields' names and units, and which of them a problem has.

use crate::error::{Error, Result};
use crate::solver::Problem;
pub(crate) use crate::solver::field::Field;
use crate::solver::grid::AXIS_NAMES;
use crate::text;

/// A phase that fills less of a cell shows the mean temperature in place of its own.
pub(crate) const TRACE: f64 = 1e-3;

impl Field {
    /// The fields that snapshots hold.
    pub fn stored(problem: &Problem) -> Vec<Field> {
        let phases =
            (0..2).filter(|_| problem.scheme.two_temperatures()).map(Field::PhaseTemperature);
        Field::basic(problem.grid.dimensions, problem.fluids.len())
            .into_iter()
            .chain(phases)
            .chain(problem.has_bodies().then_some(Field::Solid))
            .collect()
    }

    fn basic(dimensions: usize, fluids: usize) -> Vec<Field> {
        [Field::Density, Field::Pressure, Field::Temperature]
            .into_iter()
            .chain((0..dimensions).map(Field::Velocity))
            .chain([Field::SoundSpeed, Field::SoundSpeedFrozen])
            .chain((0..fluids).map(Field::VolumeFraction))
            .chain((0..fluids).map(Field::PartialDensity))
            .collect()
    }

    /// The stored fields, and those that follow from them.
    pub fn all(dimensions: usize, fluids: usize) -> Vec<Field> {
        let derived = [Field::Speed, Field::SoundSpeedWood, Field::Schlieren];
        let of_flow = &[Field::Mach, Field::Solid, Field::Vorticity][..1 + dimensions.min(2)];
        let components =
            &[0, 1, 2].map(Field::VorticityAlong)[..if dimensions == 3 { 3 } else { 0 }];
        [
            &Field::basic(dimensions, fluids)[..],
            &derived,
            &[0, 1].map(Field::PhaseTemperature),
            of_flow,
            components,
        ]
        .concat()
    }

    /// Those, and what only a picture can show.
    pub fn drawn(problem: &Problem) -> Vec<Field> {
        let all = Field::all(problem.grid.dimensions, problem.fluids.len());
        all.into_iter().chain((problem.grid.dimensions == 3).then_some(Field::Surface)).collect()
    }

    pub fn named(name: &str, among: Vec<Field>, fluids: &[String]) -> Result<Field> {
        Field::find(name, among, fluids).map_err(|remedy| {
            Error::input(format!("unknown field {}; {remedy}", text::quoted(name)))
        })
    }

    /// The field of this name, or what to write instead.
    pub fn find(
        name: &str,
        fields: Vec<Field>,
        fluids: &[String],
    ) -> std::result::Result<Field, String> {
        let plain = |name: &str| name.trim().to_lowercase().replace(['-', ' '], "_");
        let names: Vec<_> = fields.iter().map(|field| field.name(fluids)).collect();
        let exact = names.iter().position(|known| known == name);
        let index = exact.or_else(|| names.iter().position(|known| plain(known) == plain(name)));
        index.map(|index| fields[index]).ok_or_else(|| text::suggestion(name, &names))
    }

    pub fn name(self, fluids: &[String]) -> String {
        match self {
            Field::Density => "density".into(),
            Field::Pressure => "pressure".into(),
            Field::Temperature => "temperature".into(),
            Field::Velocity(axis) => format!("velocity_{}", AXIS_NAMES[axis]),
            Field::SoundSpeed => "sound_speed".into(),
            Field::SoundSpeedFrozen => "sound_speed_frozen".into(),
            Field::VolumeFraction(k) => format!("volume_fraction_{}", fluids[k]),
            Field::PartialDensity(k) => format!("partial_density_{}", fluids[k]),
            Field::PhaseTemperature(phase) => format!("temperature_{}", ["liquid", "gas"][phase]),
            Field::Speed => "speed".into(),
            Field::SoundSpeedWood => "sound_speed_wood".into(),
            Field::Schlieren => "schlieren".into(),
            Field::Mach => "mach".into(),
            Field::Vorticity => "vorticity".into(),
            Field::Solid => "solid".into(),
            Field::VorticityAlong(axis) => format!("vorticity_{}", AXIS_NAMES[axis]),
            Field::Surface => "surface".into(),
        }
    }

    /// The name and the unit, for a picture.
    pub fn caption(self, fluids: &[String]) -> String {
        text::caption(&self.label(fluids), self.unit())
    }

    /// The name in words.
    pub fn label(self, fluids: &[String]) -> String {
        match self {
            Field::Velocity(axis) => format!("{} velocity", AXIS_NAMES[axis]),
            Field::SoundSpeed => "sound speed".into(),
            Field::SoundSpeedFrozen => "frozen sound speed".into(),
            Field::SoundSpeedWood => "Wood's sound speed".into(),
            Field::VolumeFraction(k) => format!("volume fraction of {}", fluids[k]),
            Field::PartialDensity(k) => format!("partial density of {}", fluids[k]),
            Field::PhaseTemperature(phase) => format!("{} temperature", ["liquid", "gas"][phase]),
            Field::Schlieren => "|∇ρ|/ρ".into(),
            Field::Mach => "Mach number".into(),
            Field::VorticityAlong(axis) => format!("{} vorticity", AXIS_NAMES[axis]),
            Field::Surface => "cosine of the surface's slope".into(),
            _ => self.name(fluids),
        }
    }

    /// Empty for a pure number.
    pub fn unit(self) -> &'static str {
        match self {
            Field::Density | Field::PartialDensity(_) => "kg/m³",
            Field::Pressure => "Pa",
            Field::Temperature | Field::PhaseTemperature(_) => "K",
            Field::Velocity(_) | Field::Speed => "m/s",
            Field::SoundSpeed | Field::SoundSpeedFrozen | Field::SoundSpeedWood => "m/s",
            Field::Schlieren => "1/m",
            Field::Vorticity | Field::VorticityAlong(_) => "1/s",
            Field::VolumeFraction(_) | Field::Mach | Field::Solid | Field::Surface => "",
        }
    }
}
