//! PNG pictures of a field: schlieren and colour maps in 2D, profiles in 1D.

mod axes;
mod canvas;
mod colors;
mod figure;
mod layers;
pub(crate) mod plot;
mod raster;
pub(crate) mod scale;
mod schlieren;

pub(crate) use layers::{from_layers, layers};

use super::file::write_whole;
use crate::case::Case;
use crate::case::plan::Image;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::peers::{Alone, Peers};
use crate::snapshot::{Moment, Snapshot};
use crate::solver::grid::Grid;
use crate::text;
use figure::Half;
use image::DynamicImage;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use plot::{Curve, Plot};
use raster::Raster;
use scale::{Scale, extremes};
use std::borrow::Cow;
use std::io;
use std::path::Path;

impl Snapshot {
    /// A field's picture as a PNG file's bytes, as a run would draw it.
    pub fn png(&self, field: &str) -> Result<Vec<u8>> {
        let (image, mut bytes) = (Image::of(self.named(field)?, self.case.fluids()), Vec::new());
        let picture = draw(&self.case, &image, self.moment, (&self.values(image.field)?, None));
        encode(&picture, &mut bytes).map_err(|cause| Error::run(cause.to_string()))?;
        Ok(bytes)
    }
}

/// Draws a field's `values` at a `moment` as `image` asks, with those of the field `below` the axis if
/// it has one.
pub(crate) fn draw<T: Copy + Into<f64> + From<f32>>(
    case: &Case,
    image: &Image,
    moment: Moment,
    (values, below): (&[T], Option<&[f64]>),
) -> DynamicImage {
    let grid = &case.grid();
    if grid.dimensions == 1 {
        let values = unmarked(image, &without_solids(case, image, (0, values)));
        let points = moment.in_laboratory(grid.axes[0].centres()).into_iter().zip(values);
        let shown = image.crop[0].unwrap_or(grid.axes[0].range);
        let plot = Plot {
            title: case.title().into(),
            note: time_label(case, moment.time),
            labels: ["x (m)".into(), image.field.caption(case.fluids())],
            ranges: [Some(shown.map(|x| x + moment.frame_position)), image.range],
            log: [false, image.log],
            curves: vec![Curve::line("", points)],
        };
        return plot::draw(&[plot]);
    }
    let upper = paint(case, [image; 2], (0, values), &Alone);
    let lower = image.below.as_deref().zip(below);
    let lower = lower.map(|(lower, values)| paint(case, [image, lower], (0, values), &Alone));
    assemble(case, image, moment, (upper, lower))
}

/// One half of a 2D picture, or the rows of it that show one subdomain.
pub(crate) struct Painted {
    pub pixels: Vec<u8>,
    /// Of a half in colour.
    scale: Option<Scale>,
}

/// Paints one `half` of an `image` from the `values` of the visible rows from the `lowest` up. The
/// `peers` have the other rows.
pub(crate) fn paint<T: Copy + Into<f64> + From<f32>>(
    case: &Case,
    [image, half]: [&Image; 2],
    (lowest, values): (usize, &[T]),
    peers: &dyn Peers,
) -> Painted {
    let (grid, half) = (&case.grid(), &Image { crop: image.crop, ..half.clone() });
    let (raster, values) =
        (&Raster::new(grid, image), without_solids(case, half, (lowest, values)));
    if is_gray(half) {
        return Painted {
            pixels: schlieren::shades(raster, case, half, (lowest, &values)),
            scale: None,
        };
    }
    let (values, range) = (unmarked(half, &values), half.range.or(fixed_range(grid, half)));
    let own = range.is_none().then(|| extremes(half.log, cropped(grid, half, (lowest, &values))));
    let scale =
        Scale::fit(range, half.log, peers.share(&own.flatten()).into_iter().flatten().flatten());
    Painted { pixels: figure::colorize(raster, scale, half, (lowest, &values)), scale: Some(scale) }
}

/// A 2D picture from its whole upper half and, if that differs, its lower.
pub(crate) fn assemble(
    case: &Case,
    image: &Image,
    moment: Moment,
    (upper, lower): (Painted, Option<Painted>),
) -> DynamicImage {
    let (raster, label) = (&mut Raster::new(&case.grid(), image), time_label(case, moment.time));
    raster.window[0] = raster.window[0].map(|x| x + moment.frame_position);
    if upper.scale.is_none() && lower.is_none() {
        return schlieren::draw(raster, upper.pixels, &label).into();
    }
    let half = |(Painted { pixels, scale }, image): (Painted, &Image)| match scale {
        Some(scale) => Half::colored(pixels, scale, image, image.field.caption(case.fluids())),
        None => Half::gray(pixels),
    };
    let lower = lower.zip(image.below.as_deref()).map(half);
    figure::draw(raster, half((upper, image)), lower, [case.title(), &label]).into()
}

fn is_gray(half: &Image) -> bool {
    half.field == Field::Schlieren && half.colors.is_none()
}

fn unmarked<T: Copy + Into<f64>>(image: &Image, values: &[T]) -> Vec<f64> {
    let plain = |value: f64| if image.field == Field::Schlieren { value.abs() } else { value };
    values.iter().map(|&value| plain(value.into())).collect()
}

/// With NaN in the solid cells.
fn without_solids<'a, T: Copy + From<f32>>(
    case: &Case,
    image: &Image,
    (lowest, values): (usize, &'a [T]),
) -> Cow<'a, [T]> {
    let mut values = Cow::Borrowed(values);
    if case.problem().has_bodies() && image.field != Field::Solid {
        case.problem().blank_solids(lowest, values.to_mut(), f32::NAN.into());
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

/// The lowest and the highest of the fluid's values within the image's crop.
pub(crate) fn shown_extremes(case: &Case, image: &Image, values: &[f64]) -> Option<[f64; 2]> {
    let values = unmarked(image, &without_solids(case, image, (0, values)));
    extremes(image.log, cropped(&case.grid(), image, (0, &values)))
}

fn cropped(
    grid: &Grid,
    image: &Image,
    (lowest, values): (usize, &[f64]),
) -> impl Iterator<Item = f64> {
    let [columns, rows] = raster::cropped(grid, image);
    let within = (lowest..)
        .zip(values.chunks(grid.axes[0].cells))
        .filter(move |(row, _)| rows.contains(row));
    within.flat_map(move |(_, cells)| &cells[columns.clone()]).copied()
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
