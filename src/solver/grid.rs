//! The grid and its boundaries. It is uniform, but for the sponge layers beyond open sides.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::LazyLock;

/// Cells beyond each end that the stencil reaches.
pub(crate) const GHOSTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Boundary {
    Outflow,
    Periodic,
    Wall,
    NoSlip,
    Fixed,
}

/// What the last axis is the radius of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Geometry {
    Planar,
    /// In 2D, x runs along the axis.
    Cylindrical,
    Spherical,
}

/// A sponge layer extends to this many times the domain's longest side.
const FAR: f64 = 1000.0;

/// The edges of a sponge layer's cells, in visible cells from the side. They widen slowly at first, so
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
}

impl Axis {
    /// The y axis of a 1D grid: one metre, so that totals are per unit area.
    pub const FLAT: Axis = Axis::new([-0.5, 0.5], 1, [Boundary::Outflow; 2]);

    pub const fn new(range: [f64; 2], cells: usize, ends: [Boundary; 2]) -> Axis {
        Axis { range, cells, sponge: [0; 2], ends }
    }

    /// Adds a sponge layer beyond one end of a domain whose longest side is `longest`.
    pub fn open(&mut self, end: usize, longest: f64) {
        let length = FAR * longest / self.spacing();
        self.sponge[end] = SPONGE_EDGES.partition_point(|&edge| edge < length);
        self.cells += self.sponge[end];
    }

    pub fn visible(&self) -> Range<usize> {
        self.sponge[0]..self.cells - self.sponge[1]
    }

    pub fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Of the visible cells.
    pub fn spacing(&self) -> f64 {
        self.length() / self.visible().len() as f64
    }

    /// A cell's lower edge, in visible cells from the middle of the domain.
    fn edge_offset(&self, position: isize) -> f64 {
        let (from_start, count) =
            (position - self.sponge[0] as isize, self.visible().len() as isize);
        let offset = match from_start {
            ..0 if self.sponge[0] > 0 => -SPONGE_EDGES[from_start.unsigned_abs()],
            _ if from_start > count && self.sponge[1] > 0 => {
                count as f64 + SPONGE_EDGES[(from_start - count) as usize]
            }
            _ => from_start as f64,
        };
        offset - 0.5 * count as f64
    }

    /// A cell's width, in visible cells.
    pub fn stretch(&self, position: isize) -> f64 {
        self.edge_offset(position + 1) - self.edge_offset(position)
    }

    /// Measured from the middle, so that a domain symmetric about zero is so to the last bit.
    pub fn centre(&self, position: isize) -> f64 {
        let offset = 0.5 * (self.edge_offset(position) + self.edge_offset(position + 1));
        0.5 * (self.range[0] + self.range[1]) + offset * self.spacing()
    }

    pub fn centres(&self) -> Vec<f64> {
        (0..self.cells as isize).map(|i| self.centre(i)).collect()
    }

    /// The visible cell that holds a coordinate, or the nearest.
    pub fn cell_at(&self, coordinate: f64) -> usize {
        let from_start = ((coordinate - self.range[0]) / self.spacing()) as usize;
        self.sponge[0] + from_start.min(self.visible().len() - 1)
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub axes: [Axis; 2],
    pub dimensions: usize,
    pub geometry: Geometry,
}

impl Grid {
    /// The grid that outputs show.
    pub fn visible(&self) -> Grid {
        let axes = self.axes.map(|axis| Axis::new(axis.range, axis.visible().len(), axis.ends));
        Grid { axes, ..*self }
    }

    pub fn has_sponge_layer(&self) -> bool {
        self.axes.iter().any(|axis| axis.sponge != [0; 2])
    }

    pub fn shows(&self, indices: [usize; 2]) -> bool {
        (0..2).all(|axis| self.axes[axis].visible().contains(&indices[axis]))
    }

    /// The number here of a cell of the [visible](Grid::visible) grid.
    pub fn cell_of_visible(&self, visible: usize) -> usize {
        let ([x, y], columns) = (&self.axes, self.axes[0].visible().len());
        (visible / columns + y.sponge[0]) * x.cells + visible % columns + x.sponge[0]
    }

