//! Pictures whose fields a device has turned into bytes.

use super::raster::{Raster, cropped};
use super::scale::Scale;
use super::{Painted, assemble, figure, fixed_range, is_gray, schlieren};
use crate::case::Case;
use crate::case::plan::Image;
use crate::field::Field;
use crate::snapshot::Moment;
use crate::solver::layer::{Layer, Shaded, Shading};
use image::DynamicImage;

/// One for each half of each of a case's images. A 1D case has none, since it draws profiles.
pub(crate) fn layers(case: &Case) -> Vec<Layer> {
    let grid = &case.grid();
    let layer = |image: &Image, half: &Image| Layer {
        field: half.field,
        crop: cropped(grid, image),
        shading: match is_gray(half) {
            true => Shading::Table {
                shades: schlieren::table(case, half),
                gain: schlieren::gain(case, half) as f32,
            },
            false => {
                Shading::Scale { range: half.range.or(fixed_range(grid, half)), log: half.log }
            }
        },
    };
    let images = case.plan().content.images.iter().filter(|_| grid.dimensions == 2);
    images.flat_map(|image| image.halves().map(move |half| layer(image, half))).collect()
}

/// Draws an image from the next one or two of those layers.
pub(crate) fn from_layers(
    case: &Case,
    image: &Image,
    moment: Moment,
    layers: &mut impl Iterator<Item = Shaded>,
) -> DynamicImage {
    let (problem, grid) = (case.problem(), &case.grid());
    let raster = Raster::new(grid, image);
    let mut paint = |half: &Image| {
        let Shaded { mut bytes, extremes } = layers.next().expect("a layer for each half");
        if is_gray(half) {
            problem.blank_solids(0, &mut bytes, schlieren::SOLID);
            return Painted { pixels: raster.paint((0, &bytes), |shade| shade), scale: None };
        }
        let mut levels = Vec::from_iter(bytes.into_iter().map(Some));
        if half.field != Field::Solid {
            problem.blank_solids(0, &mut levels, None);
        }
        let scale = Scale::fit(
            half.range.or(fixed_range(grid, half)),
            half.log,
            extremes.into_iter().flatten(),
        );
        Painted { pixels: figure::colorize_levels(&raster, half, &levels), scale: Some(scale) }
    };
    assemble(case, image, moment, (paint(image), image.below.as_deref().map(paint)))
}
