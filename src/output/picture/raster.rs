//! Which cell each pixel shows: y up, square pixels, and the domain's true aspect.

use crate::case::plan::Image;
use crate::solver::grid::Grid;

/// Small grids are enlarged by a whole factor until the longer side has this many pixels.
const LEAST_PIXELS: f64 = 900.0;
const MOST_PIXELS: f64 = 8192.0;

pub(super) struct Raster {
    /// The part of x and y that is shown, cut at cell edges.
    pub window: [[f64; 2]; 2],
    /// The grid's column under each column of pixels.
    pub columns: Vec<usize>,
    /// The grid's row under each row of pixels, from the top.
    pub rows: Vec<usize>,
    /// The cells in a row of the grid.
    width: usize,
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
        let (cells, spacing, mirrored) =
            (cropped(grid, image), grid.spacing(), image.is_mirrored(grid));
        let lengths = [0, 1].map(|i| cells[i].len() as f64 * spacing[i]);
        let mut window = [0, 1].map(|i| {
            [cells[i].start, cells[i].end]
                .map(|edge| grid.axes[i].range[0] + edge as f64 * spacing[i])
        });
        let inner = window[1][0];
        if mirrored {
            window[1][0] = -window[1][1];
        }
        let height = if mirrored { 2.0 * (inner + lengths[1]) } else { lengths[1] };
        let (finest, longest) = (spacing[0].min(spacing[1]), lengths[0].max(height));
        let pixel = (finest / (LEAST_PIXELS * finest / longest).ceil()).max(longest / MOST_PIXELS);
        let [columns, rows] = [0, 1].map(|i| {
            let pixels = ((lengths[i] / pixel).round() as usize).max(1);
            (0..pixels)
                .map(|at| cells[i].start + (2 * at + 1) * cells[i].len() / (2 * pixels))
                .collect::<Vec<_>>()
        });
        Raster {
            window,
            gap: mirrored.then(|| (2.0 * inner / pixel).round() as usize),
            columns,
            rows: rows.into_iter().rev().collect(),
            width: grid.axes[0].cells,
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
                (1, 0) => pixels.extend_from_slice(&line),
                (2, 0) => pixels.extend(line.iter().flat_map(|&pixel| [pixel; 2])),
                _ => pixels.extend(self.columns.iter().map(|column| line[column - first])),
            }
            for _ in 1..repeats.len() {
                pixels.extend_from_within(start..start + self.columns.len());
            }
        }
        pixels
    }
}
