//! Solid bodies in 1D and 2D as the back ends see them, and the forces on them.

use super::Problem;
use super::grid::{GHOSTS, Grid};
use super::metric::metric;
use super::sparse::Sparse;
use crate::physics::geometry::body::{CUT, SOLID, WHOLE, wall_excess};
use crate::physics::pair::Vector;
use crate::physics::source::transport::{viscosity, wall_distance};
use crate::physics::state::cell::cell_from_conserved;
use crate::physics::state::conserved::Point;
use std::ops::Range;

/// For each axis, how far a cell's lower and upper faces are open, up to [`WIDE`]. A whole cell's
/// all count as open: where a body closes one, the mirrored stencil makes its flux a wall's.
pub(crate) type Openings = [[u16; 2]; 2];

pub(crate) const WIDE: u16 = u16::MAX;
pub(crate) const OPEN: Openings = [[WIDE; 2]; 2];
pub(crate) const CLOSED: Openings = [[0; 2]; 2];

pub(crate) fn kind(openings: Openings) -> f64 {
    match openings {
        OPEN => WHOLE,
        CLOSED => SOLID,
        _ => CUT,
    }
}

/// A flat piece of a body's visible surface.
#[derive(Debug, PartialEq)]
pub(crate) struct Wall {
    pub body: usize,
    /// The cell that it bounds.
    pub cell: usize,
    /// In m², along the normal into the fluid.
    pub area: [f64; 2],
    /// Along each axis, how far it lies from the cell's centre, in half cells.
    pub offset: [f64; 2],
}

#[derive(Debug, PartialEq)]
pub(crate) struct Solids {
    pub grid: Grid,
    pub bodies: usize,
    pub openings: Sparse<Openings>,
    pub walls: Vec<Wall>,
}

impl Solids {
    pub fn is_solid(&self, cell: usize) -> bool {
        self.openings.get(cell) == CLOSED
    }

    /// The runs among `count` cells of a row from a column on, counted from there.
    pub fn runs(
        &self,
        [first, row]: [usize; 2],
        count: usize,
    ) -> impl Iterator<Item = (Range<usize>, Openings)> {
        let within = move |column: usize| column.saturating_sub(first).min(count);
        self.openings.runs(row).map(move |(run, open)| (within(run.start)..within(run.end), open))
    }

    /// Sets the solid ones to `value`, of a row's `cells` from `origin` on.
    pub fn blank<T: Copy>(&self, origin: [usize; 2], cells: &mut [T], value: T) {
        let solid = self.runs(origin, cells.len()).filter(|run| run.1 == CLOSED);
        solid.for_each(|(run, _)| cells[run].fill(value));
    }

    /// At a position that may be a ghost's.
    pub fn at(&self, [column, row]: [isize; 2]) -> Openings {
        let [x, y, _] = &self.grid.axes;
        self.openings.get(y.nearest(row) * x.cells + x.nearest(column))
    }

    /// A row with [`GHOSTS`] before and after it. It may itself be one of the ghosts.
    pub fn padded_row(&self, row: isize) -> impl Iterator<Item = Openings> {
        let columns = -(GHOSTS as isize)..(self.grid.axes[0].cells + GHOSTS) as isize;
        columns.map(move |column| self.at([column, row]))
    }

    /// The force on each body, given the state of each wall's cell.
    pub fn forces(&self, problem: &Problem, states: impl Iterator<Item = Point>) -> Vec<[f64; 2]> {
        let (mix, mut forces) = (problem.mixture(), vec![[0.0; 2]; self.bodies]);
        for (wall, state) in self.walls.iter().zip(states) {
            let (cell, at) = (
                cell_from_conserved(&mix, problem.scheme, &state, 0.0),
                self.grid.indices(wall.cell),
            );
            let head = |axis: usize| {
                metric(problem, axis, at[axis] as isize).half_g_dx * wall.offset[axis]
            };
            let longer = wall.area[0].abs().max(wall.area[1].abs());
            let excess =
                wall_excess(&cell, Vector([wall.area[0] / longer, wall.area[1] / longer, 0.0]));
            let pressure = cell.pressure + excess + cell.density * (head(0) + head(1));
            // Around a ring the radial forces cancel.
            let axes = if self.grid.is_axisymmetric() { 1 } else { 2 };
            let drag = problem.effects.viscosity.map_or(0.0, |each| {
                let openings = self.openings.get(wall.cell);
                let open = openings.as_flattened().iter().map(|&share| f64::from(share));
                let cut = wall_distance(open.sum::<f64>() / f64::from(WIDE));
                let depth = if openings == OPEN { 0.5 } else { cut };
                let per_width = |axis: usize| {
                    self.grid.per_spacing()[axis] / self.grid.axes[axis].stretch(at[axis] as isize)
                };
                let [x, y] = [0, 1].map(|axis| wall.area[axis] * per_width(axis));
                viscosity(&mix, &problem.effects, &each, &cell) * x.hypot(y) / depth
            });
            for (axis, force) in forces[wall.body].iter_mut().enumerate().take(axes) {
                *force += drag * cell.velocity[axis] - pressure * wall.area[axis];
            }
        }
        forces
    }
}
