//! Puts a 2D picture together from its painted halves.

use super::canvas::Color;
use super::colors::{SOLID, palette};
use super::figure::{self, Bar, Span};
use super::layout::{Content, Layout, Legend, Map, Shades};
use super::outline::Outline;
use super::raster::Raster;
use super::{Painted, Picture, grid_of, is_gray, schlieren, time_label};
use crate::case::Case;
use crate::case::plan::{Colors, Image};
use crate::field::Field;
use crate::snapshot::Moment;
use crate::solver::grid::AXIS_NAMES;
use image::{DynamicImage, ImageBuffer, Pixel, RgbImage, imageops};

/// From all rows of each of the image's halves and, for an outline, the [`liquid_bytes`](super::liquid_bytes).
pub(crate) fn assemble(
    case: &Case,
    image: &Image,
    moment: Moment,
    mut halves: Vec<Painted>,
    liquid: &[u8],
) -> Picture {
    let (raster, time) =
        (&Raster::new(&grid_of(case, image), image), time_label(case, moment.time));
    let shift = if image.view.axes()[0] == 0 { moment.frame_position } else { 0.0 };
    let window = [raster.window[0].map(|x| x + shift), raster.window[1]];
    let names = image.view.axes().map(|axis| AXIS_NAMES[axis]);
    let each = || halves.iter().zip(image.halves());
    let legends = each().map(|(painted, half)| legend(case, half, painted)).collect();
    let sides = match image.upwards() {
        (0, false) if image.below.is_some() => ["left: ", "right: "],
        (0, true) if image.below.is_some() => ["right: ", "left: "],
        _ => [""; 2],
    };
    let mut bars = Vec::from_iter(each().zip(sides).map(|((painted, half), side)| {
        let caption = format!("{side}{}", half.field.caption(case.fluids()));
        painted.scale.filter(|_| half.field != Field::Surface).map(|scale| Bar {
            scale,
            colors: palette(half.colors, half.field),
            caption,
        })
    }));
    if image.upwards() == (1, true) {
        bars.reverse();
    }

    let (pixels, area, hidden): (DynamicImage, _, _) = match &bars[..] {
        [None] if !image.outline && is_gray(image) => {
            let mut shades = halves.remove(0).pixels;
            if !raster.is_plain() {
                shades = raster.whole(|_| &shades, schlieren::SOLID);
            }
            let (pixels, area, hidden) = schlieren::labelled(
                buffer(raster, shades),
                (&time, raster.em()),
                imageops::grayscale,
            );
            (pixels.into(), area, hidden)
        }
        [None] => {
            let field = in_color(case, image, raster, halves, liquid);
            let (pixels, area, hidden) =
                schlieren::labelled(field, (&time, raster.em()), RgbImage::clone);
            (pixels.into(), area, hidden)
        }
        _ => {
            let size =
                2.0 * window.as_flattened().iter().fold(0.0, |most, end| end.abs().max(most));
            let spans = raster.axes().map(|(axis, is_reversed)| Span {
                name: names[axis].into(),
                unit: "m",
                ends: window[axis],
                is_reversed,
                size,
            });
            let field = in_color(case, image, raster, halves, liquid);
            let (pixels, area) = figure::draw(&field, spans, &bars, [case.title(), &time]);
            (pixels.into(), area, None)
        }
    };
    let names = (names != AXIS_NAMES[..2]).then_some(names);
    let content = Content::Map(Map { area, hidden, names, window, axes: raster.axes() });
    Picture { pixels, layout: Some(Layout { time: moment.time, legends, content }) }
}

fn buffer<P: Pixel<Subpixel = u8>>(raster: &Raster, bytes: Vec<u8>) -> ImageBuffer<P, Vec<u8>> {
    let [width, height] = raster.size().map(|pixels| pixels as u32);
    ImageBuffer::from_raw(width, height, bytes).expect("a pixel for each row and column")
}

fn in_color(
    case: &Case,
    image: &Image,
    raster: &Raster,
    mut halves: Vec<Painted>,
    liquid: &[u8],
) -> RgbImage {
    let outline = if image.outline {
        Outline::new((case, &grid_of(case, image)), raster, liquid)
    } else {
        Outline::default()
    };
    for (painted, half) in halves.iter_mut().zip(image.halves()) {
        let is_gray = painted.scale.is_none();
        if is_gray {
            painted.pixels = painted.pixels.iter().flat_map(|&shade| [shade; 3]).collect();
        }
        for pixels in
            [&mut painted.pixels, &mut painted.negated].into_iter().filter(|it| !it.is_empty())
        {
            outline.draw(pixels.as_chunks_mut().0, is_gray || half.colors == Some(Colors::Gray));
        }
    }
    if raster.is_plain() {
        return buffer(raster, halves.remove(0).pixels);
    }
    let grid = &grid_of(case, image);
    let parts = [false, true].map(|along_x| {
        [false, true].map(|along_y| -> &[Color] {
            let below = image.below.as_deref().filter(|_| along_y);
            let (painted, field) =
                (&halves[usize::from(below.is_some())], below.unwrap_or(image).field);
            let is_negated = (along_x && image.negates(grid, field, 0))
                != (along_y && image.negates(grid, field, 1));
            if is_negated { &painted.negated } else { &painted.pixels }.as_chunks().0
        })
    });
    let pixels = raster.whole(|[x, y]| parts[usize::from(x)][usize::from(y)], SOLID);
    buffer(raster, pixels.into_flattened())
}

fn legend(case: &Case, half: &Image, painted: &Painted) -> Legend {
    let scale = painted.scale.unwrap_or_else(|| schlieren::scale(case, half));
    let shades = match painted.scale {
        Some(_) => {
            let colors = palette(half.colors, half.field);
            Shades::Colors(String::from_iter(
                colors.map(|[r, g, b]| format!("{r:02x}{g:02x}{b:02x}")),
            ))
        }
        None => schlieren::legend(case, half),
    };
    let (label, unit) = (half.field.label(case.fluids()), half.field.unit());
    Legend { label, unit, range: scale.range, log: scale.log, shades: Some(shades) }
}
