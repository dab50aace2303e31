//! Which cell each pixel shows: y up, square pixels, and the domain's true aspect.

use crate::case::plan::Image;
use crate::solver::grid::Grid;

/// Small grids are enlarged by a whole factor until the longer side has this many pixels.
const LEAST_PIXELS: f64 = 900.0;
const MOST_PIXELS: f64 = 8192.0;
/// For the whole of a stretched grid, whose fine cells would make every picture the largest.
const MOST_PIXELS_UNCROPPED: f64 = 2048.0;

pub(super) struct Raster {
    /// The part of x and y that is shown, cut at cell edges.
    pub window: [[f64; 2]; 2],
    /// The grid's column under each column of pixels.
    pub columns: Vec<usize>,
    /// The grid's row under each row of pixels, from the top.
    pub rows: Vec<usize>,
    /// The cells in a row of the grid.
    width: usize,
    is_stretched: bool,
    /// If a mirror image lies below, the rows of pixels between the two.
    gap: Option<usize>,
}

/// The columns and rows that a crop touches.
pub(super) fn cropped(grid: &Grid, Image { crop, .. }: &Image) -> [std::ops::Range<usize>; 2] {
    [0, 1].map(|i| {
        let (axis, inset) = (&grid.axes[i], 1e-6 * grid.axes[i].spacing());
        let [low, high] = crop[i].unwrap_or(axis.range);
        let first = axis.cell_at(low + inset);
        first..axis.cell_at(high - inset).max(first) + 1
    })
}

impl Raster {
    pub fn new(grid: &Grid, image: &Image) -> Raster {
        let (cells, mirrored) = (cropped(grid, image), image.is_mirrored(grid));
        // The ends of the cells shown, their length, and the narrowest of them.
        let shown = [0, 1].map(|i| {
            let (axis, ends) = (&grid.axes[i], [cells[i].start, cells[i].end]);
            if axis.stretching.is_none() {
                let ends = ends.map(|edge| axis.range[0] + edge as f64 * axis.spacing());
                return (ends, cells[i].len() as f64 * axis.spacing(), axis.spacing());
            }
            let [low, high] = ends.map(|edge| axis.edge(edge as isize));
            ([low, high], high - low, axis.narrowest_within(low.midpoint(high), 0.5 * (high - low)))
        });
        let (mut window, lengths) = (shown.map(|along| along.0), shown.map(|along| along.1));
        let inner = window[1][0];
        if mirrored {
            window[1][0] = -window[1][1];
        }
        let height = if mirrored { 2.0 * (inner + lengths[1]) } else { lengths[1] };
        let (finest, longest) = (shown[0].2.min(shown[1].2), lengths[0].max(height));
        let is_whole = grid.is_stretched() && image.crop == [None; 2];
        let most = if is_whole { MOST_PIXELS_UNCROPPED } else { MOST_PIXELS };
        let pixel = (finest / (LEAST_PIXELS * finest / longest).ceil()).max(longest / most);
        let [columns, rows] = [0, 1].map(|i| {
            let pixels = ((lengths[i] / pixel).round() as usize).max(1);
            let coordinate = |at| shown[i].0[0] + (at as f64 + 0.5) / pixels as f64 * lengths[i];
            Vec::from_iter((0..pixels).map(|at| match grid.axes[i].stretching {
                Some(_) => grid.axes[i].cell_at(coordinate(at)),
                None => cells[i].start + (2 * at + 1) * cells[i].len() / (2 * pixels),
            }))
        });
        Raster {
            window,
            gap: mirrored.then(|| (2.0 * inner / pixel).round() as usize),
            columns,
            rows: rows.into_iter().rev().collect(),
            width: grid.axes[0].cells,
            is_stretched: grid.axes[0].stretching.is_some(),
        }
    }

    pub fn size(&self) -> [i32; 2] {
        let rows = self.gap.map_or(self.rows.len(), |gap| 2 * self.rows.len() + gap);
        [self.columns.len() as i32, rows as i32]
    }

    /// All its pixels, from the painted upper half and, if it differs, the lower.
    pub fn whole<P: Copy>(&self, mut upper: Vec<P>, lower: Option<Vec<P>>, blank: P) -> Vec<P> {
        let (Some(gap), width) = (self.gap, self.columns.len()) else { return upper };
        let lower = lower.unwrap_or_else(|| upper.clone());
        upper.resize(upper.len() + gap * width, blank);
        lower.chunks(width).rev().for_each(|row| upper.extend_from_slice(row));
        upper
    }

    /// A height of text that stays legible when the picture is scaled to a slide.
    pub fn em(&self) -> i32 {
        (self.size()[0].max(self.size()[1]) / 42).max(18)
    }

    /// The pixels, row by row from the top, that show the grid's rows with `values`, from the `lowest`
    /// up. Each cell's `pixel` is computed once.
    pub fn paint<T: Copy, P: Copy>(
        &self,
        (lowest, values): (usize, &[T]),
        pixel: impl Fn(T) -> P,
    ) -> Vec<P> {
        let before = |end: usize| self.rows.partition_point(|&row| row >= end);
        let rows = &self.rows[before(lowest + values.len() / self.width)..before(lowest)];
        let (first, last) = (self.columns[0], self.columns[self.columns.len() - 1]);
        let (mut pixels, mut line) =
            (Vec::with_capacity(rows.len() * self.columns.len()), Vec::new());
        for repeats in rows.chunk_by(usize::eq) {
            line.clear();
            let row = &values[(repeats[0] - lowest) * self.width..];
            line.extend(row[first..=last].iter().map(|&value| pixel(value)));
            let start = pixels.len();
            // The usual sizes need no look-up.
            match (self.columns.len() / line.len(), self.columns.len() % line.len()) {
                (1, 0) if !self.is_stretched => pixels.extend_from_slice(&line),
                (2, 0) if !self.is_stretched => {
                    pixels.extend(line.iter().flat_map(|&pixel| [pixel; 2]))
                }
                _ => pixels.extend(self.columns.iter().map(|column| line[column - first])),
            }
            for _ in 1..repeats.len() {
                pixels.extend_from_within(start..start + self.columns.len());
            }
        }
        pixels
    }
}
