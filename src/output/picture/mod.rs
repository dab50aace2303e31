//! PNG pictures of a field: schlieren and colour maps in 2D or of a view of a 3D grid, profiles in 1D.

mod assemble;
mod axes;
mod canvas;
mod colors;
pub(crate) mod diagram;
mod figure;
mod file;
mod layers;
mod layout;
mod outline;
pub(crate) mod plot;
mod profile;
mod raster;
pub(crate) mod scale;
mod schlieren;
mod ticks;

pub(crate) use assemble::assemble;
pub(crate) use file::{Picture, stored_layout};
pub(crate) use layers::{Layers, layers};
pub(crate) use outline::liquid_bytes;

use crate::case::Case;
use crate::case::plan::Image;
use crate::contour::SURFACE;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::peers::{Alone, Peers};
use crate::snapshot::{Moment, Snapshot};
use crate::solver::grid::Grid;
use crate::solver::view::View;
use crate::text;
use colors::{SOLID, palette};
use raster::Raster;
use scale::{Scale, extremes};
use std::borrow::Cow;

impl Snapshot {
    /// A field's picture as a PNG file's bytes, as a run would draw it.
    pub fn png(&self, field: &str) -> Result<Vec<u8>> {
        self.encoded(&Image::named(field, self.case.problem(), self.case.fluids())?)
    }

    /// The same for any entry of `output.images`, such as `{ field = "schlieren", through = "z" }`.
    pub fn png_of(&self, image: &str) -> Result<Vec<u8>> {
        self.encoded(&self.case.image(image)?)
    }

    /// The values that such an entry shows, before it is cropped or mirrored. In 3D they lie along the picture's two
    /// axes, with the earlier one running fastest. A schlieren field through the volume is not amplified in the liquid, as a picture's is.
    pub fn view(&self, image: &str) -> Result<Vec<f64>> {
        let image = self.case.image(image)?;
        Ok(unmarked(&image, &self.seen((image.view, image.field, 1.0))?))
    }

    fn encoded(&self, image: &Image) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.draw(image)?.encode(&mut bytes).map_err(|cause| Error::run(cause.to_string()))?;
        Ok(bytes)
    }

    pub(crate) fn draw(&self, image: &Image) -> Result<Picture> {
        let shown = Shown::of(&self.case, image, |wanted| self.seen(wanted))?;
        Ok(shown.draw(&self.case, image, self.moment))
    }
}

/// What a half of an image takes from a state: its view, its field, and the liquid's gain.
pub(crate) fn wanted(case: &Case, half: &Image) -> (View, Field, f64) {
    (half.view, half.field, schlieren::gain(case, half))
}

/// All values that an image needs.
pub(crate) struct Shown {
    values: Vec<f64>,
    below: Option<Vec<f64>>,
    liquid: Vec<u8>,
}

impl Shown {
    pub fn of(
        case: &Case,
        image: &Image,
        seen: impl Fn((View, Field, f64)) -> Result<Vec<f64>>,
    ) -> Result<Shown> {
        let below = image.below.as_ref().map(|below| seen(wanted(case, below))).transpose()?;
        let liquid = if image.outline {
            liquid_bytes(&seen((image.view, SURFACE, 1.0))?)
        } else {
            Vec::new()
        };
        Ok(Shown { values: seen(wanted(case, image))?, below, liquid })
    }

    pub fn draw(&self, case: &Case, image: &Image, moment: Moment) -> Picture {
        draw(case, image, moment, &self.values, (self.below.as_deref(), &self.liquid))
    }
}

/// The cells of an image's view.
fn grid_of(case: &Case, image: &Image) -> Grid {
    image.view.grid(&case.grid())
}

/// Draws a field's `values` at a `moment` as `image` asks. That may need the field `below` the axis, and
/// the [`liquid_bytes`].
pub(crate) fn draw<T: Copy + Into<f64> + From<f32>>(
    case: &Case,
    image: &Image,
    moment: Moment,
    values: &[T],
    (below, liquid): (Option<&[f64]>, &[u8]),
) -> Picture {
    if case.grid().dimensions == 1 {
        let values = unmarked(image, &without_solids(case, image, (0, values)));
        return profile::draw(case, image, moment, values, liquid);
    }
    let mut halves = vec![paint(case, [image; 2], (0, values), &Alone)];
    let lower = image.below.as_deref().zip(below);
    halves.extend(lower.map(|(lower, values)| paint(case, [image, lower], (0, values), &Alone)));
    assemble(case, image, moment, halves, liquid)
}

