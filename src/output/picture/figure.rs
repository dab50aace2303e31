//! A colour picture of a field, with axes and a colour bar.

use super::canvas::{Canvas, text_width, vertical_ticks};
use super::colors::palette;
use super::raster::Raster;
use super::scale::Scale;
use crate::case::plan::Image;
use crate::text;
use image::{RgbImage, imageops};

pub(super) fn draw(
    raster: &Raster,
    scale: &Scale,
    image: &Image,
    values: &[f64],
    [title, time, caption]: [&str; 3],
) -> RgbImage {
    let colors = palette(image.colors, image.field);
    let color = |position: f64| colors[(255.0 * position).round() as u8 as usize];

    let ([width, height], em) = (raster.size(), raster.em());
    let bar_height = height.max(12 * em);
    let (left, top) = (5 * em, 2 * em);
    let bar = [left + width.max(10 * em) + em, top, em, bar_height];
    // Wide enough for usual labels, so that the frames of a run have one size.
    let widest = vertical_ticks(scale, bar_height, em)
        .iter()
        .map(|(_, text)| text_width(text, em))
        .fold(4 * em, i32::max);
    let mut canvas = Canvas::new(bar[0] + widest + 4 * em, top + bar_height + 3 * em + em / 4, em);

    let pixels = raster.paint(values, |value| color(scale.position(value)));
    let field = RgbImage::from_raw(width as u32, height as u32, pixels.into_flattened())
        .expect("a pixel for each row and column");
    imageops::replace(&mut canvas.pixels, &field, left.into(), top.into());
    let area = [left, top, width, height];
    let (unit, prefix) = text::prefix(
        2.0 * raster.window.as_flattened().iter().fold(0.0, |most, end| end.abs().max(most)),
    );
    let [x, y] = raster.window.map(|ends| Scale { range: ends.map(|end| end / unit), log: false });
    canvas.outline(area);
    canvas.side_axis(area, -1, &y, &format!("y ({prefix}m)"), em);
    canvas.bottom_axis(area, &x, &format!("x ({prefix}m)"));
    canvas.heading(title, time, [left, top, bar[0] + widest + em - left, height]);

    for row in 0..bar_height {
        canvas.fill(
            [bar[0], top + row, em, 1],
            color(1.0 - f64::from(row) / f64::from(bar_height - 1)),
        );
    }
    canvas.outline(bar);
    canvas.side_axis(bar, 1, scale, caption, bar[0] + widest + 11 * em / 4);
    canvas.pixels
}
