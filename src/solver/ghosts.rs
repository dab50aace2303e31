//! The states beyond the `fixed` sides, and which of them stands at a position.

use super::Problem;
use super::grid::{Boundary, GHOSTS, Grid, Indices, axes_across};
use super::state::{Speeds, fastest};
use crate::physics::pair::AXES;
use crate::physics::state::conserved::Point;

#[derive(Clone, Debug, Default)]
pub(crate) struct Ghosts {
    /// For each axis and ghost slot, the states beyond the side's cells; empty unless it is fixed.
    pub layers: [[Vec<Point>; 2 * GHOSTS]; AXES],
}

/// Where [`Ghosts`] has one.
#[derive(Clone, Copy)]
pub(crate) struct GhostPlace {
    pub axis: usize,
    pub slot: usize,
    pub along: usize,
}

impl Ghosts {
    pub fn at(&self, GhostPlace { axis, slot, along }: GhostPlace) -> &Point {
        &self.layers[axis][slot][along]
    }

    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.layers.iter().flatten().flatten()
    }

    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.layers.iter_mut().flatten().flatten()
    }

    /// An inflow may be far faster than anything inside, so it counts towards the step size.
    pub fn wave_speeds(&self, problem: &Problem) -> Speeds {
        fastest(problem, self.points().copied())
    }
}

impl Grid {
    /// The axis and the slot of each layer of fixed ghosts, in the order of [`Ghosts::points`].
    pub fn fixed_layers(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let ends = self.axes.map(|axis| axis.ends);
        let layers = (0..AXES).flat_map(|axis| (0..2 * GHOSTS).map(move |slot| (axis, slot)));
        layers.filter(move |&(axis, slot)| ends[axis][slot / GHOSTS] == Boundary::Fixed)
    }

    /// The cells of a side across an axis.
    pub fn side_cells(&self, axis: usize) -> usize {
        self.cells() / self.axes[axis].cells
    }

    pub fn fixed_ghosts(&self) -> usize {
        self.fixed_layers().map(|(axis, _)| self.side_cells(axis)).sum()
    }

    /// The place among those of the one that is in line with a cell.
    pub fn along_side(&self, axis: usize, at: Indices) -> usize {
        let [first, second] = axes_across(axis);
        at[second] * self.axes[first].cells + at[first]
    }

    /// The indices of the cell at some place `along` a side, with 0 for the axis across it.
    pub fn on_side(&self, axis: usize, along: usize) -> Indices {
        let ([first, second], mut at) = (axes_across(axis), [0; AXES]);
        (at[first], at[second]) = (along % self.axes[first].cells, along / self.axes[first].cells);
        at
    }

    /// The ghost at some [source](super::grid::Axis::source) indices, if one of them is a ghost slot's, with the
    /// nearest cell. Where fixed sides meet, that across the later axis repeats its nearest ghost.
    pub fn ghost_at(&self, sources: Indices) -> Option<(GhostPlace, Indices)> {
        let slot = |axis: usize| sources[axis].checked_sub(self.axes[axis].cells);
        let (axis, own) = (0..AXES).rev().find_map(|axis| Some((axis, slot(axis)?)))?;
        let nearest = std::array::from_fn(|axis| {
            slot(axis).map_or(sources[axis], |slot| slot / GHOSTS * (self.axes[axis].cells - 1))
        });
        Some((GhostPlace { axis, slot: own, along: self.along_side(axis, nearest) }, nearest))
    }
}
