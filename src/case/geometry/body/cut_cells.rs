//! Sorts the cells into solid, cut and whole ones, such that every closed face has a solid side.

use super::Body;
use super::intersection::{CellSampler, Intersection};
use crate::case::geometry::ShapeIndex;
use crate::case::syntax::mistake::Checked;
use crate::solver::grid::{Boundary, Grid};
use crate::solver::solids::{CLOSED, OPEN, Openings, Solids, WIDE, Wall};
use crate::solver::sparse::Sparse;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// A cut cell with no face open by this share would lag far behind the flow, so it is filled in. That
/// shifts the pressure in the next cell by about the same share.
const SLIVER: f64 = 0.03;
/// Shares this near to 0 or 1, or to each other, differ only by how they were measured.
const NEGLIGIBLE: f64 = 1e-3;
const FACES: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

struct Classification<'a> {
    grid: &'a Grid,
    /// The body at each cell's centre, and that near one of its corners.
    samples: Sparse<[Option<u8>; 2]>,
    /// The body of the cells whose centre does not decide it.
    decided: BTreeMap<usize, Option<u8>>,
    /// Of the cells that a surface crosses.
    intersections: BTreeMap<usize, Intersection>,
}

/// Also tells for each body whether it shows anywhere.
pub(crate) fn cut_cells(grid: &Grid, bodies: &[Body]) -> Checked<(Solids, Vec<bool>)> {
    let mut cells = Classification::trace(grid, bodies)?;
    cells.fill();
    let openings = Sparse::try_from_cells([grid.row_cells(), grid.rows()], |cell| {
        Checked::Ok(cells.openings(cell))
    })?;
    let shown = (0..grid.visible().cells()).into_par_iter().map(|cell| grid.cell_of_visible(cell));
    let walls: Vec<_> = shown.flat_map_iter(|cell| cells.walls(cell, openings.get(cell))).collect();
    let mut found = vec![false; bodies.len()];
    let owners = (0..grid.cells()).filter_map(|cell| cells.owner(cell)).map(usize::from);
    owners.chain(walls.iter().map(|wall| wall.body)).for_each(|body| found[body] = true);
    Ok((Solids { grid: *grid, bodies: bodies.len(), openings, walls }, found))
}

/// The cell beyond a face, unless that is a side of the domain.
fn beyond(grid: &Grid, cell: usize, (axis, end): (usize, usize)) -> Option<usize> {
    let (mut at, own) = (grid.indices(cell), &grid.axes[axis]);
    let inside = axis < grid.dimensions && at[axis] != end * (own.cells - 1);
    at[axis] = own.neighbours(at[axis])[end];
    (inside || own.ends[end] == Boundary::Periodic).then(|| grid.cell(at))
}

