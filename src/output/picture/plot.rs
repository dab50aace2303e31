//! Line plots, alone or as panels of one picture.

use super::Picture;
use super::axes::{Axis, GRID};
use super::canvas::{Area, BLACK, Canvas, Color, WHITE, text_width};
use super::scale::Scale;
use crate::error::Result;
use image::imageops;
use std::path::Path;

/// Plots are drawn this many times larger and then shrunk, which smooths their lines.
const OVERSAMPLE: i32 = 2;
const COLORS: [Color; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [120, 80, 40],
    [120, 120, 120],
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Line,
    /// A thin black line, for what the others should match.
    Exact,
    /// A line with a dot at each point.
    Marked,
    Dots,
}

pub(crate) struct Curve {
    pub name: String,
    pub points: Vec<(f64, f64)>,
    pub style: Style,
}

impl Curve {
    pub fn line(name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Curve {
        Curve { name: name.into(), points: points.into_iter().collect(), style: Style::Line }
    }

    pub fn styled(self, style: Style) -> Curve {
        Curve { style, ..self }
    }
}

#[derive(Default)]
pub(crate) struct Plot {
    pub title: String,
    /// Shown at the top right.
    pub note: String,
    /// These three are for x and y.
    pub labels: [String; 2],
    pub ranges: [Option<[f64; 2]>; 2],
    pub log: [bool; 2],
    pub curves: Vec<Curve>,
}

pub(crate) fn write(path: &Path, plots: &[Plot]) -> Result<()> {
    draw(plots).save(path)
}

/// One plot, or several in two columns.
pub(super) fn draw(plots: &[Plot]) -> Picture {
    let (columns, [width, height], em) =
        if plots.len() == 1 { (1, [960, 600], 30) } else { (2, [640, 420], 17) };
    let rows = plots.len().div_ceil(columns) as i32;
    let mut sheet = Canvas::new(width * columns as i32, height * rows, em);
    for (index, plot) in plots.iter().enumerate() {
        let mut canvas = Canvas::new(width * OVERSAMPLE, height * OVERSAMPLE, em * OVERSAMPLE);
        plot.draw(&mut canvas);
        let panel = imageops::thumbnail(&canvas.pixels, width as u32, height as u32);
        let [left, top] = [(index % columns) as i32 * width, (index / columns) as i32 * height];
        imageops::replace(&mut sheet.pixels, &panel, left.into(), top.into());
    }
    Picture { pixels: sheet.pixels.into(), layout: None }
}

impl Plot {
    pub(super) fn scales(&self) -> [Scale; 2] {
        let points = || self.curves.iter().flat_map(|curve| &curve.points);
        let x = Scale::fit(self.ranges[0], self.log[0], points().map(|point| point.0));
        let shown = points().filter(|point| (x.range[0]..=x.range[1]).contains(&point.0));
        let y = Scale::fit(self.ranges[1], self.log[1], shown.map(|point| point.1));
        let padded = Scale { range: [y.value(-0.05), y.value(1.05)], ..y };
        [x, if self.ranges[1].is_some() { y } else { padded }]
    }

    fn draw(&self, canvas: &mut Canvas) {
        let ([x, y], em) = (self.scales(), canvas.em);
        let (full_width, full_height) =
            (canvas.pixels.width() as i32, canvas.pixels.height() as i32);
        let height = full_height - 21 * em / 4;
        let y_axis = Axis::vertical(y, &self.labels[1], height, em);
        let left = y_axis.widest_label(em).max(5 * em / 2) + 9 * em / 4;
        let width = full_width - left - 2 * em;
        let area = [left, 2 * em, width, height];
        canvas.axes(area, [&Axis::horizontal(x, &self.labels[0], [width, 2 * em], em), &y_axis]);

        // The curves get a canvas of their own, which cuts them at the frame. `plotters` would move
        // the points beyond it onto the frame, and so change the slopes of the lines to them.
        let [column, row, columns, rows] = area.map(|pixels| pixels as u32);
        let pixels = imageops::crop_imm(&canvas.pixels, column, row, columns, rows).to_image();
        let mut inside = Canvas { pixels, em };
        let pixel = |&(at, value): &(f64, f64)| {
            let [across, up] =
                [x.position(at), y.position(value)].map(|position| position.clamp(-2.0, 3.0));
            [
                (across * f64::from(width)).round() as i32,
                ((1.0 - up) * f64::from(height)).round() as i32,
            ]
        };

        // A curve has a gap where it has no value, as within a body.
        let pieces = self.colored().flat_map(|(curve, color)| {
            curve.points.split(|point| point.1.is_nan()).map(move |piece| (curve, piece, color))
        });
        for (curve, piece, color) in pieces {
            let mut pixels: Vec<_> = piece.iter().map(pixel).collect();
            pixels.dedup();
            let radius = if curve.style == Style::Exact { 1 } else { 2 };
            if curve.style != Style::Dots {
                pixels.windows(2).for_each(|pair| inside.line(pair[0], pair[1], radius, color));
            }
            if matches!(curve.style, Style::Marked | Style::Dots) || pixels.len() == 1 {
                pixels.iter().for_each(|&pixel| inside.dot(pixel, em / 5, color));
            }
        }
        self.draw_legend(&mut inside);

        imageops::replace(&mut canvas.pixels, &inside.pixels, area[0].into(), area[1].into());
        canvas.outline(area);
        canvas.heading(&self.title, &self.note, area);
    }

    fn colored(&self) -> impl Iterator<Item = (&Curve, Color)> {
        let colors = COLORS.into_iter().cycle();
        self.curves
            .iter()
            .zip(colors)
            .map(|(curve, color)| (curve, if curve.style == Style::Exact { BLACK } else { color }))
    }

    /// Puts the legend where it hides the least of the curves.
    fn draw_legend(&self, canvas: &mut Canvas) {
        let named: Vec<_> = self.colored().filter(|(curve, _)| !curve.name.is_empty()).collect();
        let (em, row) = (canvas.em, canvas.em * 6 / 5);
        let Some(widest) = named.iter().map(|(curve, _)| text_width(&curve.name, em)).max() else {
            return;
        };
        let (width, height) = (widest + 5 * em / 2, named.len() as i32 * row);
        let [right, bottom] = [
            canvas.pixels.width() as i32 - width - em / 2,
            canvas.pixels.height() as i32 - height - em / 2,
        ];
        let covered_pixels = |&[left, top, width, height]: &Area| {
            let covered = (top..top + height)
                .flat_map(|y| (left..left + width).map(move |x| (x as u32, y as u32)));
            covered
                .filter_map(|(x, y)| canvas.pixels.get_pixel_checked(x, y))
                .filter(|pixel| ![WHITE, GRID].contains(&pixel.0))
                .count()
        };
        let places = [em / 2, bottom, bottom / 2]
            .map(|top| [right, em / 2, right / 2].map(|left| [left, top, width, height]));
        let area = places.into_iter().flatten().min_by_key(covered_pixels).unwrap_or_default();
        canvas.fill(area, WHITE);
        for (index, (curve, color)) in (0..).zip(named) {
            let y = area[1] + index * row + row / 2;
            canvas.line([area[0] + em / 4, y], [area[0] + 3 * em / 2, y], 2, color);
            canvas.text(&curve.name, [area[0] + 2 * em, y], 0.0);
        }
    }
}
