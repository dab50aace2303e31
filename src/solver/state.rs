//! The state on the host, in the same form for every back end and precision.

use super::Problem;
use super::drive::Drive;
use super::units::Units;
use crate::number::lanes::Float;
use crate::physics::state::cell::{cell_from_conserved, wave_speeds};
use crate::physics::state::conserved::{Point, admissible};
use rayon::prelude::*;
use std::borrow::Cow;

/// The stored variables of all cells: row by row, and within a row variable by variable.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    pub values: Vec<f64>,
    /// The rounding error that an f32 run carries beside each value; otherwise empty.
    pub carry: Vec<f32>,
    /// Of the values and the carry.
    pub units: Units,
}

impl State {
    pub fn zeros(problem: &Problem, with_carry: bool) -> State {
        let length = problem.grid.cells() * problem.variables();
        let carry = vec![0.0; if with_carry { length } else { 0 }];
        State { values: vec![0.0; length], carry, units: problem.units }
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
            values: (0..self.values.len()).map(convert).collect(),
            carry: Vec::new(),
            units,
        })
    }

    /// Sets a cell of a state without a carry, from SI.
    pub fn set(&mut self, problem: &Problem, cell: usize, point: &Point) {
        let ([i, j], point) = (problem.grid.indices(cell), self.units.express(point));
        for variable in 0..problem.variables() {
            self.values[State::offset(problem, j, variable) + i] =
                point.variable(problem.fluids.len(), problem.scheme, variable);
        }
    }

    /// Where a row's run of one variable starts.
    pub fn offset(problem: &Problem, row: usize, variable: usize) -> usize {
        (row * problem.variables() + variable) * problem.grid.axes[0].cells
    }

    #[inline]
    pub fn value(&self, index: usize) -> f64 {
        self.values[index] + self.carry.get(index).map_or(0.0, |&carry| f64::from(carry))
    }

    /// A cell, in SI.
    pub fn point(&self, problem: &Problem, cell: usize) -> Point {
        let [i, j] = problem.grid.indices(cell);
        self.units
            .restore(&problem.point(|variable| self.value(State::offset(problem, j, variable) + i)))
    }

    pub fn is_admissible(&self, problem: &Problem) -> bool {
        let (mix, cells) = (problem.mixture(), (0..problem.grid.cells()).into_par_iter());
        cells
            .with_min_len(4096)
            .all(|cell| admissible(&mix, problem.scheme, &self.point(problem, cell)))
    }

    /// A value and its carry as a back end stores them. A state from f32 comes back unchanged.
    #[inline]
    pub fn split<T: Float>(&self, index: usize) -> [T; 2] {
        if T::SINGLE && !self.carry.is_empty() {
            return [T::nearest(self.values[index]), T::nearest(self.carry[index].into())];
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

/// What the fluid meets at the grid's sides.
#[derive(Clone, Default)]
pub(crate) struct Surroundings {
    pub ghosts: Ghosts,
    /// Replaces the ghosts as time goes on.
    pub drive: Option<Drive>,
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
        .map(|point| wave_speeds(&cell_from_conserved(&mix, problem.scheme, &point, 0.0)))
        .fold([0.0; 2], faster)
}

pub(crate) fn faster(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].max(b[1])]
}
