//! Evaluates a region's formulas at a point, and says where they fail.

use super::reader::mistake::{Checked, Mistake};
use super::reader::node::Formula;
use crate::solver::grid::Grid;
use crate::text::number;

/// A point at which formulas are evaluated.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub grid: &'a Grid,
    pub point: [f64; 2],
}

impl Site<'_> {
    pub fn value(
        &self,
        formula: &Formula,
        name: &str,
        rule: &str,
        holds: fn(f64) -> bool,
    ) -> Checked<f64> {
        match formula.expression.at(self.point) {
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
        if everywhere { String::new() } else { format!(" at {}", self.grid.describe(self.point)) }
    }
}
