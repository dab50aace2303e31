//! Pictures that a device makes itself. A layer is one field, as a byte for each cell of its view.

use super::field::Field;
use super::units::Units;
use super::view::View;
use crate::error::Result;
use std::ops::Range;

/// A table is looked up by the leading bits of an f32: 32 steps to a factor of two.
pub(crate) const DROPPED_BITS: u32 = 18;

#[derive(Clone)]
pub(crate) struct Layer {
    pub field: Field,
    pub view: View,
    /// The view's columns and rows whose values set a scale that has no range.
    pub crop: [Range<usize>; 2],
    pub shading: Shading,
}

#[derive(Clone)]
pub(crate) enum Shading {
    /// For schlieren. The liquid's values are first multiplied by the `gain`.
    Table { shades: Vec<u8>, gain: f32 },
    /// From 0 at the low end to 255 at the high end.
    Scale { range: Option<[f64; 2]>, log: bool },
}

pub(crate) struct Shaded {
    /// Row after row, from the bottom. Those of solid cells mean nothing.
    pub bytes: Vec<u8>,
    /// The lowest and the highest value that a scale without a range was fitted to, if it found any.
    pub extremes: Option<[f64; 2]>,
}

/// The layers of one state, in the device's hands. Calling it takes them, on any thread.
pub(crate) type PendingLayers = Box<dyn FnOnce() -> Result<Vec<Shaded>> + Send>;

impl Units {
    /// A field's unit, in SI.
    pub fn of(self, field: Field) -> f64 {
        match field {
            Field::Density | Field::PartialDensity(_) => self.density,
            Field::Pressure => self.pressure(),
            Field::Velocity(_) | Field::Speed | Field::Vorticity | Field::VorticityAlong(_) => {
                self.velocity
            }
            Field::SoundSpeed | Field::SoundSpeedFrozen | Field::SoundSpeedWood => self.velocity,
            Field::Temperature | Field::PhaseTemperature(_) | Field::Schlieren => 1.0,
            Field::VolumeFraction(_) | Field::Mach | Field::Solid | Field::Surface => 1.0,
        }
    }
}
