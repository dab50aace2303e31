//! A spatial index, so that a shape costs only the cells near it.

use super::extent::Extent;
use super::location::Location;
use crate::case::syntax::interval::Interval;
use crate::solver::grid::{self, Axis, GHOSTS, Grid, Indices, number_in};
use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

/// Along an axis, in 1D, 2D and 3D. It bounds the index's size on any grid.
const MOST_BINS: [usize; 3] = [1 << 14, 1 << 7, 1 << 5];
/// In cells.
const NARROWEST_BIN: usize = 4;
const ALL_TIMES: Interval = Interval::new(f64::MIN, f64::MAX);

/// For each bin of cells, the extents that may cover a point of it, or fail there. The outermost bins
/// hold the ghost cells, and are valid at all times; the others are at the start.
#[derive(Debug)]
pub(crate) struct ShapeIndex {
    /// An axis that the grid lacks has one bin, and no ghosts.
    edges: [Vec<f64>; 3],
    counts: Indices,
    /// Along x first. Neighbours often share one list.
    bins: Vec<Arc<[u16]>>,
    all: Arc<[u16]>,
}

impl ShapeIndex {
    pub fn new<'a>(grid: &Grid, extents: impl Iterator<Item = &'a Extent>) -> ShapeIndex {
        let extents: Vec<_> = extents.collect();
        let edges: [_; 3] = from_fn(|axis| match axis < grid.dimensions {
            true => bin_edges(&grid.axes[axis], MOST_BINS[grid.dimensions - 1]),
            false => grid.axes[axis].range.to_vec(),
        });
        let counts = edges.each_ref().map(|edges| edges.len() - 1);
        let all: Arc<[u16]> =
            (0..u16::try_from(extents.len()).expect("the reader limits their number")).collect();
        let mut index =
            ShapeIndex { edges, counts, bins: vec![all.clone(); counts.iter().product()], all };
        index.fill(grid, &extents, counts.map(|count| 0..count), &index.all.clone());
        index
    }

    /// Narrows the `outer` list down to a block of bins, and then to its halves.
    fn fill(
        &mut self,
        grid: &Grid,
        extents: &[&Extent],
        block: [Range<usize>; 3],
        outer: &Arc<[u16]>,
    ) {
        let area = from_fn(|axis| {
            Interval::new(self.edges[axis][block[axis].start], self.edges[axis][block[axis].end])
        });
        let has_ghosts = (0..grid.dimensions)
            .any(|axis| block[axis].start == 0 || block[axis].end + 1 == self.edges[axis].len());
        let (mut kept, mut is_decided) = (Vec::new(), true);
        for &index in outer.iter() {
            let cover = extents[usize::from(index)].cover_bounds(
                grid,
                &area,
                has_ghosts.then_some(ALL_TIMES),
            );
            kept.extend((!cover.is(0.0)).then_some(index));
            is_decided &= cover.is(0.0) || cover.low > 0.0;
        }
        let list = if kept.len() == outer.len() { outer.clone() } else { kept.into() };
        let axis = (0..3).rev().max_by_key(|&axis| block[axis].len()).unwrap_or(0);
        if is_decided || block[axis].len() == 1 {
            grid::block(block)
                .for_each(|bin| self.bins[number_in(self.counts, bin)] = list.clone());
            return;
        }
        let middle = block[axis].start.midpoint(block[axis].end);
        for part in [block[axis].start..middle, middle..block[axis].end] {
            let mut half = block.clone();
            half[axis] = part;
            self.fill(grid, extents, half, &list);
        }
    }

    /// In rising order, the indices of the extents that may cover a location. All others are 0 there.
    pub fn near(&self, location: Location) -> impl DoubleEndedIterator<Item = usize> + use<'_> {
        let (counts, axes) = (self.counts, 0..location.grid.dimensions);
        // Below the first bin it wraps around.
        let bin: Indices = from_fn(|axis| {
            self.edges[axis].partition_point(|&edge| edge <= location.point[axis]).wrapping_sub(1)
        });
        let is_inside = (0..3).all(|axis| bin[axis] < counts[axis]);
        let has_ghosts =
            axes.into_iter().any(|axis| bin[axis] == 0 || bin[axis] == counts[axis] - 1);
        let list = match is_inside && (has_ghosts || location.time.is_none()) {
            true => &self.bins[number_in(counts, bin)],
            false => &self.all,
        };
        list.iter().map(|&index| index.into())
    }
}

fn bin_edges(axis: &Axis, most: usize) -> Vec<f64> {
    let (cells, ghosts) = (axis.cells as isize, GHOSTS as isize);
    let inner = (0..cells).step_by(axis.cells.div_ceil(most).max(NARROWEST_BIN));
    let lower_face = |cell| axis.edge(cell);
    [-ghosts].into_iter().chain(inner).chain([cells, cells + ghosts]).map(lower_face).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Case;

    #[test]
    fn a_cell_is_given_every_shape_that_covers_it_and_few_others() {
        check_index(&[]);
        check_index(&[
            "grid.fine={x=[0.3,0.5],y=[0,0.1]}",
            "grid.cells=[40,24]",
            "grid.growth=1.1",
        ]);
    }

    fn check_index(settings: &[&str]) {
        let mut random = fastrand::Rng::with_seed(3);
        let mut text = "grid = { x = [0, 1], y = [0, 0.5], cells = [96, 64] }\ntime.end = 1
            boundary = { left = 'fixed', top = 'open' }"
            .to_string();
        for index in 0..49 {
            let (x, y) = (1.1 * random.f64() - 0.1, 0.6 * random.f64());
            let r = 0.005 + 0.03 * random.f64();
            let shape = match index % 6 {
                _ if index == 0 => String::new(),
                0 => format!("circle = {{ center = [{x}, {y}], radius = {r} }}"),
                1 => format!("box = {{ x = [{x}, '{x} + {r}'], y = [{y}, '{y} + {r}'] }}"),
                2 => format!(
                    "polygon = [[{x}, {y}], ['{x} + 0.1', '{y} + 0.1'], [{x}, '{y} + {r}']]"
                ),
                3 => format!("circle = {{ center = ['{x} - t', {y}], radius = '{r}*(1 + y^2)' }}"),
                4 => format!("where = 'hypot(x - {x}, y - {y}) < {r}'"),
                _ => format!("where = 'x < 0 && abs(y - {y}) < {r} && t > 0.5'"),
            };
            let smooth = if index % 6 < 4 && index > 24 { "smooth = 0.3" } else { "" };
            text += &format!(
                "\n[[region]]\n{shape}\n{smooth}\nfluid = 'air'\npressure = 1e5\ndensity = 1"
            );
        }
        let case = Case::from_toml(&text).unwrap().with(settings).unwrap();
        let (grid, regions) = (&case.problem().grid, &case.0.regions);
        let index = ShapeIndex::new(grid, regions.iter().map(|region| &region.extent));
        let (mut covering, mut listed) = (0, 0);
        for j in 0..grid.shape()[1] as isize {
            for i in -3..grid.shape()[0] as isize {
                let time = (i < 0).then(|| random.f64());
                let location = Location { grid, point: grid.centre([i, j, 0]), time };
                let covers = |&at: &usize| regions[at].extent.cover(location).unwrap() != 0.0;
                let expected: Vec<_> = (0..regions.len()).filter(covers).collect();
                assert_eq!(index.near(location).filter(covers).collect::<Vec<_>>(), expected);
                covering += expected.len();
                listed += index.near(location).count();
            }
        }
        assert!(listed < 2 * covering, "{listed} for {covering}");
    }
}
