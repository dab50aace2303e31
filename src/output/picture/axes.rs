//! Axes with their ticks, labels and grid lines, drawn by `plotters`.

use super::canvas::{Area, BLACK, Canvas, Color, rgb, text_style, text_width};
use super::scale::Scale;
use super::ticks::Ticks;
use plotters::chart::ChartBuilder;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::prelude::IntoDrawingArea;
use plotters::style::Color as _;
use std::ops::Range;

pub(super) const GRID: Color = [232, 232, 232];

/// A scale with the ticks that have room on it.
pub(super) struct Axis {
    scale: Scale,
    /// Whether its values fall to the right, or upwards.
    is_reversed: bool,
    ticks: Ticks,
}

impl Axis {
    /// `margin` is the room that a label has beyond either end.
    pub fn horizontal(scale: Scale, title: &str, [width, margin]: [i32; 2], em: i32) -> Axis {
        let mut axis = Axis::new(scale, title, (width / (3 * em)).clamp(2, 10));
        axis.ticks.labelled.retain(|(tick, label)| {
            let room = (1.0 - scale.position(*tick)) * f64::from(width) + f64::from(margin);
            f64::from(text_width(label, em) / 2) <= room
        });
        let gap = f64::from(axis.widest_label(em) + em / 2) / f64::from(width);
        axis.thinned(gap)
    }

    pub fn vertical(scale: Scale, title: &str, height: i32, em: i32) -> Axis {
        let gap = f64::from(em) / f64::from(height);
        Axis::new(scale, title, (2 * height / (3 * em)).clamp(2, 8)).thinned(gap)
    }

    fn new(scale: Scale, title: &str, most: i32) -> Axis {
        Axis { scale, is_reversed: false, ticks: Ticks::new(scale, title, most as usize) }
    }

    pub fn reversed(self, is_reversed: bool) -> Axis {
        Axis { is_reversed, ..self }
    }

    /// Drops the ticks within `gap` of the one before, whose labels `plotters` would overprint.
    fn thinned(mut self, gap: f64) -> Axis {
        let position = |tick: &(f64, String)| self.scale.position(tick.0);
        self.ticks.labelled.dedup_by(|next, kept| position(next) - position(kept) < gap);
        self
    }

    pub fn widest_label(&self, em: i32) -> i32 {
        self.ticks.labelled.iter().map(|(_, label)| text_width(label, em)).max().unwrap_or(0)
    }

    fn label(&self, tick: f64) -> String {
        let found = self.ticks.labelled.iter().find(|(value, _)| *value == tick);
        found.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

impl Ranged for &Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (low, high): (i32, i32)) -> i32 {
        let (from, to) = if self.is_reversed { (high, low) } else { (low, high) };
        from + (self.scale.position(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.labelled.iter().map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.scale.range[0]..self.scale.range[1]
    }
}

impl Canvas {
    /// Axes left of an area and below it, and grid lines within it.
    pub fn axes(&mut self, area: Area, axes: [&Axis; 2]) {
        self.chart(area, axes, [area[0] - self.em / 3, 0, 11 * self.em / 4]);
    }

    /// An axis right of an area, which takes `width` pixels with its title.
    pub fn right_axis(&mut self, area: Area, axis: &Axis, width: i32) {
        self.chart(area, [axis; 2], [0, width, 0]);
    }

    /// The last argument has the room for labels left of the area, right of it and below it.
    fn chart(&mut self, area: Area, [x, y]: [&Axis; 2], [before, after, below]: [i32; 3]) {
        let ([left, top, width, height], em, stroke) = (area, self.em, self.stroke() as u32);
        let drawn = self.draw(|backend| {
            let whole = (before + width + after, height + below);
            let root = backend.into_drawing_area().shrink((left - before, top), whole);
            ChartBuilder::on(&root)
                .y_label_area_size(before)
                .right_y_label_area_size(after)
                .x_label_area_size(below)
                .build_cartesian_2d(x, y)?
                .configure_mesh()
                .bold_line_style(rgb(GRID).stroke_width(2))
                .light_line_style(rgb(GRID))
                .axis_style(rgb(BLACK).stroke_width(stroke))
                .set_all_tick_mark_size(em / 3)
                .label_style(text_style(em))
                // Its text sits a little high with this font.
                .y_label_offset(em / 5)
                .x_label_formatter(&|&tick| x.label(tick))
                .y_label_formatter(&|&tick| y.label(tick))
                .x_desc(&x.ticks.title)
                .y_desc(&y.ticks.title)
                .draw()
        });
        drawn.expect("drawing in memory cannot fail");
    }
}
