//! One axis of the grid: where its cells lie, and what its ends are.

use super::stretching::Stretching;
use crate::physics::geometry::side::Condition;
use std::ops::Range;
use std::sync::LazyLock;

/// Cells beyond each end that the stencil reaches.
pub(crate) const GHOSTS: usize = 3;

/// How many cells beyond its end the ghost in a slot lies.
pub(crate) fn ghost_depth(slot: usize) -> usize {
    if slot < GHOSTS { GHOSTS - slot } else { slot + 1 - GHOSTS }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Boundary {
    Outflow,
    Periodic,
    Wall,
    NoSlip,
    Fixed,
}

/// A sponge layer extends to this many times the domain's longest side.
const FAR: f64 = 1000.0;

/// The edges of a sponge layer's cells, in widths of the visible cell at the side. They widen slowly at first, so
/// that little is reflected. Checkpoints hold these cells, so the rule must never change.
static SPONGE_EDGES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let (mut edges, mut width) = (vec![0.0], 1.0);
    for k in 1..400 {
        width *= (1.0 + 0.01 * k as f64).min(1.5);
        edges.push(edges[k - 1] + width);
    }
    edges
});

/// Where a position's state comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    /// A cell or, from the number of cells up, the stored ghost in that slot.
    pub index: usize,
    /// Whether the velocity along the axis is reversed.
    pub mirrored: bool,
    /// Whether the velocity across it is.
    pub no_slip: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    /// Of the visible cells.
    pub range: [f64; 2],
    /// With those of the sponge layers.
    pub cells: usize,
    /// The cells of the sponge layer at each end.
    pub sponge: [usize; 2],
    pub ends: [Boundary; 2],
    /// What a fixed end takes from the state that it is given, unless that is all of it.
    pub conditions: [Option<Condition>; 2],
    /// Of the visible cells, unless they are all equal.
    pub stretching: Option<Stretching>,
}

impl Axis {
    /// An axis that a grid lacks. It is one metre long, so that totals are per metre of it.
    pub const FLAT: Axis = Axis::new([-0.5, 0.5], 1, [Boundary::Outflow; 2]);

    pub const fn new(range: [f64; 2], cells: usize, ends: [Boundary; 2]) -> Axis {
        Axis { range, cells, sponge: [0; 2], ends, conditions: [None; 2], stretching: None }
    }

    /// With other cells, and no sponge layers yet.
    pub fn stretched(self, stretching: Stretching) -> Axis {
        let cells = stretching.cells();
        Axis { cells, stretching: (cells > stretching.fine_cells).then_some(stretching), ..self }
    }

    /// Adds a sponge layer beyond one end of a domain whose longest side is `longest`.
    pub fn open(&mut self, end: usize, longest: f64) {
        let length = FAR * longest / (self.last_stretch(end) * self.spacing());
        self.sponge[end] = SPONGE_EDGES.partition_point(|&edge| edge < length);
        self.cells += self.sponge[end];
    }

    pub fn visible(&self) -> Range<usize> {
        self.sponge[0]..self.cells - self.sponge[1]
    }

    pub fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Whether a coordinate lies within the visible cells. One on a side may be typed in another way than the side.
    pub fn holds(&self, coordinate: f64) -> bool {
        let margin = 1e-12 * self.length();
        (self.range[0] - margin..=self.range[1] + margin).contains(&coordinate)
    }

    /// The width of the finest cells, Δx.
    pub fn spacing(&self) -> f64 {
        match &self.stretching {
            Some(stretching) => stretching.spacing(),
            None => self.length() / self.visible().len() as f64,
        }
    }

    /// Where the cells have that width.
    pub fn fine(&self) -> [f64; 2] {
        self.stretching.map_or(self.range, |stretching| stretching.fine)
    }

    /// The lower edge of a visible cell or a ghost, counted from the first visible one.
    fn visible_edge_offset(&self, cell: isize) -> f64 {
        match &self.stretching {
            Some(stretching) => stretching.edge_offset(cell),
            None => cell as f64 - 0.5 * self.visible().len() as f64,
        }
    }

    /// That of the visible cell at one end.
    fn last_stretch(&self, end: usize) -> f64 {
        let cell = (end * (self.visible().len() - 1)) as isize;
        self.visible_edge_offset(cell + 1) - self.visible_edge_offset(cell)
    }

