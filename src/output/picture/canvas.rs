//! Drawing on pixels: text in an embedded font, rectangles and lines.

use image::{Rgb, RgbImage};
use plotters::prelude::{
    BitMapBackend, DrawingBackend, FontDesc, FontFamily, FontStyle, RGBColor, TextStyle,
};
use std::sync::Once;

pub(super) type Color = [u8; 3];
pub(super) const BLACK: Color = [20, 20, 20];
pub(super) const WHITE: Color = [255, 255, 255];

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

pub(super) fn rgb([r, g, b]: Color) -> RGBColor {
    RGBColor(r, g, b)
}

pub(super) fn text_style(em: i32) -> TextStyle<'static> {
    font(em).color(&rgb(BLACK))
}

pub(super) fn text_width(text: &str, em: i32) -> i32 {
    font(em).box_size(text).map_or(0, |(width, _)| width as i32)
}

// Drawing in memory cannot fail, so the results of `plotters` are dropped.
impl Canvas {
    pub fn new(width: i32, height: i32, em: i32) -> Canvas {
        Canvas { pixels: RgbImage::from_pixel(width as u32, height as u32, Rgb(WHITE)), em }
    }

    pub fn draw<R>(&mut self, draw: impl FnOnce(BitMapBackend) -> R) -> R {
        let size = self.pixels.dimensions();
        draw(BitMapBackend::with_buffer(&mut self.pixels, size))
    }

    /// Text whose middle height is at `y`, with `anchor` of its width left of `x`.
    pub fn text(&mut self, text: &str, [x, y]: [i32; 2], anchor: f64) {
        let at = (x - (anchor * f64::from(text_width(text, self.em))) as i32, y - self.em / 3);
        let style = text_style(self.em);
        let _ = self.draw(|mut backend| backend.draw_text(text, &style, at));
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

    pub fn fill(&mut self, [left, top, width, height]: Area, color: Color) {
        let corner = (left + width, top + height);
        let _ = self.draw(|mut backend| backend.draw_rect((left, top), corner, &rgb(color), true));
    }

    pub fn dot(&mut self, [x, y]: [i32; 2], radius: i32, color: Color) {
        let _ =
            self.draw(|mut backend| backend.draw_circle((x, y), radius as u32, &rgb(color), true));
    }

    /// A line with round ends, as a run of dots. A thick path of `plotters` grows spikes at sharp turns.
    pub fn line(&mut self, from: [i32; 2], to: [i32; 2], radius: i32, color: Color) {
        let length = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()).max(1);
        for i in 0..=length {
            self.dot(
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * i / length),
                radius,
                color,
            );
        }
    }

    pub fn stroke(&self) -> i32 {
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
}
