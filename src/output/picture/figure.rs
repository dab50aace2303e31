//! Pixels in a frame, with axes, colour bars and a heading.

use super::axes::Axis;
use super::canvas::{Area, Canvas, Color, text_width};
use super::scale::Scale;
use crate::text;
use image::{RgbImage, imageops};

/// The field's width in lines of text. The whole figure is then about 30 wide, so that in a column of 85 mm its
/// letters have 7 points.
const EMS_ACROSS: i32 = 19;

pub(super) struct Bar {
    pub scale: Scale,
    pub colors: [Color; 256],
    pub caption: String,
}

impl Bar {
    pub fn color(&self, position: f64) -> Color {
        self.colors[(255.0 * position).round() as u8 as usize]
    }
}

/// What runs along one side of the field.
pub(super) struct Span {
    pub name: String,
    /// Without a prefix.
    pub unit: &'static str,
    pub ends: [f64; 2],
    pub is_reversed: bool,
    /// The prefix is chosen for a value of this size.
    pub size: f64,
}

impl Span {
    fn scale_and_title(&self) -> (Scale, String) {
        let (unit, prefix) = text::prefix(self.size);
        let scale = Scale { range: self.ends.map(|end| end / unit), log: false };
        (scale, format!("{} ({prefix}{})", self.name, self.unit))
    }
}

/// The `bars` stand one above the other. Also returns where the field lies.
pub(super) fn draw(
    field: &RgbImage,
    [across, up]: [Span; 2],
    bars: &[Option<Bar>],
    [title, note]: [&str; 2],
) -> (RgbImage, Area) {
    let (width, height, count) = (field.width() as i32, field.height() as i32, bars.len() as i32);
    let em = (width.max(2 * height / 3) / EMS_ACROSS).max(18);
    // A run's frames have one size, though a caption may gain a factor.
    let captions = bars.iter().flatten().map(|bar| text_width(&bar.caption, em) + 3 * em / 2);
    let room = height.max(count * captions.fold(6 * em, i32::max));
    let bar_height = (room + em) / count - em;
    let (for_labels, beside_bar) = (3 * em, 5 * em);
    let ((x, x_title), (y, y_title)) = (across.scale_and_title(), up.scale_and_title());
    let y = Axis::vertical(y, &y_title, height, em).reversed(up.is_reversed);
    let (left, top) = (y.widest_label(em).max(2 * em) + 9 * em / 4, 2 * em);
    // A bar that reaches below the field leaves room for the last label there.
    let bar_left = left + width.max(6 * em) + if room > height { 2 * em } else { em };
    let full_width = bar_left + em + beside_bar + 2 * em / 3;
    let field_top = top + (room - height) / 2;
    let mut canvas =
        Canvas::new(full_width, (top + room + em).max(field_top + height + 3 * em), em);

    let area = [left, field_top, width, height];
    let x = Axis::horizontal(x, &x_title, [width, 4 * em], em).reversed(across.is_reversed);
    // The field then covers the grid lines.
    canvas.axes(area, [&x, &y]);
    imageops::replace(&mut canvas.pixels, field, left.into(), field_top.into());
    canvas.outline(area);
    canvas.heading(title, note, [em / 3, top, full_width - 2 * em / 3, height]);

    for (index, bar) in (0..).zip(bars).filter_map(|(index, bar)| Some((index, bar.as_ref()?))) {
        let area = [bar_left, top + index * (bar_height + em), em, bar_height];
        let axis = Axis::vertical(bar.scale, &bar.caption, bar_height, em);
        // The many digits of a nearly uniform field are set smaller.
        canvas.em = em * for_labels / axis.widest_label(em).max(for_labels);
        canvas.right_axis(area, &axis, beside_bar);
        canvas.em = em;
        for row in 0..bar_height {
            let color = bar.color(1.0 - f64::from(row) / f64::from(bar_height - 1));
            canvas.fill([bar_left, area[1] + row, em, 1], color);
        }
        canvas.outline(area);
    }
    (canvas.pixels, area)
}
