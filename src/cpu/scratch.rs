//! What one thread keeps during a sweep. A scratch row has a run of [`PITCH`] values for each of its fields.

use super::storage::{Aligned, Layout};
use super::surface::Surface;
use crate::number::lanes::Float;
use crate::physics::pair::AXES;
use crate::solver::Problem;
use crate::solver::grid::GHOSTS;
use shockdrop_kernels::line::MARGIN;
use shockdrop_kernels::{Kernels, NON_CONSERVATIVE_FIELDS, PITCH};

/// In cells from the first of a tile row.
pub(super) type Offset = [isize; AXES];

pub(super) fn moved(mut offset: Offset, axis: usize, steps: isize) -> Offset {
    offset[axis] += steps;
    offset
}

/// A scratch row for each line of the last few tile rows, and in 3D for the lines beside them.
pub(super) struct Ring<T, const ROWS: usize> {
    rows: [Aligned<T>; ROWS],
    /// How many rows follow that of offset 0.
    ahead: usize,
    /// The lines before a tile's first.
    beside: usize,
    length: usize,
    dimensions: usize,
}

impl<T: Float, const ROWS: usize> Ring<T, ROWS> {
    /// For scratch rows of some `length`, with a `radius` of cells around a tile.
    pub fn new(layout: Layout, dimensions: usize, [length, radius, ahead]: [usize; 3]) -> Self {
        let beside = if dimensions == 3 { radius } else { 0 };
        let rows = std::array::from_fn(|_| Aligned::zeros((layout.depth + 2 * beside) * length));
        Ring { rows, ahead, beside, length, dimensions }
    }

    /// The values from an offset on. In 1D every row is the last.
    #[inline]
    pub fn at(&self, [column, j, k]: Offset) -> &[T] {
        let own = ROWS - 1 - self.ahead;
        let (line, row) = match self.dimensions {
            1 => (0, ROWS - 1),
            2 => (0, own.wrapping_add_signed(j)),
            _ => (self.beside.wrapping_add_signed(j), own.wrapping_add_signed(k)),
        };
        &self.rows[row][line * self.length + MARGIN.wrapping_add_signed(column)..]
    }

    /// Makes room for the next row. Returns its scratch rows for a tile of so many `lines`, each after its offset along y.
    pub fn push(&mut self, lines: usize) -> impl Iterator<Item = (isize, &mut [T])> {
        self.rows.rotate_left(1);
        let own = self.rows[ROWS - 1].chunks_mut(self.length).take(lines + 2 * self.beside);
        (-(self.beside as isize)..).zip(own)
    }
}

/// What a line of faces gives its cells.
pub(super) struct FaceRow<T> {
    pub fluxes: Aligned<T>,
    pub non_conservative: Aligned<T>,
}

/// What faces see in place of the ring's cells.
pub(super) struct Modified<T> {
    /// With gravity or bodies: a stencil and its transverse neighbours.
    pub cells: Aligned<T>,
    /// With surface tension: the stencil once more.
    pub without_laplace: Aligned<T>,
    pub surface: Option<Surface<T>>,
}

pub(super) struct Scratch<T> {
    pub conserved: Aligned<T>,
    /// Of relaxed cells.
    pub ring: Ring<T, { 2 * GHOSTS }>,
    pub x_faces: FaceRow<T>,
    /// In 3D, before and after the current line.
    pub y_faces: [FaceRow<T>; 2],
    /// For each line, below and above the current row.
    pub row_faces: Vec<[FaceRow<T>; 2]>,
    pub modified: Modified<T>,
    pub openings: Aligned<T>,
}

impl<T: Float> Scratch<T> {
    pub fn new(problem: &Problem, layout: Layout, kernels: &Kernels<T>) -> Self {
        let modifies_stencils = problem.has_gravity() || problem.has_bodies();
        let capillary = problem.effects.surface_tension.is_some();
        let (length, dimensions) = (kernels.row_length, problem.grid.dimensions);
        let runs = |wanted: bool, count: usize| Aligned::zeros(usize::from(wanted) * count * PITCH);
        let face_row = || FaceRow {
            fluxes: Aligned::zeros(length),
            non_conservative: runs(problem.has_non_conservative_terms(), NON_CONSERVATIVE_FIELDS),
        };
        Scratch {
            conserved: Aligned::zeros(length),
            ring: Ring::new(layout, dimensions, [length, GHOSTS, GHOSTS]),
            x_faces: face_row(),
            y_faces: [face_row(), face_row()],
            row_faces: (0..layout.depth).map(|_| [face_row(), face_row()]).collect(),
            modified: Modified {
                cells: Aligned::zeros(usize::from(modifies_stencils) * (2 * GHOSTS + 4) * length),
                without_laplace: Aligned::zeros(usize::from(capillary) * 2 * GHOSTS * length),
                surface: capillary.then(|| Surface::new(layout, dimensions)),
            },
            openings: runs(problem.has_bodies(), 4),
        }
    }
}