    /// The rows of the visible grid that are among some rows here.
    pub fn visible_rows(&self, rows: &Range<usize>) -> Range<usize> {
        let visible = self.axes[1].visible();
        let shown = |row: usize| row.clamp(visible.start, visible.end) - visible.start;
        shown(rows.start)..shown(rows.end)
    }

    /// The axis that is a radius, if one is.
    pub fn radial(&self) -> Option<usize> {
        (self.geometry != Geometry::Planar).then_some(self.dimensions - 1)
    }

    /// In how many directions a surface of one radius curves.
    pub fn rings(&self) -> f64 {
        match self.geometry {
            Geometry::Planar => 0.0,
            Geometry::Cylindrical => 1.0,
            Geometry::Spherical => 2.0,
        }
    }

    /// 1/Δx and 1/Δy; in 1D the second is 0.
    pub fn per_spacing(&self) -> [f64; 2] {
        [[1.0, 0.0], [0.0, 1.0]].map(|unit| self.rate(unit))
    }

    pub fn is_axisymmetric(&self) -> bool {
        self.radial() == Some(1)
    }

    /// The area of a surface across an axis, for each metre of the other.
    pub fn area_at(&self, axis: usize, coordinate: f64) -> f64 {
        match self.geometry {
            _ if self.radial() != Some(axis) => 1.0,
            Geometry::Spherical => 2.0 * TAU * coordinate * coordinate,
            _ => TAU * coordinate.abs(),
        }
    }

    /// The areas of a cell's lower and upper faces across an axis, and its volume, each for a metre
    /// of the other axis.
    pub fn section(&self, axis: usize, position: isize) -> ([f64; 2], f64) {
        let own = &self.axes[axis];
        let (centre, width) = (own.centre(position), own.stretch(position) * own.spacing());
        let [lower, middle, upper] =
            [-0.5, 0.0, 0.5].map(|share| self.area_at(axis, centre + share * width));
        // Simpson's rule is exact for a sphere.
        ([lower, upper], (lower + 4.0 * middle + upper) / 6.0 * width)
    }

    pub fn shape(&self) -> [usize; 2] {
        self.axes.map(|axis| axis.cells)
    }

    pub fn cells(&self) -> usize {
        self.axes[0].cells * self.axes[1].cells
    }

    pub fn spacing(&self) -> [f64; 2] {
        self.axes.map(|axis| axis.spacing())
    }

    pub fn widest_spacing(&self) -> f64 {
        self.spacing()[..self.dimensions].iter().copied().fold(0.0, f64::max)
    }

    /// The column and row of a cell. Cells are numbered along x first.
    pub fn indices(&self, cell: usize) -> [usize; 2] {
        [cell % self.axes[0].cells, cell / self.axes[0].cells]
    }

    pub fn cell_at(&self, [x, y]: [f64; 2]) -> usize {
        self.axes[1].cell_at(y) * self.axes[0].cells + self.axes[0].cell_at(x)
    }

    pub fn centre(&self, [i, j]: [isize; 2]) -> [f64; 2] {
        [self.axes[0].centre(i), self.axes[1].centre(j)]
    }

    /// The paper's τx + τy: the CFL number of a step of one second at these wave speeds.
    pub fn rate(&self, speeds: [f64; 2]) -> f64 {
        (0..self.dimensions).map(|axis| speeds[axis] / self.axes[axis].spacing()).sum()
    }

    /// What a message adds to its size: the geometry, and the sponge layers.
    pub fn remarks(&self) -> String {
        let geometry = match self.geometry {
            Geometry::Planar => "",
            Geometry::Cylindrical if self.dimensions == 2 => "; axisymmetric",
            Geometry::Cylindrical => "; cylindrical",
            Geometry::Spherical => "; spherical",
        };
        match self.cells() - self.visible().cells() {
            0 => geometry.into(),
            more => format!("{geometry}; {more} more are in sponge layers"),
        }
    }

    /// A position for a message.
    pub fn describe(&self, [x, y]: [f64; 2]) -> String {
        let [x, y] = [x, y].map(|value| crate::text::number(value, 6));
        if self.dimensions == 1 { format!("x = {x} m") } else { format!("x = {x} m, y = {y} m") }
    }
}

impl std::fmt::Display for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [nx, ny] = self.visible().shape();
        if self.dimensions == 1 { write!(f, "{nx}") } else { write!(f, "{nx}×{ny}") }
    }
}
