//! Evaluates a region's formulas at a point, and says where they fail.

use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::Formula;
use crate::solver::grid::Grid;
use crate::text::{number, seconds};

/// A point at which formulas are evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Location<'a> {
    pub grid: &'a Grid,
    pub point: [f64; 3],
    /// None for the cells at the start.
    pub time: Option<f64>,
}

impl<'a> Location<'a> {
    pub fn new(grid: &'a Grid, point: [f64; 3]) -> Self {
        Location { grid, point, time: None }
    }

    /// A cell's volume here over that of a planar cell: 1, 2πr or 4πr².
    pub fn metric(&self) -> f64 {
        self.grid.radial().map_or(1.0, |axis| self.grid.area_at(axis, self.point[axis]))
    }

    /// The volume of the visible cell here over that of the finest planar one.
    pub fn size(&self) -> f64 {
        let each = self.grid.axes.iter().zip(self.point);
        each.fold(self.metric(), |size, (axis, at)| size * axis.stretch_at(at))
    }

    pub fn value(
        &self,
        formula: &Formula,
        name: &str,
        rule: &str,
        holds: fn(f64) -> bool,
    ) -> Checked<f64> {
        match formula.expression.at(self.point, self.time) {
            value if !value.is_finite() => {
                let cause = format!(
                    "the expression for `{name}` fails{}: it gives {value}",
                    self.at(formula.expression.is_constant())
                );
                Err(formula.place.mistake(cause, "avoid division by zero, and roots or logarithms of negative numbers; if(condition, a, b) can guard them"))
            }
            value if !holds(value) => {
                let cause = format!(
                    "`{name}` is {}{}, but must be {rule}",
                    number(value, 9),
                    self.at(formula.expression.is_constant())
                );
                Err(formula.place.mistake(cause, format!("give a value that is {rule}")))
            }
            value => Ok(value),
        }
    }

    pub fn finite(&self, formula: &Formula, name: &str) -> Checked<f64> {
        self.value(formula, name, "finite", |_| true)
    }

    pub fn positive(&self, formula: &Formula, name: &str) -> Checked<f64> {
        self.value(formula, name, "positive", |value| value > 0.0)
    }

    pub fn kelvins(&self, formula: &Formula) -> Checked<f64> {
        self.finite(formula, "temperature")?;
        self.positive(formula, "temperature").map_err(|mistake| Mistake {
            remedy: format!("{}, in kelvin: 0 °C is 273.15", mistake.remedy),
            ..mistake
        })
    }

    /// Words that name the point, unless it makes no difference.
    pub fn at(&self, everywhere: bool) -> String {
        match self.time.filter(|&time| time != 0.0) {
            _ if everywhere => String::new(),
            Some(time) => format!(" at {}, t = {}", self.grid.describe(self.point), seconds(time)),
            None => format!(" at {}", self.grid.describe(self.point)),
        }
    }
}
