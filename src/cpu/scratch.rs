//! What one thread keeps during a sweep. A scratch row has a run of [`PITCH`] values for each of its fields.

use super::ring::Ring;
use super::storage::{Aligned, Layout};
use super::surface::Surface;
use crate::number::lanes::Float;
use crate::solver::Problem;
use crate::solver::grid::GHOSTS;
use shockdrop_kernels::{Kernels, NON_CONSERVATIVE_FIELDS, PITCH};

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