    /// A cell's lower edge, in Δx from the middle of the fine part.
    fn edge_offset(&self, position: isize) -> f64 {
        let (from_start, count) =
            (position - self.sponge[0] as isize, self.visible().len() as isize);
        let sponge = |end, cells: isize| SPONGE_EDGES[cells as usize] * self.last_stretch(end);
        match from_start {
            ..0 if self.sponge[0] > 0 => self.visible_edge_offset(0) - sponge(0, -from_start),
            _ if from_start > count && self.sponge[1] > 0 => {
                // In this order a uniform grid's sums round as its checkpoints need.
                let whole = self.visible_edge_offset(count) - self.visible_edge_offset(0);
                (whole + sponge(1, from_start - count)) + self.visible_edge_offset(0)
            }
            _ => self.visible_edge_offset(from_start),
        }
    }

    /// Measured from the middle, so that a domain symmetric about zero is so to the last bit.
    fn coordinate(&self, offset: f64) -> f64 {
        0.5 * (self.fine()[0] + self.fine()[1]) + offset * self.spacing()
    }

    /// A cell's width, in Δx.
    pub fn stretch(&self, position: isize) -> f64 {
        self.edge_offset(position + 1) - self.edge_offset(position)
    }

    pub fn width(&self, position: isize) -> f64 {
        self.stretch(position) * self.spacing()
    }

    /// The stretch of the visible cell that holds a coordinate, or of the nearest.
    pub fn stretch_at(&self, coordinate: f64) -> f64 {
        self.stretching.map_or(1.0, |_| self.stretch(self.cell_at(coordinate) as isize))
    }

    /// The width of the narrowest visible cell within a `distance` of a coordinate.
    pub fn narrowest_within(&self, coordinate: f64, distance: f64) -> f64 {
        let nearest = self.coordinate(0.0).max(coordinate - distance).min(coordinate + distance);
        self.stretch_at(nearest) * self.spacing()
    }

    /// The width of the widest visible cell.
    pub fn widest(&self) -> f64 {
        self.last_stretch(0).max(self.last_stretch(1)) * self.spacing()
    }

    /// A cell's lower edge.
    pub fn edge(&self, position: isize) -> f64 {
        self.coordinate(self.edge_offset(position))
    }

    pub fn edges(&self) -> Vec<f64> {
        (0..=self.cells as isize).map(|i| self.edge(i)).collect()
    }

    pub fn centre(&self, position: isize) -> f64 {
        self.coordinate(0.5 * (self.edge_offset(position) + self.edge_offset(position + 1)))
    }

    pub fn centres(&self) -> Vec<f64> {
        (0..self.cells as isize).map(|i| self.centre(i)).collect()
    }

    /// The visible cell that holds a coordinate, or the nearest.
    pub fn cell_at(&self, coordinate: f64) -> usize {
        let from_start = match &self.stretching {
            Some(stretching) => stretching.cells_to(coordinate),
            None => (coordinate - self.range[0]) / self.spacing(),
        };
        self.sponge[0] + (from_start as usize).min(self.visible().len() - 1)
    }

    /// The position of a ghost slot: the first three lie before the cells, the rest after.
    pub fn ghost_position(&self, slot: usize) -> isize {
        slot as isize - GHOSTS as isize + if slot < GHOSTS { 0 } else { self.cells as isize }
    }

    /// Applies the boundaries to a position at most [`GHOSTS`] outside the cells.
    pub fn source(&self, mut position: isize) -> Source {
        let cells = self.cells as isize;
        let (mut mirrored, mut no_slip) = (false, false);
        // On an axis of one or two cells, a wall's image may lie beyond the other end.
        while !(0..cells).contains(&position) {
            let after = position >= cells;
            position = match self.ends[usize::from(after)] {
                Boundary::Outflow => position.clamp(0, cells - 1),
                Boundary::Periodic => position.rem_euclid(cells),
                wall @ (Boundary::Wall | Boundary::NoSlip) => {
                    (mirrored, no_slip) = (!mirrored, no_slip ^ (wall == Boundary::NoSlip));
                    -1 - position + if after { 2 * cells } else { 0 }
                }
                Boundary::Fixed => {
                    let slot = position + GHOSTS as isize - if after { cells } else { 0 };
                    return Source { index: self.cells + slot as usize, mirrored, no_slip };
                }
            };
        }
        Source { index: position as usize, mirrored, no_slip }
    }

    /// The cell whose state is at a position, or for a fixed end the nearest.
    pub fn nearest(&self, position: isize) -> usize {
        match self.source(position).index {
            index if index < self.cells => index,
            index => (index - self.cells) / GHOSTS * (self.cells - 1),
        }
    }

    /// The cells on either side of one, for a gradient: a fixed end counts as an outflow.
    pub fn neighbours(&self, cell: usize) -> [usize; 2] {
        [-1, 1].map(|offset| self.nearest(cell as isize + offset))
    }
}
