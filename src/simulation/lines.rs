//! The state along a case's lines.

use super::Simulation;
use crate::case::plan::Line;
use crate::contour::{SURFACE, crossings, depth};
use crate::error::Result;
use crate::field::Field;
use crate::physics::state::conserved::Point;
use crate::snapshot::value_at;
use crate::solver::Problem;
use crate::solver::line::cells_of;

/// The cells around some points of a line.
pub(crate) struct Profile {
    /// For each point, indices of `states` with their weights.
    stencils: Vec<Vec<(usize, f64)>>,
    states: Vec<Point>,
}

impl Profile {
    /// A field at each point. It is NaN within a body, and where a travelling grid is not.
    pub fn values(&self, problem: &Problem, field: Field) -> Vec<f64> {
        self.interpolated(problem, field, |value| value)
    }

    /// The same of a function of the field.
    fn interpolated(&self, problem: &Problem, field: Field, of: fn(f64) -> f64) -> Vec<f64> {
        let mix = problem.mixture();
        let cells =
            Vec::from_iter(self.states.iter().map(|w| of(value_at(problem, &mix, w, field))));
        let interpolate = |stencil: &Vec<(usize, f64)>| {
            let terms = stencil.iter().map(|&(cell, weight)| weight * cells[cell]);
            terms.reduce(|sum, term| sum + term).unwrap_or(f64::NAN)
        };
        self.stencils.iter().map(interpolate).collect()
    }
}

impl Simulation {
    /// At some distances along a line.
    pub(crate) fn profile(&mut self, line: &Line, distances: &[f64]) -> Result<Profile> {
        let (case, segment) =
            (self.case.clone(), line.segment.seen_from(self.moment().frame_position));
        let problem = case.problem();
        let mut stencils =
            Vec::from_iter(distances.iter().map(|&at| problem.stencil(segment.at(at))));
        let cells = cells_of(&stencils);
        let index = |among: &[usize], cell: usize| among.partition_point(|&other| other < cell);
        stencils.iter_mut().flatten().for_each(|(cell, _)| *cell = index(&cells, *cell));
        if problem.followed.is_some() {
            return Ok(Profile { stencils, states: self.solver.points(&cells)? });
        }
        let stored = &self.measured()?.lines;
        let state = |&cell: &usize| {
            let first = index(&problem.line_cells, cell) * problem.variables();
            problem.point(|variable| stored[first + variable])
        };
        Ok(Profile { stencils, states: cells.iter().map(state).collect() })
    }

    /// The distances of the first and the last surface on a line, or NaN if it meets none.
    pub(crate) fn surfaces_on(&mut self, line: &Line) -> Result<[f64; 2]> {
        let seen = line.segment.seen_from(self.moment().frame_position);
        let distances = match self.progress.frame {
            Some(_) => &seen.distances(&self.case.problem().grid),
            None => &line.distances,
        };
        let depths =
            self.profile(line, distances)?.interpolated(self.case.problem(), SURFACE, depth);
        let found = crossings(distances, &depths);
        Ok([found.first(), found.last()].map(|at| at.copied().unwrap_or(f64::NAN)))
    }
}
