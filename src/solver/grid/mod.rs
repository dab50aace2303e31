//! The grid: its axes and a geometry.
//!
//! A *line* is the cells that share their y and z. A *row* is those that share their place along the last axis:
//! a line in 1D and 2D, and a plane in 3D. States, slabs and subdomains are made of whole rows.

mod axis;
mod stretching;

pub(crate) use axis::{Axis, Boundary, GHOSTS, Source, ghost_depth};
pub(crate) use stretching::Stretching;

use crate::physics::pair::{AXES, components};
use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;

pub(crate) const AXIS_NAMES: [&str; AXES] = ["x", "y", "z"];

pub(crate) const SIDES: [[&str; 2]; AXES] =
    [["left", "right"], ["bottom", "top"], ["back", "front"]];

/// The place of a cell along each axis.
pub(crate) type Indices = [usize; AXES];

/// The two other axes, in order.
pub(crate) fn axes_across(axis: usize) -> [usize; 2] {
    [[1, 2], [0, 2], [0, 1]][axis]
}

/// The indices of a cell in a block of some `shape`. Cells are numbered along x first, and along z last.
pub(crate) fn indices_in([nx, ny, _]: Indices, cell: usize) -> Indices {
    [cell % nx, cell / nx % ny, cell / nx / ny]
}

pub(crate) fn number_in([nx, ny, _]: Indices, [i, j, k]: Indices) -> usize {
    (k * ny + j) * nx + i
}

/// All indices within some ranges, in the order of their cells.
pub(crate) fn block(
    [x, y, z]: [Range<usize>; AXES],
) -> impl ExactSizeIterator<Item = Indices> + Clone {
    let shape = [x.len(), y.len(), z.len()];
    (0..shape.iter().product()).map(move |cell| {
        let [i, j, k] = indices_in(shape, cell);
        [x.start + i, y.start + j, z.start + k]
    })
}

pub(crate) fn distance(a: [f64; AXES], b: [f64; AXES]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

/// A cell of each line along an axis within some ranges. Its index along that axis is 0.
pub(crate) fn lines_along(
    axis: usize,
    mut ranges: [Range<usize>; AXES],
) -> impl ExactSizeIterator<Item = Indices> + Clone {
    ranges[axis] = 0..1;
    block(ranges)
}

pub(crate) fn with_index<T>(mut at: [T; AXES], axis: usize, index: T) -> [T; AXES] {
    at[axis] = index;
    at
}

pub(crate) fn signed(indices: Indices) -> [isize; AXES] {
    indices.map(|index| index as isize)
}

/// What the last axis is the radius of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Geometry {
    Planar,
    /// In 2D, x runs along the axis.
    Cylindrical,
    Spherical,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    /// Those beyond its dimensions are [`Axis::FLAT`].
    pub axes: [Axis; AXES],
    pub dimensions: usize,
    pub geometry: Geometry,
}

impl Grid {
    pub fn planar(own: &[Axis]) -> Grid {
        let axes = from_fn(|axis| own.get(axis).copied().unwrap_or(Axis::FLAT));
        Grid { axes, dimensions: own.len(), geometry: Geometry::Planar }
    }

    /// Those of a stored vector.
    pub fn components(&self) -> usize {
        components(self.dimensions)
    }

    /// The axis along which the rows follow each other.
    pub fn row_axis(&self) -> usize {
        self.components() - 1
    }

    pub fn rows(&self) -> usize {
        self.axes[self.row_axis()].cells
    }

    pub fn row_lines(&self) -> usize {
        if self.dimensions == 3 { self.axes[1].cells } else { 1 }
    }

    pub fn row_cells(&self) -> usize {
        self.axes[0].cells * self.row_lines()
    }

    pub fn row_of(&self, cell: usize) -> usize {
        cell / self.row_cells()
    }

    pub fn visible_ranges(&self) -> [Range<usize>; AXES] {
        self.axes.each_ref().map(Axis::visible)
    }

