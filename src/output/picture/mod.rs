//! PNG pictures of a field: schlieren and colour maps in 2D, profiles in 1D.

mod canvas;
mod colors;
mod figure;
pub(crate) mod plot;
mod raster;
pub(crate) mod scale;
mod schlieren;

use super::file::write_whole;
use crate::case::Case;
use crate::case::plan::Image;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::snapshot::Snapshot;
use crate::solver::grid::Grid;
use crate::text;
use figure::Half;
use image::DynamicImage;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use plot::{Curve, Plot};
use raster::Raster;
use scale::Scale;
use std::borrow::Cow;
use std::io;
use std::path::Path;

impl Snapshot {
    /// A field's picture as a PNG file's bytes, as a run would draw it.
    pub fn png(&self, field: &str) -> Result<Vec<u8>> {
        let (image, mut bytes) = (Image::of(self.named(field)?, self.case.fluids()), Vec::new());
        let picture = draw(&self.case, &image, self.time, (&self.values(image.field)?, None));
        encode(&picture, &mut bytes).map_err(|cause| Error::run(cause.to_string()))?;
        Ok(bytes)
    }
}

/// Draws a field's `values` at `time` as `image` asks, with those of the field `below` the axis if
/// it has one.
pub(crate) fn draw<T: Copy + Into<f64> + From<f32>>(
    case: &Case,
    image: &Image,
    time: f64,
    (values, below): (&[T], Option<&[f64]>),
) -> DynamicImage {
    let (grid, label) = (&case.grid(), time_label(case, time));
    let values = &*without_solids(case, image, values);
    if grid.dimensions == 1 {
        let points = grid.axes[0].centres().into_iter().zip(unmarked(image, values));
        let plot = Plot {
            title: case.title().into(),
            note: label,
            labels: ["x (m)".into(), image.field.caption(case.fluids())],
            ranges: [image.crop[0].or(Some(grid.axes[0].range)), image.range],
            log: [false, image.log],
            curves: vec![Curve::line("", points)],
        };
        return plot::draw(&[plot]);
    }
    let raster = &Raster::new(grid, image);
    if is_gray(image) && below.is_none() {
        let shades = schlieren::shades(raster, case, image, values);
        return schlieren::draw(raster, shades, &label).into();
    }
    let lower = image.below.as_ref().zip(below).map(|(lower, values)| {
        let lower = &Image { crop: image.crop, ..Image::clone(lower) };
        half(raster, case, lower, &without_solids(case, lower, values))
    });
    let upper = half(raster, case, image, values);
    figure::draw(raster, upper, lower, [case.title(), &label]).into()
}

fn is_gray(image: &Image) -> bool {
    image.field == Field::Schlieren && image.colors.is_none()
}

fn half<T: Copy + Into<f64>>(raster: &Raster, case: &Case, image: &Image, values: &[T]) -> Half {
    if is_gray(image) {
        return Half::gray(schlieren::shades(raster, case, image, values));
    }
    let values = unmarked(image, values);
    let range = image.range.or(fixed_range(&case.grid(), image));
    let scale = Scale::fit(range, image.log, shown(case, image, &values));
    Half::colored(raster, scale, image, &values, image.field.caption(case.fluids()))
}

fn unmarked<T: Copy + Into<f64>>(image: &Image, values: &[T]) -> Vec<f64> {
    let plain = |value: f64| if image.field == Field::Schlieren { value.abs() } else { value };
    values.iter().map(|&value| plain(value.into())).collect()
}

/// With NaN in the solid cells.
fn without_solids<'a, T: Copy + From<f32>>(
    case: &Case,
    image: &Image,
    values: &'a [T],
) -> Cow<'a, [T]> {
    let mut values = Cow::Borrowed(values);
    if case.problem().has_bodies() && image.field != Field::Solid {
        case.problem().blank_solids(values.to_mut(), f32::NAN.into());
    }
    values
}

/// The range of a 2D field that has a natural one, which is then the same for a whole run.
pub(crate) fn fixed_range(grid: &Grid, image: &Image) -> Option<[f64; 2]> {
    match image.field {
        _ if grid.dimensions == 1 => None,
        Field::Schlieren => Some(schlieren::default_range(grid)),
        Field::VolumeFraction(_) if !image.log => Some([0.0, 1.0]),
        _ => None,
    }
}

/// The values of the fluid within the image's crop.
pub(crate) fn shown(case: &Case, image: &Image, values: &[f64]) -> impl Iterator<Item = f64> {
    let (grid, values) = (case.grid(), unmarked(image, &without_solids(case, image, values)));
    let [columns, rows] = raster::cropped(&grid, image);
    let cells =
        rows.flat_map(move |row| columns.clone().map(move |i| row * grid.axes[0].cells + i));
    cells.map(move |cell| values[cell])
}

/// The time in one unit and with one number of decimals for the whole run.
fn time_label(case: &Case, time: f64) -> String {
    let longest = case.start_time().abs().max(case.end_time().abs());
    let (unit, prefix) = text::prefix(longest);
    let decimals = (3.0 - ((case.end_time() - case.start_time()) / unit).log10().floor())
        .clamp(0.0, 12.0) as usize;
    format!("t = {:.decimals$} {prefix}s", time / unit).replace('-', "−")
}

pub(crate) fn save(path: &Path, picture: &DynamicImage) -> Result<()> {
    write_whole(path, |file| encode(picture, file))
}

fn encode(picture: &DynamicImage, into: &mut dyn io::Write) -> io::Result<()> {
    // Fast, because a run may draw every step; rows that repeat the one above cost almost nothing.
    let encoder = PngEncoder::new_with_quality(into, CompressionType::Fast, FilterType::Up);
    picture.write_with_encoder(encoder).map_err(io::Error::other)
}
