//! Drawing on pixels: text in an embedded font, lines, and a frame with ticks.

use super::scale::Scale;
use image::{Rgb, RgbImage};
use plotters::prelude::{BitMapBackend, DrawingBackend, FontDesc, FontFamily, FontStyle, RGBColor};
use std::sync::Once;

pub(super) type Ink = [u8; 3];
pub(super) const BLACK: Ink = [20, 20, 20];
pub(super) const WHITE: Ink = [255, 255, 255];

/// The left, top, width and height of a rectangle, in pixels.
pub(super) type Area = [i32; 4];

pub(super) struct Canvas {
    pub pixels: RgbImage,
    /// The height of a line of text in pixels; margins and ticks follow it.
    pub em: i32,
}

fn font(em: i32) -> FontDesc<'static> {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        let registered = plotters::style::register_font(
            "sans-serif",
            FontStyle::Normal,
            dejavu::sans::regular(),
        );
        assert!(registered.is_ok(), "the embedded font is valid");
    });
    FontDesc::new(FontFamily::SansSerif, em.into(), FontStyle::Normal)
}

pub(super) fn text_width(text: &str, em: i32) -> i32 {
    font(em).box_size(text).map_or(0, |(width, _)| width as i32)
}

impl Canvas {
    pub fn new(width: i32, height: i32, em: i32) -> Canvas {
        Canvas { pixels: RgbImage::from_pixel(width as u32, height as u32, Rgb(WHITE)), em }
    }

    /// Drawing in memory cannot fail, so the back end's results are dropped.
    fn draw<R>(&mut self, draw: impl FnOnce(&mut BitMapBackend) -> R) {
        let size = self.pixels.dimensions();
        draw(&mut BitMapBackend::with_buffer(&mut self.pixels, size));
    }

    /// Text whose middle height is at `y`, with `anchor` of its width left of `x`.
    pub fn text(&mut self, text: &str, [x, y]: [i32; 2], anchor: f64) {
        let at = (x - (anchor * f64::from(text_width(text, self.em))) as i32, y - self.em / 3);
        let style = font(self.em).color(&RGBColor(BLACK[0], BLACK[1], BLACK[2]));
        self.draw(|backend| backend.draw_text(text, &style, at));
    }

    /// Text that reads upwards, centred on a point.
    pub fn upright_text(&mut self, text: &str, [x, y]: [i32; 2]) {
        let mut strip = Canvas::new(text_width(text, self.em) + self.em, self.em * 3 / 2, self.em);
        strip.text(text, [self.em / 2, self.em * 3 / 4], 0.0);
        let turned = image::imageops::rotate270(&strip.pixels);
        let [left, top] = [x - turned.width() as i32 / 2, y - turned.height() as i32 / 2];
        image::imageops::replace(&mut self.pixels, &turned, left.into(), top.into());
    }

    /// A title at the left and a note at the right, above an area. A long title is cut.
    pub fn heading(&mut self, title: &str, note: &str, [left, top, width, _]: Area) {
        let room = width - text_width(note, self.em) - self.em;
        let cut = |length: usize| {
            title
                .chars()
                .take(length)
                .chain(title.chars().nth(length).map(|_| '…'))
                .collect::<String>()
        };
        let shown = (0..=title.chars().count().min(200))
            .rev()
            .map(cut)
            .find(|text| text_width(text, self.em) <= room);
        self.text(&shown.unwrap_or_default(), [left, top - self.em], 0.0);
        self.text(note, [left + width, top - self.em], 1.0);
    }

    pub fn fill(&mut self, [left, top, width, height]: Area, [r, g, b]: Ink) {
        let corner = (left + width, top + height);
        self.draw(|backend| backend.draw_rect((left, top), corner, &RGBColor(r, g, b), true));
    }

    pub fn dot(&mut self, [x, y]: [i32; 2], radius: i32, [r, g, b]: Ink) {
        self.draw(|backend| backend.draw_circle((x, y), radius as u32, &RGBColor(r, g, b), true));
    }

    /// A line with round ends, as a run of dots.
    pub fn line(&mut self, from: [i32; 2], to: [i32; 2], radius: i32, ink: Ink) {
        let length = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()).max(1);
        for i in 0..=length {
            self.dot(
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * i / length),
                radius,
                ink,
            );
        }
    }

    fn stroke(&self) -> i32 {
        (self.em / 18).max(1)
    }

    pub fn outline(&mut self, [left, top, width, height]: Area) {
        let s = self.stroke();
        for side in [
            [left - s, top - s, width + 2 * s, s],
            [left - s, top + height, width + 2 * s, s],
            [left - s, top, s, height],
            [left + width, top, s, height],
        ] {
            self.fill(side, BLACK);
        }
    }

    /// Ticks and a label below an area.
    pub fn bottom_axis(&mut self, [left, top, width, height]: Area, scale: &Scale, label: &str) {
        let (em, bottom) = (self.em, top + height);
        for (position, text) in horizontal_ticks(scale, width, em) {
            let x = left + (position * f64::from(width)) as i32;
            self.fill([x, bottom, self.stroke(), em / 3], BLACK);
            let rightmost = self.pixels.width() as i32 - text_width(&text, em) / 2 - 2;
            self.text(&text, [x.min(rightmost), bottom + em], 0.5);
        }
        self.text(label, [left + width / 2, bottom + em * 9 / 4], 0.5);
    }

    /// Ticks left of an area (`side` = −1) or right of it (+1), with a label at the column `label_x`.
    pub fn side_axis(
        &mut self,
        [left, top, width, height]: Area,
        side: i32,
        scale: &Scale,
        label: &str,
        label_x: i32,
    ) {
        let (em, edge) = (self.em, if side < 0 { left } else { left + width });
        self.upright_text(label, [label_x, top + height / 2]);
        for (position, text) in vertical_ticks(scale, height, em) {
            let y = top + height - (position * f64::from(height)) as i32;
            self.fill([edge + side.min(0) * (em / 3), y, em / 3, self.stroke()], BLACK);
            self.text(&text, [edge + side * (em / 2), y], f64::from(side < 0));
        }
    }
}

pub(super) fn horizontal_ticks(scale: &Scale, width: i32, em: i32) -> Vec<(f64, String)> {
    let ticks = scale.ticks((width / (4 * em)).clamp(2, 10) as usize);
    let widest = ticks.iter().map(|(_, text)| text_width(text, em)).max().unwrap_or(0);
    thinned(ticks, f64::from(widest + em / 2) / f64::from(width))
}

pub(super) fn vertical_ticks(scale: &Scale, height: i32, em: i32) -> Vec<(f64, String)> {
    thinned(
        scale.ticks((height / (2 * em)).clamp(2, 8) as usize),
        f64::from(em) / f64::from(height),
    )
}

/// Drops ticks whose labels would overprint the one before.
fn thinned(mut ticks: Vec<(f64, String)>, room: f64) -> Vec<(f64, String)> {
    ticks.dedup_by(|next, kept| next.0 - kept.0 < room);
    ticks
}
