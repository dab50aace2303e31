//! The grid: two axes and a geometry.

mod axis;
mod stretching;

pub(crate) use axis::{Axis, Boundary, GHOSTS, ghost_depth};
pub(crate) use stretching::Stretching;

use std::f64::consts::TAU;
use std::ops::Range;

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
    pub axes: [Axis; 2],
    pub dimensions: usize,
    pub geometry: Geometry,
}

impl Grid {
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

    /// 1/Δx and 1/Δy of the finest cells; in 1D the second is 0.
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
        let (centre, width) = (own.centre(position), own.width(position));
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

    /// The longer side of the finest cells.
    pub fn widest_spacing(&self) -> f64 {
        self.spacing()[..self.dimensions].iter().copied().fold(0.0, f64::max)
    }

    /// The longer side of the visible cell at a point.
    pub fn widest_at(&self, point: [f64; 2]) -> f64 {
        let each = self.axes.iter().zip(point).take(self.dimensions);
        each.map(|(axis, at)| axis.narrowest_within(at, 0.0)).fold(0.0, f64::max)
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