    /// Each side, as its axis and its end.
    pub fn sides(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.dimensions).flat_map(|axis| [(axis, 0), (axis, 1)])
    }

    /// The cell that is at a position, or that a ghost there lies beyond.
    pub fn nearest(&self, position: [isize; AXES]) -> Indices {
        from_fn(|axis| self.axes[axis].nearest(position[axis]))
    }

    /// The cells of some rows, along each axis.
    pub fn ranges_of(&self, rows: Range<usize>) -> [Range<usize>; AXES] {
        from_fn(
            |axis| if axis == self.row_axis() { rows.clone() } else { 0..self.axes[axis].cells },
        )
    }

    /// The grid that outputs show.
    pub fn visible(&self) -> Grid {
        let axes =
            self.axes.map(|axis| Axis { cells: axis.visible().len(), sponge: [0; 2], ..axis });
        Grid { axes, ..*self }
    }

    pub fn is_stretched(&self) -> bool {
        self.axes.iter().any(|axis| axis.stretching.is_some())
    }

    pub fn has_side_conditions(&self) -> bool {
        self.axes.iter().any(|axis| axis.conditions != [None; 2])
    }

    pub fn has_sponge_layer(&self) -> bool {
        self.axes.iter().any(|axis| axis.sponge != [0; 2])
    }

    pub fn shows(&self, indices: Indices) -> bool {
        self.axes.iter().zip(indices).all(|(axis, index)| axis.visible().contains(&index))
    }

    /// The number here of a cell of the [visible](Grid::visible) grid.
    pub fn cell_of_visible(&self, visible: usize) -> usize {
        let at = indices_in(self.axes.each_ref().map(|axis| axis.visible().len()), visible);
        self.cell(from_fn(|axis| at[axis] + self.axes[axis].sponge[0]))
    }

    /// The rows of the visible grid that are among some rows here.
    pub fn visible_rows(&self, rows: &Range<usize>) -> Range<usize> {
        let visible = self.axes[self.row_axis()].visible();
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

    /// 1/Δx of the finest cells along each axis, and 0 along one that it lacks.
    pub fn per_spacing(&self) -> [f64; AXES] {
        from_fn(|axis| if axis < self.dimensions { self.axes[axis].spacing().recip() } else { 0.0 })
    }

    pub fn is_axisymmetric(&self) -> bool {
        self.radial() == Some(1)
    }

    /// The area of a surface across an axis, for each metre of the others.
    pub fn area_at(&self, axis: usize, coordinate: f64) -> f64 {
        match self.geometry {
            _ if self.radial() != Some(axis) => 1.0,
            Geometry::Spherical => 2.0 * TAU * coordinate * coordinate,
            _ => TAU * coordinate.abs(),
        }
    }

    /// The areas of a cell's lower and upper faces across an axis, and its volume, each for a metre
    /// of the other axes.
    pub fn section(&self, axis: usize, position: isize) -> ([f64; 2], f64) {
        let own = &self.axes[axis];
        let (centre, width) = (own.centre(position), own.width(position));
        let [lower, middle, upper] =
            [-0.5, 0.0, 0.5].map(|share| self.area_at(axis, centre + share * width));
        // Simpson's rule is exact for a sphere.
        ([lower, upper], (lower + 4.0 * middle + upper) / 6.0 * width)
    }

    pub fn shape(&self) -> Indices {
        self.axes.each_ref().map(|axis| axis.cells)
    }

    pub fn cells(&self) -> usize {
        self.shape().iter().product()
    }

    pub fn spacing(&self) -> [f64; AXES] {
        self.axes.map(|axis| axis.spacing())
    }

    /// The shortest side of the finest cells.
    pub fn finest_spacing(&self) -> f64 {
        self.spacing()[..self.dimensions].iter().copied().fold(f64::MAX, f64::min)
    }

    /// The longest side of the finest cells.
    pub fn widest_spacing(&self) -> f64 {
        self.spacing()[..self.dimensions].iter().copied().fold(0.0, f64::max)
    }

    /// The longest side of the visible cell at a point.
    pub fn widest_at(&self, point: [f64; AXES]) -> f64 {
        let each = self.axes.iter().zip(point).take(self.dimensions);
        each.map(|(axis, at)| axis.narrowest_within(at, 0.0)).fold(0.0, f64::max)
    }

    pub fn indices(&self, cell: usize) -> Indices {
        indices_in(self.shape(), cell)
    }

    pub fn cell(&self, indices: Indices) -> usize {
        number_in(self.shape(), indices)
    }

    pub fn cell_at(&self, point: [f64; AXES]) -> usize {
        self.cell(from_fn(|axis| self.axes[axis].cell_at(point[axis])))
    }

    /// The cells on either side of one along an axis, for a gradient.
    pub fn neighbours(&self, mut at: Indices, axis: usize) -> [usize; 2] {
        self.axes[axis].neighbours(at[axis]).map(|along| {
            at[axis] = along;
            self.cell(at)
        })
    }

    pub fn centre(&self, position: [isize; AXES]) -> [f64; AXES] {
        from_fn(
            |axis| {
                if axis < self.components() { self.axes[axis].centre(position[axis]) } else { 0.0 }
            },
        )
    }

    /// The paper's τx + τy, with τz in 3D: the CFL number of a step of one second at these wave speeds.
    pub fn rate(&self, speeds: [f64; AXES]) -> f64 {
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
    pub fn describe(&self, point: [f64; AXES]) -> String {
        let each = AXIS_NAMES.iter().zip(point).take(self.dimensions);
        Vec::from_iter(each.map(|(name, at)| format!("{name} = {} m", crate::text::number(at, 6))))
            .join(", ")
    }
}

impl std::fmt::Display for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let counts = self.visible().shape().map(|cells| cells.to_string());
        f.write_str(&counts[..self.dimensions].join("×"))
    }
}
