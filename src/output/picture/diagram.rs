//! An x–t diagram: a field along a line, against time.

use super::Picture;
use super::canvas::{BLACK, Canvas, WHITE};
use super::colors::{SOLID, palette};
use super::figure::{self, Bar, Span};
use super::scale::Scale;
use crate::case::Case;
use crate::case::plan::{Image, Line};
use image::{Rgb, RgbImage};

const SIZE: [u32; 2] = [1140, 900];

/// For each of so many pixels from the first place to the last, the nearest of the rising `places`.
fn nearest(places: &[f64], pixels: u32) -> Vec<usize> {
    let (first, last) = (places[0], places[places.len() - 1]);
    let borders = Vec::from_iter(places.array_windows().map(|[a, b]| a.midpoint(*b)));
    let at = |pixel: u32| first + (f64::from(pixel) + 0.5) / f64::from(pixels) * (last - first);
    (0..pixels).map(|pixel| borders.partition_point(|&border| border < at(pixel))).collect()
}

/// `values` has a row for each of at least two `times`. Each of the `surfaces`, a time and a distance, gets a dot.
pub(crate) fn draw(
    case: &Case,
    (line, image): (&Line, &Image),
    (times, values): (&[f64], &[f64]),
    surfaces: &[(f64, f64)],
) -> Picture {
    let scale = Scale::fit(image.range, image.log, values.iter().copied());
    let caption = image.field.caption(case.fluids());
    let bar = Bar { scale, colors: palette(image.colors, image.field), caption };
    let [points, rows] = [nearest(&line.distances, SIZE[0]), nearest(times, SIZE[1])];
    let pixels = RgbImage::from_fn(SIZE[0], SIZE[1], |column, row| {
        let row = rows[(SIZE[1] - 1 - row) as usize];
        let value = values[row * line.distances.len() + points[column as usize]];
        Rgb(if value.is_nan() { SOLID } else { bar.color(scale.position(value)) })
    });

    let (length, [start, end]) = (line.segment.length(), [times[0], times[times.len() - 1]]);
    let mut field = Canvas { pixels, em: 0 };
    for (radius, color) in [(4, BLACK), (2, WHITE)] {
        for (time, distance) in surfaces {
            let shares = [distance / length, (end - time) / (end - start)];
            field.dot([0, 1].map(|i| (shares[i] * f64::from(SIZE[i])) as i32), radius, color);
        }
    }
    let span = |name: &str, unit, ends: [f64; 2]| Span {
        name: name.into(),
        unit,
        ends,
        is_reversed: false,
        size: ends[0].abs().max(ends[1].abs()),
    };
    let spans = [span("distance", "m", [0.0, length]), span("t", "s", [start, end])];
    let (pixels, _) = figure::draw(&field.pixels, spans, &[Some(bar)], [&line.name, ""]);
    Picture { pixels: pixels.into(), layout: None }
}
