//! The operators and functions of expressions.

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

type Function = (&'static str, usize, fn([f64; 3]) -> f64);

/// Operators and functions, each with its number of arguments.
pub(super) const FUNCTIONS: &[Function] = &[
    ("+", 2, |v| v[0] + v[1]),
    ("-", 2, |v| v[0] - v[1]),
    ("*", 2, |v| v[0] * v[1]),
    ("/", 2, |v| v[0] / v[1]),
    ("^", 2, |v| v[0].powf(v[1])),
    ("<", 2, |v| truth(v[0] < v[1], v)),
    ("<=", 2, |v| truth(v[0] <= v[1], v)),
    (">", 2, |v| truth(v[0] > v[1], v)),
    (">=", 2, |v| truth(v[0] >= v[1], v)),
    ("==", 2, |v| truth(v[0] == v[1], v)),
    ("!=", 2, |v| truth(v[0] != v[1], v)),
    ("&&", 2, |v| choose(v[0], choose(v[1], 1.0, 0.0), 0.0)),
    ("||", 2, |v| choose(v[0], 1.0, choose(v[1], 1.0, 0.0))),
    ("!", 1, |v| choose(v[0], 0.0, 1.0)),
    ("if", 3, |v| choose(v[0], v[1], v[2])),
    ("abs", 1, |v| v[0].abs()),
    ("sign", 1, |v| choose(v[0], v[0].signum(), 0.0)),
    ("sqrt", 1, |v| v[0].sqrt()),
    ("cbrt", 1, |v| v[0].cbrt()),
    ("exp", 1, |v| v[0].exp()),
    ("ln", 1, |v| v[0].ln()),
    ("log", 1, |v| v[0].ln()),
    ("log2", 1, |v| v[0].log2()),
    ("log10", 1, |v| v[0].log10()),
    ("sin", 1, |v| v[0].sin()),
    ("cos", 1, |v| v[0].cos()),
    ("tan", 1, |v| v[0].tan()),
    ("asin", 1, |v| v[0].asin()),
    ("acos", 1, |v| v[0].acos()),
    ("atan", 1, |v| v[0].atan()),
    ("sinh", 1, |v| v[0].sinh()),
    ("cosh", 1, |v| v[0].cosh()),
    ("tanh", 1, |v| v[0].tanh()),
    ("floor", 1, |v| v[0].floor()),
    ("ceil", 1, |v| v[0].ceil()),
    ("round", 1, |v| v[0].round()),
    ("atan2", 2, |v| v[0].atan2(v[1])),
    ("hypot", 2, |v| v[0].hypot(v[1])),
    ("pow", 2, |v| v[0].powf(v[1])),
    ("mod", 2, |v| v[0].rem_euclid(v[1])),
    ("min", 2, |v| if v[0] < v[1] || v[0].is_nan() { v[0] } else { v[1] }),
    ("max", 2, |v| if v[0] > v[1] || v[0].is_nan() { v[0] } else { v[1] }),
];
