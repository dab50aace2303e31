//! A colour picture of a field, with axes and a colour bar.

use super::axes::Axis;
use super::canvas::{Canvas, Color};
use super::colors::palette;
use super::raster::Raster;
use super::scale::Scale;
use crate::case::plan::Image;
use crate::text;
use image::{RgbImage, imageops};

const SOLID: Color = [150; 3];

/// A field as it is drawn above the axis or, turned over, below it.
pub(super) struct Half {
    pixels: Vec<Color>,
    bar: Option<Bar>,
}

struct Bar {
    scale: Scale,
    colors: [Color; 256],
    caption: String,
}

impl Bar {
    fn new(scale: Scale, image: &Image, caption: String) -> Bar {
        Bar { scale, colors: palette(image.colors, image.field), caption }
    }

    fn color(&self, position: f64) -> Color {
        self.colors[(255.0 * position).round() as u8 as usize]
    }
}

impl Half {
    /// With the pixels that [`colorize`] gives.
    pub fn colored(pixels: Vec<u8>, scale: Scale, image: &Image, caption: String) -> Half {
        Half { pixels: pixels.as_chunks().0.to_vec(), bar: Some(Bar::new(scale, image, caption)) }
    }

    pub fn gray(shades: Vec<u8>) -> Half {
        Half { pixels: shades.into_iter().map(|shade| [shade; 3]).collect(), bar: None }
    }
}

/// The pixels of one half, three bytes each. NaN is a body.
pub(super) fn colorize(
    raster: &Raster,
    scale: Scale,
    image: &Image,
    values: (usize, &[f64]),
) -> Vec<u8> {
    let bar = Bar::new(scale, image, String::new());
    let color = |value: f64| if value.is_nan() { SOLID } else { bar.color(scale.position(value)) };
    raster.paint(values, color).into_flattened()
}

/// The same from each cell's place among the 256 colours. `None` is a body.
pub(super) fn colorize_levels(raster: &Raster, image: &Image, levels: &[Option<u8>]) -> Vec<u8> {
    let colors = palette(image.colors, image.field);
    raster
        .paint((0, levels), |level| level.map_or(SOLID, |level| colors[usize::from(level)]))
        .into_flattened()
}

pub(super) fn draw(
    raster: &Raster,
    upper: Half,
    lower: Option<Half>,
    [title, time]: [&str; 2],
) -> RgbImage {
    let (below, lower_bar) = lower.map(|half| (half.pixels, half.bar)).unzip();
    let bars: Vec<_> = [upper.bar].into_iter().chain(lower_bar).collect();
    let ([width, height], em, count) = (raster.size(), raster.em(), bars.len() as i32);
    let (left, top, room) = (5 * em, 2 * em, height.max(12 * em * count));
    let (bar_left, bar_height) = (left + width.max(10 * em) + em, (room + em) / count - em);
    // Wide enough for usual labels, so that the frames of a run have one size.
    let axis_of = |bar: &Bar| Axis::vertical(bar.scale, &bar.caption, bar_height, em);
    let widest =
        bars.iter().flatten().map(|bar| axis_of(bar).widest_label(em)).fold(4 * em, i32::max);
    let mut canvas = Canvas::new(bar_left + widest + 4 * em, top + room + 3 * em + em / 4, em);

    let area = [left, top, width, height];
    let (unit, prefix) = text::prefix(
        2.0 * raster.window.as_flattened().iter().fold(0.0, |most, end| end.abs().max(most)),
    );
    let [x, y] = raster.window.map(|ends| Scale { range: ends.map(|end| end / unit), log: false });
    let x = Axis::horizontal(x, &format!("x ({prefix}m)"), [width, 8 * em], em);
    // The field then covers the grid lines.
    canvas.axes(area, [&x, &Axis::vertical(y, &format!("y ({prefix}m)"), height, em)]);
    let pixels = raster.whole(upper.pixels, below, SOLID);
    let field = RgbImage::from_raw(width as u32, height as u32, pixels.into_flattened())
        .expect("a pixel for each row and column");
    imageops::replace(&mut canvas.pixels, &field, left.into(), top.into());
    canvas.outline(area);
    canvas.heading(title, time, [left, top, bar_left + widest + em - left, height]);

    for (index, bar) in (0..).zip(&bars).filter_map(|(index, bar)| Some((index, bar.as_ref()?))) {
        let area = [bar_left, top + index * (bar_height + em), em, bar_height];
        canvas.right_axis(area, &axis_of(bar), widest + 2 * em);
        for row in 0..bar_height {
            let color = bar.color(1.0 - f64::from(row) / f64::from(bar_height - 1));
            canvas.fill([bar_left, area[1] + row, em, 1], color);
        }
        canvas.outline(area);
    }
    canvas.pixels
}
