//! The state on the host, in the same form for every back end and precision.

use super::Problem;
use super::frame::boosted;
use super::units::Units;
use crate::number::lanes::Float;
use crate::physics::state::cell::{cell_from_conserved, wave_speeds};
use crate::physics::state::conserved::{Point, admissible};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::ops::Range;

/// The stored variables of the grid's cells, or a subdomain's: row by row, and within a row variable by
/// variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct State {
    pub rows: Range<usize>,
    pub values: Vec<f64>,
    /// The rounding error that an f32 run carries beside each value; otherwise empty.
    pub compensation: Vec<f32>,
    /// Of the values and the compensation.
    pub units: Units,
    /// That of the [frame](super::frame) in which they are, in m/s.
    pub frame_velocity: f64,
}

impl State {
    pub fn zeros(problem: &Problem, with_compensation: bool) -> State {
        State::zeros_on(problem, problem.subdomain().own, with_compensation)
    }

    pub fn zeros_on(problem: &Problem, rows: Range<usize>, with_compensation: bool) -> State {
        let length = rows.len() * problem.grid.axes[0].cells * problem.variables();
        let compensation = vec![0.0; if with_compensation { length } else { 0 }];
        State {
            rows,
            values: vec![0.0; length],
            compensation,
            units: problem.units,
            frame_velocity: 0.0,
        }
    }

    /// A copy of some of its rows.
    pub fn part(&self, problem: &Problem, rows: Range<usize>) -> State {
        let span = self.offset(problem, rows.start, 0)..self.offset(problem, rows.end, 0);
        let compensation = self.compensation.get(span.clone()).unwrap_or_default().to_vec();
        State { rows, values: self.values[span].to_vec(), compensation, ..*self }
    }

    /// Overwrites the rows that a `part` has.
    pub fn insert(&mut self, problem: &Problem, part: &State) {
        let start = self.offset(problem, part.rows.start, 0);
        self.values[start..][..part.values.len()].copy_from_slice(&part.values);
        self.compensation
            .iter_mut()
            .skip(start)
            .zip(&part.compensation)
            .for_each(|(to, from)| *to = *from);
    }

    pub fn cells(&self, problem: &Problem) -> Range<usize> {
        let columns = problem.grid.axes[0].cells;
        self.rows.start * columns..self.rows.end * columns
    }

    pub fn in_units(&self, problem: &Problem, units: Units) -> Cow<'_, State> {
        if units == self.units {
            return Cow::Borrowed(self);
        }
        let factors = self.units.per(units).restore(&Point::filled(1.0));
        let convert = |index: usize| {
            let variable = index / problem.grid.axes[0].cells % problem.variables();
            self.value(index) * factors.variable(problem.fluids.len(), problem.scheme, variable)
        };
        Cow::Owned(State {
            rows: self.rows.clone(),
            values: (0..self.values.len()).map(convert).collect(),
            compensation: Vec::new(),
            units,
            ..*self
        })
    }

    /// The same flow in a frame of another velocity.
    pub fn in_frame(&self, problem: &Problem, frame_velocity: f64) -> State {
        let mut state = State::zeros_on(problem, self.rows.clone(), false);
        let (columns, change) = (problem.grid.axes[0].cells, self.frame_velocity - frame_velocity);
        let rows = state.values.par_chunks_mut(columns * problem.variables());
        rows.zip(self.rows.clone()).for_each(|(row, j)| {
            for i in 0..columns {
                let point = boosted(self.stored(problem, [i, j]), change / self.units.velocity);
                for (variable, run) in row.chunks_mut(columns).enumerate() {
                    run[i] = point.variable(problem.fluids.len(), problem.scheme, variable);
                }
            }
        });
        State { units: self.units, frame_velocity, ..state }
    }

    /// Sets a cell of a state without a compensation, from SI.
    pub fn set(&mut self, problem: &Problem, cell: usize, point: &Point) {
        let ([i, j], point) = (
            problem.grid.indices(cell),
            self.units.express(&boosted(*point, -self.frame_velocity)),
        );
        for variable in 0..problem.variables() {
            let index = self.offset(problem, j, variable) + i;
            self.values[index] = point.variable(problem.fluids.len(), problem.scheme, variable);
        }
    }

    /// Where a row's run of one variable starts.
    pub fn offset(&self, problem: &Problem, row: usize, variable: usize) -> usize {
        ((row - self.rows.start) * problem.variables() + variable) * problem.grid.axes[0].cells
    }

    #[inline]
    pub fn value(&self, index: usize) -> f64 {
        self.values[index]
            + self.compensation.get(index).map_or(0.0, |&compensation| f64::from(compensation))
    }

    #[inline]
    fn stored(&self, problem: &Problem, [i, j]: [usize; 2]) -> Point {
        problem.point(|variable| self.value(self.offset(problem, j, variable) + i))
    }

    /// A cell, in SI and in the laboratory's frame.
    pub fn point(&self, problem: &Problem, cell: usize) -> Point {
        let stored = self.stored(problem, problem.grid.indices(cell));
        boosted(self.units.restore(&stored), self.frame_velocity)
    }

    pub fn is_admissible(&self, problem: &Problem) -> bool {
        let (mix, cells) = (problem.mixture(), self.cells(problem).into_par_iter());
        cells
            .with_min_len(4096)
            .all(|cell| admissible(&mix, problem.scheme, &self.point(problem, cell)))
    }

    /// A value and its compensation as a back end stores them. A state from f32 comes back unchanged.
    #[inline]
    pub fn split<T: Float>(&self, index: usize) -> [T; 2] {
        if T::SINGLE && !self.compensation.is_empty() {
            return [T::nearest(self.values[index]), T::nearest(self.compensation[index].into())];
        }
        split(self.value(index))
    }
}

/// The nearest number to a value, and what that lacks.
#[inline]
pub(crate) fn split<T: Float>(value: f64) -> [T; 2] {
    let base = T::nearest(value);
    [base, T::nearest(value - base.into())]
}

/// The states beyond the `fixed` sides.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ghosts {
    /// For each axis and ghost slot, the states along the boundary; empty unless it is fixed.
    pub layers: [[Vec<Point>; 6]; 2],
}

impl Ghosts {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.layers.iter().flatten().flatten()
    }

    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.layers.iter_mut().flatten().flatten()
    }

    /// An inflow may be far faster than anything inside, so it counts towards the step size.
    pub fn wave_speeds(&self, problem: &Problem) -> [f64; 2] {
        fastest(problem, self.points().copied())
    }
}

/// The largest wave speeds along x and y among some states.
pub(crate) fn fastest(problem: &Problem, points: impl Iterator<Item = Point>) -> [f64; 2] {
    let mix = problem.mixture();
    points
        .map(|point| wave_speeds(&cell_from_conserved(&mix, problem.scheme, &point, 0.0)).0)
        .fold([0.0; 2], faster)
}

pub(crate) fn faster(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].max(b[1])]
}
