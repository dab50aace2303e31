//! The state on the host, in the same form for every back end and precision.

use super::Problem;
use super::frame::boosted;
use super::units::Units;
use crate::number::lanes::Float;
use crate::physics::pair::AXES;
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
        let length = rows.len() * problem.grid.row_cells() * problem.variables();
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
        let columns = problem.grid.row_cells();
        self.rows.start * columns..self.rows.end * columns
    }

    pub fn in_units(&self, problem: &Problem, units: Units) -> Cow<'_, State> {
        if units == self.units {
            return Cow::Borrowed(self);
        }
        let factors = self.units.per(units).restore(&Point::filled(1.0));
        let convert = |index: usize| {
            let variable = index / problem.grid.row_cells() % problem.variables();
            self.value(index) * factors.variable(problem.layout(), variable)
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
    pub fn into_frame(mut self, problem: &Problem, frame_velocity: f64) -> State {
        let compensation = std::mem::take(&mut self.compensation);
        self.values
            .iter_mut()
            .zip(compensation)
            .for_each(|(value, error)| *value += f64::from(error));
        let (columns, change) = (
            problem.grid.row_cells(),
            (self.frame_velocity - frame_velocity) / self.units.velocity,
        );
        self.values.par_chunks_mut(columns * problem.variables()).for_each(|row| {
            for i in 0..columns {
                let point = boosted(problem.point(|variable| row[variable * columns + i]), change);
                for (variable, run) in row.chunks_mut(columns).enumerate() {
                    run[i] = point.variable(problem.layout(), variable);
                }
            }
        });
        State { frame_velocity, ..self }
    }

    /// Sets a cell of a state without a compensation, from SI.
    pub fn set(&mut self, problem: &Problem, cell: usize, point: &Point) {
        let point = self.units.express(&boosted(*point, -self.frame_velocity));
        let (first, columns) = (self.first_value(problem, cell), problem.grid.row_cells());
        for variable in 0..problem.variables() {
            let index = first + variable * columns;
            self.values[index] = point.variable(problem.layout(), variable);
        }
    }

    /// Where a row's run of one variable starts.
    pub fn offset(&self, problem: &Problem, row: usize, variable: usize) -> usize {
        ((row - self.rows.start) * problem.variables() + variable) * problem.grid.row_cells()
    }

    #[inline]
    pub fn value(&self, index: usize) -> f64 {
        self.values[index]
            + self.compensation.get(index).map_or(0.0, |&compensation| f64::from(compensation))
    }

    #[inline]
    fn first_value(&self, problem: &Problem, cell: usize) -> usize {
        self.offset(problem, problem.grid.row_of(cell), 0) + cell % problem.grid.row_cells()
    }

    #[inline]
    fn stored(&self, problem: &Problem, cell: usize) -> Point {
        let (first, columns) = (self.first_value(problem, cell), problem.grid.row_cells());
        problem.point(|variable| self.value(first + variable * columns))
    }

    /// A cell, in SI and in the laboratory's frame.
    pub fn point(&self, problem: &Problem, cell: usize) -> Point {
        let stored = self.stored(problem, cell);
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

/// The largest wave speed along each axis.
pub(crate) type Speeds = [f64; AXES];

/// Those among some states.
pub(crate) fn fastest(problem: &Problem, points: impl Iterator<Item = Point>) -> Speeds {
    let mix = problem.mixture();
    points
        .map(|point| wave_speeds(&cell_from_conserved(&mix, problem.scheme, &point, 0.0)).0)
        .fold([0.0; AXES], faster)
}

pub(crate) fn faster(a: Speeds, b: Speeds) -> Speeds {
    std::array::from_fn(|axis| a[axis].max(b[axis]))
}