impl<'a> Classification<'a> {
    /// Finds surfaces by two points a cell and by the shapes' corners, and follows them from there.
    fn trace(grid: &'a Grid, bodies: &[Body]) -> Checked<Classification<'a>> {
        let index = &ShapeIndex::new(grid, bodies.iter().map(|body| &body.extent));
        let sampler = |cell: usize| CellSampler { grid, bodies, index, cell: grid.indices(cell) };
        let neighbours =
            |cell: usize| FACES.into_iter().filter_map(move |face| beyond(grid, cell, face));
        let sample = |cell| Ok([sampler(cell).owner([0.5; 2])?, sampler(cell).owner([0.01; 2])?]);
        let samples = Sparse::try_from_cells([grid.row_cells(), grid.rows()], sample)?;
        let near_surface = |&cell: &usize| {
            let [centre, corner] = samples.get(cell).map(|owner| owner.is_some());
            centre != corner
                || neighbours(cell).any(|other| samples.get(other)[0].is_some() != centre)
        };
        let mut fresh: BTreeSet<_> =
            (0..grid.cells()).into_par_iter().filter(near_surface).collect();
        let corners = bodies.iter().flat_map(|body| body.extent.corners(grid));
        fresh.extend(corners.map(|corner| grid.cell_at(corner)));

        let (mut tried, mut intersections) = (BTreeSet::new(), BTreeMap::new());
        while !fresh.is_empty() {
            let cells: Vec<_> = std::mem::take(&mut fresh).into_iter().collect();
            let found: Vec<_> =
                cells.par_iter().map(|&cell| sampler(cell).intersection()).collect();
            tried.extend(cells.iter().copied());
            for (cell, intersection) in cells.into_iter().zip(found) {
                if let Some(intersection) = Some(intersection?).filter(Intersection::is_crossed) {
                    fresh.extend(neighbours(cell).filter(|other| !tried.contains(other)));
                    intersections.insert(cell, intersection);
                }
            }
        }
        Ok(Classification { grid, samples, decided: BTreeMap::new(), intersections })
    }

    /// The body of a solid cell.
    fn owner(&self, cell: usize) -> Option<u8> {
        self.decided.get(&cell).copied().unwrap_or_else(|| self.samples.get(cell)[0])
    }

    /// A surface along the grid moves to the nearest face, as the cells' centres decide. One at a
    /// slant cuts them.
    fn fill(&mut self) {
        for (&cell, intersection) in &self.intersections {
            let sliver = intersection.open.as_flattened().iter().all(|&share| share < SLIVER);
            if intersection.split || (intersection.slanting && sliver) {
                self.decided.insert(cell, intersection.body);
            } else if intersection.slanting {
                self.decided.insert(cell, None);
            }
        }
        // A thin body may close a face between two cells. The one that it takes more of is filled in.
        let opening = |cell: usize| {
            self.intersections
                .get(&cell)
                .map_or(4.0, |intersection| intersection.open.as_flattened().iter().sum())
        };
        let mut filled = Vec::new();
        for (&cell, intersection) in
            self.intersections.iter().filter(|&(&cell, _)| self.owner(cell).is_none())
        {
            for face in FACES.into_iter().filter(|&face| self.share(cell, face) == 0.0) {
                let Some(other) = beyond(self.grid, cell, face) else { continue };
                if self.owner(other).is_none() {
                    let least = opening(cell).min(opening(other)) + NEGLIGIBLE;
                    let smaller = [cell, other].into_iter().filter(|&cell| opening(cell) < least);
                    filled.extend(smaller.map(|cell| (cell, intersection.body)));
                }
            }
        }
        self.decided.extend(filled);
    }

    /// How far a face is open, as one of its cells sees it.
    fn share(&self, cell: usize, (axis, end): (usize, usize)) -> f64 {
        match self.intersections.get(&cell) {
            _ if self.owner(cell).is_some() => 0.0,
            Some(intersection) if intersection.open[axis][end] < NEGLIGIBLE => 0.0,
            Some(intersection)
                if intersection.slanting && intersection.open[axis][end] < 1.0 - NEGLIGIBLE =>
            {
                intersection.open[axis][end]
            }
            _ => 1.0,
        }
    }

    fn openings(&self, cell: usize) -> Openings {
        if self.owner(cell).is_some() {
            return CLOSED;
        }
        let mut openings = OPEN;
        for face @ (axis, end) in FACES {
            let other = beyond(self.grid, cell, face)
                .map_or(1.0, |other| self.share(other, (axis, 1 - end)));
            openings[axis][end] =
                (self.share(cell, face).min(other) * f64::from(WIDE)).round() as u16;
        }
        let slanting =
            self.intersections.get(&cell).is_some_and(|intersection| intersection.slanting);
        let partly = openings.as_flattened().iter().any(|&share| share != 0 && share != WIDE);
        if slanting || partly { openings } else { OPEN }
    }

    fn walls(&self, cell: usize, openings: Openings) -> Vec<Wall> {
        let (grid, at) = (self.grid, self.grid.indices(cell).map(|at| at as isize));
        let faces = |axis: usize| {
            grid.section(axis, at[axis]).0.map(|area| area * grid.section(1 - axis, at[1 - axis]).1)
        };
        let others = FACES.map(|face| beyond(grid, cell, face));
        if openings == OPEN {
            let wall = |((axis, end), other): ((usize, usize), Option<usize>)| {
                let (body, mut offset) = (self.owner(other?)?.into(), [0.0; 2]);
                offset[axis] = [-1.0, 1.0][end];
                Some(Wall { body, cell, area: offset.map(|side| -side * faces(axis)[end]), offset })
            };
            return FACES.into_iter().zip(others).filter_map(wall).collect();
        }
        let mut around = [cell].into_iter().chain(others.into_iter().flatten());
        let body = around
            .find_map(|cell| self.owner(cell).or_else(|| self.intersections.get(&cell)?.body));
        let area = [0, 1].map(|axis| {
            let ([lower, upper], faces) = (openings[axis].map(f64::from), faces(axis));
            (upper - lower) / f64::from(WIDE) * 0.5 * (faces[0] + faces[1])
        });
        let body = body.filter(|_| area != [0.0; 2]);
        body.map(|body| Wall { body: body.into(), cell, area, offset: [0.0; 2] })
            .into_iter()
            .collect()
    }
}
