//! How a picture looks at the grid.

use super::grid::{Grid, axes_across};
use crate::physics::pair::AXES;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum View {
    /// All of a 1D or 2D grid.
    Whole,
    /// The visible cells that have one index along an axis.
    Slice { axis: usize, cell: usize },
    /// Along an axis, from its high end.
    Through { axis: usize },
}

impl View {
    /// Through the cells that hold a coordinate.
    pub fn slice(grid: &Grid, axis: usize, coordinate: f64) -> View {
        let own = &grid.axes[axis];
        // A plane between two cells must not fall on either side by rounding.
        View::Slice { axis, cell: own.cell_at(coordinate + 1e-6 * own.spacing()) - own.sponge[0] }
    }

    /// The axis that it looks along.
    pub fn axis(self) -> usize {
        match self {
            View::Whole => AXES - 1,
            View::Slice { axis, .. } | View::Through { axis } => axis,
        }
    }

    /// The grid's axes that are its own x and y.
    pub fn axes(self) -> [usize; 2] {
        axes_across(self.axis())
    }

    /// What it shows of a visible grid, as a grid of its own.
    pub fn grid(self, visible: &Grid) -> Grid {
        if self == View::Whole {
            *visible
        } else {
            Grid::planar(&self.axes().map(|axis| visible.axes[axis]))
        }
    }

    /// The cells of a visible grid that it takes in.
    pub fn ranges(self, visible: &Grid) -> [Range<usize>; AXES] {
        let mut ranges = visible.shape().map(|cells| 0..cells);
        if let View::Slice { axis, cell } = self {
            ranges[axis] = cell..cell + 1;
        }
        ranges
    }
}
