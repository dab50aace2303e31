//! The operators and functions of expressions.

use super::interval::Rule::{self, *};
use std::f64::consts::FRAC_PI_2;

/// 1 or 0, but NaN if an operand has failed: a comparison must not hide that.
fn truth(holds: bool, [a, b, _]: [f64; 3]) -> f64 {
    if a.is_finite() && b.is_finite() { f64::from(holds) } else { f64::NAN }
}

fn choose(condition: f64, yes: f64, no: f64) -> f64 {
    match condition {
        c if c.is_nan() => c,
        0.0 => no,
        _ => yes,
    }
}

type Function = (&'static str, usize, fn([f64; 3]) -> f64, Rule);

/// Operators and functions, each with its number of arguments and the rule that bounds it.
pub(super) const FUNCTIONS: &[Function] = &[
    ("+", 2, |v| v[0] + v[1], Monotone),
    ("-", 2, |v| v[0] - v[1], Monotone),
    ("*", 2, |v| v[0] * v[1], Product),
    ("/", 2, |v| v[0] / v[1], Quotient),
    ("^", 2, |v| v[0].powf(v[1]), Power),
    ("<", 2, |v| truth(v[0] < v[1], v), Monotone),
    ("<=", 2, |v| truth(v[0] <= v[1], v), Monotone),
    (">", 2, |v| truth(v[0] > v[1], v), Monotone),
    (">=", 2, |v| truth(v[0] >= v[1], v), Monotone),
    ("==", 2, |v| truth(v[0] == v[1], v), Equality),
    ("!=", 2, |v| truth(v[0] != v[1], v), Equality),
    ("&&", 2, |v| choose(v[0], choose(v[1], 1.0, 0.0), 0.0), Logic),
    ("||", 2, |v| choose(v[0], 1.0, choose(v[1], 1.0, 0.0)), Logic),
    ("!", 1, |v| choose(v[0], 0.0, 1.0), Logic),
    ("if", 3, |v| choose(v[0], v[1], v[2]), Choice),
    ("abs", 1, |v| v[0].abs(), Even),
    ("sign", 1, |v| choose(v[0], v[0].signum(), 0.0), Monotone),
    ("sqrt", 1, |v| v[0].sqrt(), Monotone),
    ("cbrt", 1, |v| v[0].cbrt(), Library),
    ("exp", 1, |v| v[0].exp(), Library),
    ("ln", 1, |v| v[0].ln(), Library),
    ("log", 1, |v| v[0].ln(), Library),
    ("log2", 1, |v| v[0].log2(), Library),
    ("log10", 1, |v| v[0].log10(), Library),
    ("sin", 1, |v| v[0].sin(), Sine(FRAC_PI_2)),
    ("cos", 1, |v| v[0].cos(), Sine(0.0)),
    ("tan", 1, |v| v[0].tan(), Tangent),
    ("asin", 1, |v| v[0].asin(), Library),
    ("acos", 1, |v| v[0].acos(), Library),
    ("atan", 1, |v| v[0].atan(), Library),
    ("sinh", 1, |v| v[0].sinh(), Library),
    ("cosh", 1, |v| v[0].cosh(), Even),
    ("tanh", 1, |v| v[0].tanh(), Library),
    ("floor", 1, |v| v[0].floor(), Monotone),
    ("ceil", 1, |v| v[0].ceil(), Monotone),
    ("round", 1, |v| v[0].round(), Monotone),
    ("atan2", 2, |v| v[0].atan2(v[1]), Angle),
    ("hypot", 2, |v| v[0].hypot(v[1]), Even),
    ("pow", 2, |v| v[0].powf(v[1]), Power),
    ("mod", 2, |v| v[0].rem_euclid(v[1]), Remainder),
    ("min", 2, |v| if v[0] < v[1] || v[0].is_nan() { v[0] } else { v[1] }, Monotone),
    ("max", 2, |v| if v[0] > v[1] || v[0].is_nan() { v[0] } else { v[1] }, Monotone),
];
