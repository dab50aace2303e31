//! Which cell each pixel shows: square pixels, the domain's true aspect, mirror images and turns.

use crate::case::plan::Image;
use crate::solver::grid::Grid;

/// Small grids are enlarged by a whole factor until the longer side has this many pixels.
const LEAST_PIXELS: f64 = 900.0;
const MOST_PIXELS: f64 = 8192.0;
/// For the whole of a stretched grid, whose fine cells would make every picture the largest.
const MOST_PIXELS_UNCROPPED: f64 = 2048.0;

pub(super) struct Raster {
    /// The part of x and y that is shown, cut at cell edges.
    own_window: [[f64; 2]; 2],
    /// The same with the mirror images.
    pub window: [[f64; 2]; 2],
    /// The grid's column under each column of pixels.
    pub columns: Vec<usize>,
    /// The grid's row under each row of pixels, from the top.
    pub rows: Vec<usize>,
    /// The cells in a row of the grid.
    width: usize,
    is_stretched: bool,
    /// For each axis, the end beyond which a mirror image lies.
    mirrored: [Option<usize>; 2],
    /// The rows of pixels between the two halves of a grid that leaves out its axis.
    gap: usize,
    /// The axis that points up, and whether it is reversed.
    up: (usize, bool),
}

/// The columns and rows that a crop touches. Here the `grid` is always that of the image's view.
pub(super) fn cropped(grid: &Grid, image: &Image) -> [std::ops::Range<usize>; 2] {
    let crop = image.own_crop();
    [0, 1].map(|i| {
        let (axis, inset) = (&grid.axes[i], 1e-6 * grid.axes[i].spacing());
        let [low, high] = crop[i].unwrap_or(axis.range);
        let first = axis.cell_at(low + inset);
        first..axis.cell_at(high - inset).max(first) + 1
    })
}

impl Raster {
    pub fn new(grid: &Grid, image: &Image) -> Raster {
        let (cells, mirrored) = (cropped(grid, image), image.mirrored_ends(grid));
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
        let (own_window, lengths) = (shown.map(|along| along.0), shown.map(|along| along.1));
        let inner =
            if grid.is_axisymmetric() && mirrored[1].is_some() { own_window[1][0] } else { 0.0 };
        let (mut window, mut full) = (own_window, lengths);
        for (axis, end) in (0..2).filter_map(|axis| Some((axis, mirrored[axis]?))) {
            let plane = if grid.radial() == Some(axis) { 0.0 } else { window[axis][end] };
            window[axis][end] = 2.0 * plane - window[axis][1 - end];
            full[axis] = 2.0 * (lengths[axis] + [0.0, inner][axis]);
        }
        let (finest, longest) = (shown[0].2.min(shown[1].2), full[0].max(full[1]));
        let is_whole = grid.is_stretched() && image.crop == [None; 3];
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
            own_window,
            window,
            mirrored,
            gap: (2.0 * inner / pixel).round() as usize,
            up: image.upwards(),
            columns,
            rows: rows.into_iter().rev().collect(),
            width: grid.axes[0].cells,
            is_stretched: grid.axes[0].stretching.is_some(),
        }
    }

    /// From left to right, and from the bottom up: the axis, and whether it is reversed.
    pub fn axes(&self) -> [(usize, bool); 2] {
        let (axis, is_reversed) = self.up;
        [(1 - axis, is_reversed == (axis == 1)), self.up]
    }

    /// The pixels along x and y.
    fn extent(&self) -> [usize; 2] {
        let halves = self.mirrored.map(|end| 1 + usize::from(end.is_some()));
        [halves[0] * self.columns.len(), halves[1] * self.rows.len() + self.gap]
    }

    /// The width and the height.
    pub fn size(&self) -> [i32; 2] {
        self.axes().map(|(axis, _)| self.extent()[axis] as i32)
    }

    /// Where a point lies among the pixels that [`Raster::paint`] gives, from the left and the top.
    pub fn pixel_at(&self, point: [f64; 2]) -> [f64; 2] {
        let share = |i: usize| {
            (point[i] - self.own_window[i][0]) / (self.own_window[i][1] - self.own_window[i][0])
        };
        [share(0) * self.columns.len() as f64, (1.0 - share(1)) * self.rows.len() as f64]
    }

    /// Whether the painted pixels are all of it, as they are.
    pub fn is_plain(&self) -> bool {
        self.mirrored == [None; 2] && self.up == (1, false)
    }

    /// All its pixels. `painted` gives those of the part that is mirrored or not along x and y.
    pub fn whole<'a, P: Copy + 'a>(
        &self,
        painted: impl Fn([bool; 2]) -> &'a [P],
        blank: P,
    ) -> Vec<P> {
        let parts = |axis: usize| match self.mirrored[axis] {
            None => &[false][..],
            Some(0) => &[true, false],
            Some(_) => &[false, true],
        };
        let ([width, height], count) = (self.extent(), self.rows.len());
        let mut pixels = Vec::with_capacity(width * height);
        for &along_y in parts(1).iter().rev() {
            pixels.resize(pixels.len() + usize::from(along_y) * self.gap * width, blank);
            for row in (0..count).map(|row| if along_y { count - 1 - row } else { row }) {
                for &along_x in parts(0) {
                    let (start, length) = (pixels.len(), self.columns.len());
                    pixels
                        .extend_from_slice(&painted([along_x, along_y])[row * length..][..length]);
                    if along_x {
                        pixels[start..].reverse();
                    }
                }
            }
        }
        if self.up.0 == 0 {
            let column = |i: usize| pixels[i..].iter().step_by(width).copied();
            pixels = (0..width).rev().flat_map(column).collect();
        }
        if self.up.1 {
            pixels.reverse();
        }
        pixels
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
