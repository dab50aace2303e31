//! Pictures whose fields a device has turned into bytes.

use super::colors::{SOLID, palette};
use super::raster::{Raster, cropped};
use super::scale::Scale;
use super::{Painted, Picture, assemble, fixed_range, grid_of, is_gray, is_negated, schlieren};
use crate::case::Case;
use crate::case::plan::Image;
use crate::contour::SURFACE;
use crate::field::Field;
use crate::snapshot::Moment;
use crate::solver::layer::{Layer, Shaded, Shading};
use crate::solver::view::View;

/// One for each half of each of a case's images, and last one for the outline in each view. There are none if the host needs
/// the values themselves: for a 1D profile, or to change their sign in a mirror image.
pub(crate) fn layers(case: &Case) -> Vec<Layer> {
    let grid = &case.grid();
    let layer = |image: &Image, half: &Image| Layer {
        field: half.field,
        view: image.view,
        crop: cropped(&grid_of(case, image), image),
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
    let content = &case.plan().content;
    let halves =
        || content.images.iter().flat_map(|image| image.halves().map(move |half| [image, half]));
    if grid.dimensions == 1 || halves().any(|halves| is_negated(&grid_of(case, halves[0]), halves))
    {
        return Vec::new();
    }
    let liquid = Image::of(SURFACE, grid, case.fluids());
    let liquid =
        Vec::from_iter(content.outlined_views().into_iter().map(|view| liquid.clone().seen(view)));
    halves()
        .chain(liquid.iter().map(|it| [it; 2]))
        .map(|[image, half]| layer(image, half))
        .collect()
}

/// Those layers, as a device has shaded them.
pub(crate) struct Layers<'a> {
    case: &'a Case,
    halves: std::vec::IntoIter<Shaded>,
    liquids: Vec<(View, Shaded)>,
}

impl<'a> Layers<'a> {
    pub fn new(case: &'a Case, mut all: Vec<Shaded>) -> Layers<'a> {
        let views = case.plan().content.outlined_views();
        let liquids = all.split_off(all.len() - views.len());
        Layers { case, halves: all.into_iter(), liquids: views.into_iter().zip(liquids).collect() }
    }

    /// Draws the next of the case's images.
    pub fn draw(&mut self, image: &Image, moment: Moment) -> Picture {
        let (problem, grid) = (self.case.problem(), &self.case.grid());
        let raster = Raster::new(&grid_of(self.case, image), image);
        let paint = |(half, Shaded { mut bytes, extremes }): (&Image, Shaded)| {
            if is_gray(half) {
                problem.blank_solids(0, &mut bytes, schlieren::SOLID);
                return Painted::new(raster.paint((0, &bytes), |shade| shade), None);
            }
            let mut levels = Vec::from_iter(bytes.into_iter().map(Some));
            if half.field != Field::Solid {
                problem.blank_solids(0, &mut levels, None);
            }
            let range = half.range.or(fixed_range(grid, half));
            let scale = Scale::fit(range, half.log, extremes.into_iter().flatten());
            let colors = palette(half.colors, half.field);
            let color = |level: Option<u8>| level.map_or(SOLID, |level| colors[usize::from(level)]);
            Painted::new(raster.paint((0, &levels), color).into_flattened(), Some(scale))
        };
        let halves = image.halves().zip(&mut self.halves).map(paint).collect();
        let liquid = self.liquids.iter().find(|(view, _)| *view == image.view);
        assemble(self.case, image, moment, halves, liquid.map_or(&[], |(_, shaded)| &shaded.bytes))
    }
}
