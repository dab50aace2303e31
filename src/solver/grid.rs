//! The uniform grid and its boundaries.

/// Cells beyond each end that the stencil reaches.
pub(crate) const GHOSTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Boundary {
    Outflow,
    Periodic,
    Wall,
    Fixed,
}

/// Where a position's state comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    /// A cell or, from the number of cells up, the stored ghost in that slot.
    pub index: usize,
    /// Whether the velocity along the axis is reversed.
    pub mirrored: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub range: [f64; 2],
    pub cells: usize,
    pub ends: [Boundary; 2],
}

impl Axis {
    /// The y axis of a 1D grid: one metre, so that totals are per unit area.
    pub const FLAT: Axis = Axis { range: [-0.5, 0.5], cells: 1, ends: [Boundary::Outflow; 2] };

    pub fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    pub fn spacing(&self) -> f64 {
        self.length() / self.cells as f64
    }

    /// Measured from the middle, so that a domain symmetric about zero is so to the last bit.
    pub fn centre(&self, position: isize) -> f64 {
        let offset = position as f64 + 0.5 - 0.5 * self.cells as f64;
        0.5 * (self.range[0] + self.range[1]) + offset * self.spacing()
    }

    pub fn centres(&self) -> Vec<f64> {
        (0..self.cells as isize).map(|i| self.centre(i)).collect()
    }

    /// The cell that holds a coordinate, or the nearest.
    pub fn cell_at(&self, coordinate: f64) -> usize {
        (((coordinate - self.range[0]) / self.spacing()) as usize).min(self.cells - 1)
    }

    /// The position of a ghost slot: the first three lie before the cells, the rest after.
    pub fn ghost_position(&self, slot: usize) -> isize {
        slot as isize - GHOSTS as isize + if slot < GHOSTS { 0 } else { self.cells as isize }
    }

    /// Applies the boundaries to a position at most [`GHOSTS`] outside the cells.
    pub fn source(&self, mut position: isize) -> Source {
        let cells = self.cells as isize;
        let mut mirrored = false;
        // On an axis of one or two cells, a wall's image may lie beyond the other end.
        while !(0..cells).contains(&position) {
            let after = position >= cells;
            position = match self.ends[usize::from(after)] {
                Boundary::Outflow => position.clamp(0, cells - 1),
                Boundary::Periodic => position.rem_euclid(cells),
                Boundary::Wall => {
                    mirrored = !mirrored;
                    -1 - position + if after { 2 * cells } else { 0 }
                }
                Boundary::Fixed => {
                    let slot = position + GHOSTS as isize - if after { cells } else { 0 };
                    return Source { index: self.cells + slot as usize, mirrored };
                }
            };
        }
        Source { index: position as usize, mirrored }
    }

    /// The cells on either side of one, for a gradient: a fixed end counts as an outflow.
    pub fn neighbours(&self, cell: usize) -> [usize; 2] {
        [-1, 1].map(|offset| match self.source(cell as isize + offset).index {
            index if index < self.cells => index,
            _ => cell,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub axes: [Axis; 2],
    pub dimensions: usize,
}

impl Grid {
    pub fn shape(&self) -> [usize; 2] {
        self.axes.map(|axis| axis.cells)
    }

    pub fn cells(&self) -> usize {
        self.axes[0].cells * self.axes[1].cells
    }

    pub fn spacing(&self) -> [f64; 2] {
        self.axes.map(|axis| axis.spacing())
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

    /// A position for a message.
    pub fn describe(&self, [x, y]: [f64; 2]) -> String {
        let [x, y] = [x, y].map(|value| crate::text::number(value, 6));
        if self.dimensions == 1 { format!("x = {x} m") } else { format!("x = {x} m, y = {y} m") }
    }
}

impl std::fmt::Display for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [nx, ny] = self.shape();
        if self.dimensions == 1 { write!(f, "{nx}") } else { write!(f, "{nx}×{ny}") }
    }
}
