//! The liquid's surface, drawn over a field.

use super::canvas::{BLACK, Color, WHITE};
use super::raster::Raster;
use crate::case::Case;
use crate::contour::polylines;
use crate::solver::grid::Grid;

const RED: Color = [225, 25, 35];
/// The picture's longer side, in widths of the line.
const WIDTHS: f64 = 330.0;

/// Each cell's volume fraction from 0 to 255, as a device gives it.
pub(crate) fn liquid_bytes(fractions: &[f64]) -> Vec<u8> {
    fractions.iter().map(|fraction| (255.0 * fraction).round() as u8).collect()
}

/// The pixels of one half that lie on the line, and those on it or beside it.
#[derive(Default)]
pub(super) struct Outline {
    line: Vec<usize>,
    rim: Vec<usize>,
}

impl Outline {
    pub fn new((case, grid): (&Case, &Grid), raster: &Raster, liquid: &[u8]) -> Outline {
        let mut cells = Vec::from_iter(liquid.iter().copied().map(Some));
        case.problem().blank_solids(0, &mut cells, None);
        let fraction = |byte: Option<u8>| byte.map_or(f64::NAN, |byte| f64::from(byte) / 255.0);
        let radius = (0.5 * f64::from(raster.size()[0].max(raster.size()[1])) / WIDTHS).max(1.0);
        let mut outline = Outline::default();
        for polyline in polylines(grid, &cells, fraction) {
            for ends in polyline.array_windows::<2>() {
                let ends = ends.map(|point| raster.pixel_at(point));
                outline.line.extend(near(raster, ends, radius));
                outline.rim.extend(near(raster, ends, 1.8 * radius));
            }
        }
        outline
    }

    /// It is red on gray. A colour map has dark and light parts, so there it is white with a dark rim.
    pub fn draw(&self, pixels: &mut [Color], on_gray: bool) {
        self.rim.iter().filter(|_| !on_gray).for_each(|&at| pixels[at] = BLACK);
        self.line.iter().for_each(|&at| pixels[at] = if on_gray { RED } else { WHITE });
    }
}

/// The pixels of one half whose centres are within a `radius` of a straight piece.
fn near(raster: &Raster, [a, b]: [[f64; 2]; 2], radius: f64) -> impl Iterator<Item = usize> {
    let size = [raster.columns.len(), raster.rows.len()];
    let [columns, rows] = [0, 1].map(|i| {
        let [low, high] = [a[i].min(b[i]) - radius, a[i].max(b[i]) + radius + 1.0];
        low as usize..(high as usize).min(size[i])
    });
    let is_near = move |&(column, row): &(usize, usize)| {
        let [x, y] = [column as f64 + 0.5 - a[0], row as f64 + 0.5 - a[1]];
        let [dx, dy] = [b[0] - a[0], b[1] - a[1]];
        let share = ((x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        (x - share * dx).powi(2) + (y - share * dy).powi(2) <= radius * radius
    };
    let all = rows.flat_map(move |row| columns.clone().map(move |column| (column, row)));
    all.filter(is_near).map(move |(column, row)| row * size[0] + column)
}
