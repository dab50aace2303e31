//! Arithmetic in case files: an expression's value at a point, and its bounds over a range.

use super::functions::FUNCTIONS;
use super::interval::Interval;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Number(f64),
    /// x, y or z.
    Coordinate(usize),
    /// t, with its value at the start.
    Time(f64),
    /// An index into [`FUNCTIONS`], and the arguments.
    Call(usize, Vec<Expression>),
}

/// What the names in an expression mean.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub values: Vec<(String, f64)>,
    /// How many of x, y and z are known.
    pub coordinates: usize,
    /// The start time, if `t` is known.
    pub start: Option<f64>,
}

impl Expression {
    /// Without a `time`, at the start.
    pub fn at(&self, point: [f64; 3], time: Option<f64>) -> f64 {
        match self {
            Expression::Number(value) => *value,
            Expression::Coordinate(axis) => point[*axis],
            Expression::Time(start) => time.unwrap_or(*start),
            Expression::Call(function, arguments) => {
                let mut values = [0.0; 3];
                for (value, argument) in values.iter_mut().zip(arguments) {
                    *value = argument.at(point, time);
                }
                FUNCTIONS[*function].2(values)
            }
        }
    }

    /// Bounds on its values within a box and a span of time; without that, at the start.
    pub fn bounds(&self, area: &[Interval; 3], time: Option<Interval>) -> Interval {
        match self {
            Expression::Number(value) => Interval::point(*value),
            Expression::Coordinate(axis) => area[*axis],
            Expression::Time(start) => time.unwrap_or(Interval::point(*start)),
            Expression::Call(function, arguments) => {
                let mut bounds = [Interval::point(0.0); 3];
                for (bound, argument) in bounds.iter_mut().zip(arguments) {
                    *bound = argument.bounds(area, time);
                }
                let (.., function, rule) = FUNCTIONS[*function];
                rule.bounds(function, bounds)
            }
        }
    }

    /// Adds the parts that give it its shape in time: those in `t` that are more than a sum of other
    /// parts, or a multiple of one. Returns whether it depends on `t`.
    pub fn nonlinear_parts<'a>(&'a self, parts: &mut Vec<&'a Expression>) -> bool {
        let Expression::Call(function, arguments) = self else { return self.is_timed() };
        let timed: Vec<_> = arguments.iter().map(|part| part.nonlinear_parts(parts)).collect();
        match (FUNCTIONS[*function].0, &timed[..]) {
            _ if !timed.contains(&true) => return false,
            ("+" | "-", _) | ("*" | "/", [true, false]) | ("*", [false, true]) => {}
            _ => parts.push(self),
        }
        true
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Expression::Number(_))
    }

    pub fn is_timed(&self) -> bool {
        self.has(&|part| matches!(part, Expression::Time(_)))
    }

    pub fn varies_along(&self, axis: usize) -> bool {
        self.has(&|part| *part == Expression::Coordinate(axis))
    }

    fn has(&self, wanted: &impl Fn(&Expression) -> bool) -> bool {
        match self {
            Expression::Call(_, arguments) => arguments.iter().any(|part| part.has(wanted)),
            _ => wanted(self),
        }
    }

    /// The size of its tree.
    pub fn terms(&self) -> usize {
        match self {
            Expression::Call(_, arguments) => {
                1 + arguments.iter().map(Expression::terms).sum::<usize>()
            }
            _ => 1,
        }
    }
}
