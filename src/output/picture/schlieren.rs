//! The grey schlieren picture: nothing but the domain and a time label.

use super::canvas::{Area, Canvas, text_width};
use super::layout::Shades;
use super::raster::Raster;
use super::scale::Scale;
use crate::case::Case;
use crate::case::plan::Image;
use crate::model::fluid::ROOM;
use crate::solver::grid::Grid;
use crate::solver::layer::DROPPED_BITS;
use image::{ImageBuffer, Pixel, RgbImage, imageops};

/// White and black, as relative changes of density from one cell to the next.
const WHITE_TO_BLACK: [f64; 2] = [3e-6, 0.5];
/// More gain than this would show the rounding of f32.
const MOST_GAIN: f64 = 1000.0;
/// Darkness rises as this power of the logarithm, so that strong waves stand out from weak ones.
const CONTRAST: f64 = 2.4;
/// The shade of a body, which no value gets.
pub(super) const SOLID: u8 = 96;

/// The scale is fixed by the grid, so it is the same for a whole run.
pub(super) fn default_range(grid: &Grid) -> [f64; 2] {
    WHITE_TO_BLACK.map(|change| change / grid.finest_spacing())
}

/// How much more sensitive the picture is in the liquid, which the same pressure compresses far
/// less. It is 1 where the case's pressures come near the liquid's stiffness.
fn liquid_gain(case: &Case) -> f64 {
    let liquid = &case.problem().fluids[0];
    let modulus = liquid.bulk_modulus(0.0, liquid.density(0.0, ROOM.temperature));
    (0.1 * modulus / case.pressure_scale().max(1.0)).clamp(1.0, MOST_GAIN)
}

/// That in an image. A range of the user's own, or a colour bar, means the same everywhere.
pub(super) fn gain(case: &Case, image: &Image) -> f64 {
    if image.range.is_some() || image.colors.is_some() { 1.0 } else { liquid_gain(case) }
}

fn key(value: f64) -> usize {
    ((value as f32).abs().to_bits() >> DROPPED_BITS) as usize
}

pub(super) fn scale(case: &Case, image: &Image) -> Scale {
    Scale { range: image.range.unwrap_or(default_range(&case.grid())), log: image.log }
}

fn contrast(image: &Image) -> f64 {
    if image.log { CONTRAST } else { 1.0 }
}

pub(super) fn legend(case: &Case, image: &Image) -> Shades {
    Shades::Gray { power: contrast(image), gain: gain(case, image), solid: SOLID }
}

/// The shade for each [`key`]. NaN is a body.
pub(super) fn table(case: &Case, image: &Image) -> Vec<u8> {
    let (scale, contrast) = (scale(case, image), contrast(image));
    let keys = key(scale.value(1e-3).max(0.0))..=key(scale.range[1].abs()) + 1;
    let shade = |key: usize| {
        let position = scale.position(f32::from_bits((key as u32) << DROPPED_BITS).into());
        let shade = (255.0 * (1.0 - position.clamp(0.0, 1.0).powf(contrast))).round() as u8;
        shade + u8::from(shade == SOLID)
    };
    let mut shades = vec![0; 1 << (31 - DROPPED_BITS)];
    shades[..*keys.start()].fill(255);
    keys.for_each(|key| shades[key] = shade(key));
    shades[key(f64::NAN)] = SOLID;
    shades
}

/// The pixels of one half. Negative values are the liquid's.
pub(super) fn shades<T: Copy + Into<f64>>(
    raster: &Raster,
    case: &Case,
    image: &Image,
    values: (usize, &[T]),
) -> Vec<u8> {
    let (shades, gain) = (table(case, image), gain(case, image));
    raster.paint(values, |value| shades[key(value.into().max(-gain * value.into()))])
}

/// Adds the time's label, whose pixels `convert` brings into the picture's kind. Also returns where the
/// field lies, and what the label hides of it.
pub(super) fn labelled<P: Pixel<Subpixel = u8>>(
    mut picture: ImageBuffer<P, Vec<u8>>,
    (label, em): (&str, i32),
    convert: fn(&RgbImage) -> ImageBuffer<P, Vec<u8>>,
) -> (ImageBuffer<P, Vec<u8>>, Area, Option<Area>) {
    let mut tag = Canvas::new(text_width(label, em) + em * 2 / 3, em * 4 / 3, em);
    tag.text(label, [em / 3, em * 2 / 3], 0.0);
    let ((width, height), tag, margin) =
        (picture.dimensions(), convert(&tag.pixels), em as u32 / 3);
    let (mut top, mut hidden) = (0, Some([margin, margin, tag.width(), tag.height()]));
    // On a thin domain the label would hide the flow, so it gets room of its own.
    if height < 3 * tag.height() || width < tag.width() + margin {
        (top, hidden) = (tag.height() + 2 * margin, None);
        let mut larger = ImageBuffer::new(width.max(tag.width() + margin), height + top);
        larger.fill(255);
        imageops::replace(&mut larger, &picture, 0, top.into());
        picture = larger;
    }
    imageops::replace(&mut picture, &tag, margin.into(), margin.into());
    let signed = |area: [u32; 4]| area.map(|pixels| pixels as i32);
    (picture, signed([0, top, width, height]), hidden.map(signed))
}