/// One half of a 2D picture, or the rows of it that show one subdomain.
pub(crate) struct Painted {
    /// A byte each in gray, or three in colour.
    pub pixels: Vec<u8>,
    /// The same of the field with its sign changed, if a mirror image needs that.
    pub negated: Vec<u8>,
    /// Of a half in colour.
    scale: Option<Scale>,
}

impl Painted {
    fn new(pixels: Vec<u8>, scale: Option<Scale>) -> Painted {
        Painted { pixels, negated: Vec::new(), scale }
    }
}

/// Whether some mirror image of an `image` shows its `half`'s field with the other sign.
fn is_negated(grid: &Grid, [image, half]: [&Image; 2]) -> bool {
    let is_below = image.below.is_none() || !std::ptr::eq(image, half);
    image.negates(grid, half.field, 0) || (is_below && image.negates(grid, half.field, 1))
}

/// Paints one `half` of an `image` from the `values` of the visible rows from the `lowest` up. The
/// `peers` have the other rows.
pub(crate) fn paint<T: Copy + Into<f64> + From<f32>>(
    case: &Case,
    [image, half]: [&Image; 2],
    (lowest, values): (usize, &[T]),
    peers: &dyn Peers,
) -> Painted {
    let grid = &grid_of(case, image);
    let negates = is_negated(grid, [image, half]);
    let (raster, values) =
        (&Raster::new(grid, image), without_solids(case, half, (lowest, values)));
    if is_gray(half) {
        return Painted::new(schlieren::shades(raster, case, half, (lowest, &values)), None);
    }
    let (values, range) = (unmarked(half, &values), half.range.or(fixed_range(&case.grid(), half)));
    let own = range.is_none().then(|| cropped_extremes(grid, [image, half], (lowest, &values)));
    let scale =
        Scale::fit(range, half.log, peers.share(&own.flatten()).into_iter().flatten().flatten());
    let colors = palette(half.colors, half.field);
    let pixels = |sign: f64| {
        let level = |value: f64| usize::from((255.0 * scale.position(sign * value)).round() as u8);
        let color = |value: f64| if value.is_nan() { SOLID } else { colors[level(value)] };
        raster.paint((lowest, &values), color).into_flattened()
    };
    let negated = if negates { pixels(-1.0) } else { Vec::new() };
    Painted { pixels: pixels(1.0), negated, scale: Some(scale) }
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
        Field::VolumeFraction(_) | Field::Surface if !image.log => Some([0.0, 1.0]),
        _ => None,
    }
}

/// The lowest and the highest of the fluid's values that one half of an image shows.
pub(crate) fn shown_extremes(case: &Case, halves: [&Image; 2], values: &[f64]) -> Option<[f64; 2]> {
    let values = unmarked(halves[1], &without_solids(case, halves[1], (0, values)));
    cropped_extremes(&grid_of(case, halves[0]), halves, (0, &values))
}

fn cropped_extremes(
    grid: &Grid,
    [image, half]: [&Image; 2],
    (lowest, values): (usize, &[f64]),
) -> Option<[f64; 2]> {
    let [columns, rows] = raster::cropped(grid, image);
    let within = (lowest..)
        .zip(values.chunks(grid.axes[0].cells))
        .filter(move |(row, _)| rows.contains(row));
    let shown = within.flat_map(move |(_, cells)| &cells[columns.clone()]).copied();
    match is_negated(grid, [image, half]) {
        true => extremes(half.log, shown.flat_map(|value| [value, -value])),
        false => extremes(half.log, shown),
    }
}

/// The time in one unit and with one number of decimals for the whole run.
fn time_label(case: &Case, time: f64) -> String {
    let longest = case.start_time().abs().max(case.end_time().abs());
    let (unit, prefix) = text::prefix(longest);
    let decimals = (3.0 - ((case.end_time() - case.start_time()) / unit).log10().floor())
        .clamp(0.0, 12.0) as usize;
    format!("t = {:.decimals$} {prefix}s", time / unit).replace('-', "−")
}
