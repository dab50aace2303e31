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
use crate::error::Result;
use crate::field::Field;
use crate::solver::grid::Grid;
use crate::text;
use image::DynamicImage;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use plot::{Curve, Plot};
use raster::Raster;
use scale::Scale;
use std::path::Path;

/// Draws a field's `values` at `time` as `image` asks.
pub(crate) fn write<T: Copy + Into<f64>>(
    path: &Path,
    case: &Case,
    image: &Image,
    time: f64,
    values: &[T],
) -> Result<()> {
    let grid = &case.problem().grid;
    let (label, caption) = (time_label(case, time), image.field.caption(case.fluids()));
    if image.field == Field::Schlieren && image.colors.is_none() && grid.dimensions == 2 {
        let scale =
            Scale { range: image.range.unwrap_or(schlieren::default_range(grid)), log: image.log };
        // A range of the user's own means the same everywhere.
        let gain = if image.range.is_some() { 1.0 } else { schlieren::liquid_gain(case) };
        return save(
            path,
            &schlieren::draw(&Raster::new(grid, image.crop), &scale, gain, values, &label).into(),
        );
    }
    let unmarked = |&value: &T| {
        if image.field == Field::Schlieren { value.into().abs() } else { value.into() }
    };
    let values: Vec<f64> = values.iter().map(unmarked).collect();
    if grid.dimensions == 1 {
        let points = grid.axes[0].centres().into_iter().zip(values);
        let plot = Plot {
            title: case.title().into(),
            note: label,
            labels: ["x (m)".into(), caption],
            ranges: [image.crop[0].or(Some(grid.axes[0].range)), image.range],
            log: [false, image.log],
            curves: vec![Curve::line("", points)],
        };
        return plot::write(path, &[plot]);
    }
    let raster = Raster::new(grid, image.crop);
    let scale = Scale::fit(
        image.range.or(fixed_range(grid, image)),
        image.log,
        shown(grid, image, &values),
    );

    save(
        path,
        &figure::draw(&raster, &scale, image, &values, [case.title(), &label, &caption]).into(),
    )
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

/// The values within the image's crop.
pub(crate) fn shown(grid: &Grid, image: &Image, values: &[f64]) -> impl Iterator<Item = f64> {
    let ([columns, rows], field) = (raster::cropped(grid, image.crop), image.field);
    let rows = values.chunks(grid.axes[0].cells).take(rows.end).skip(rows.start);
    rows.flat_map(move |row| &row[columns.clone()])
        .map(move |&value| if field == Field::Schlieren { value.abs() } else { value })
}

/// The time in one unit and with one number of decimals for the whole run.
fn time_label(case: &Case, time: f64) -> String {
    let longest = case.start_time().abs().max(case.end_time().abs());
    let (unit, prefix) = text::prefix(longest);
    let decimals = (3.0 - ((case.end_time() - case.start_time()) / unit).log10().floor())
        .clamp(0.0, 12.0) as usize;
    format!("t = {:.decimals$} {prefix}s", time / unit).replace('-', "−")
}

fn save(path: &Path, picture: &DynamicImage) -> Result<()> {
    // Fast, because a run may draw every step; rows that repeat the one above cost almost nothing.
    write_whole(path, |file| {
        let encoder = PngEncoder::new_with_quality(file, CompressionType::Fast, FilterType::Up);
        picture.write_with_encoder(encoder).map_err(std::io::Error::other)
    })
}
