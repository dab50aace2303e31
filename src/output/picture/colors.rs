//! Colour maps.

use super::canvas::{Color, WHITE};
use crate::case::plan::Colors;
use crate::field::Field;

/// That of a body. No colour map has it, so that it is never read as a value.
pub(super) const SOLID: Color = [150, 150, 152];

/// A blue surface with a highlight, under a lamp at the camera. The `cosine` is that of its normal's angle to the light.
fn lit(cosine: f64) -> Color {
    [[12.0, 78.0, 120.0], [32.0, 128.0, 72.0], [72.0, 150.0, 28.0]].map(
        |[ambient, diffuse, specular]| {
            (ambient + diffuse * cosine + specular * cosine.powi(40)).round() as u8
        },
    )
}

/// 256 colours from the low end of a scale to the high end.
pub(super) fn palette(colors: Option<Colors>, field: Field) -> [Color; 256] {
    if field == Field::Surface {
        return std::array::from_fn(
            |level| if level == 0 { WHITE } else { lit(level as f64 / 255.0) },
        );
    }
    let usual = if matches!(field, Field::Temperature | Field::PhaseTemperature(_)) {
        Colors::Inferno
    } else {
        Colors::Viridis
    };
    std::array::from_fn(|index| {
        let position = index as f64 / 255.0;
        match colors.unwrap_or(usual) {
            Colors::Viridis => colorous::VIRIDIS.eval_continuous(position),
            Colors::Inferno => colorous::INFERNO.eval_continuous(position),
            Colors::Turbo => colorous::TURBO.eval_continuous(position),
            Colors::BlueRed => colorous::RED_BLUE.eval_continuous(1.0 - position),
            Colors::Gray => colorous::GREYS.eval_continuous(position),
        }
        .as_array()
    })
}
