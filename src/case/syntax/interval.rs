//! Interval arithmetic: bounds on all values that a function computes for arguments within bounds.
//!
//! The bounds are on the floating-point results. Correctly rounded operations are monotone, so they
//! need no outward rounding; those of the maths library are widened by a few units in the last place.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Closed. Both ends are NaN if nothing is known, not even that the value is a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const UNKNOWN: Interval = Interval::point(f64::NAN);
    pub const UNIT: Interval = Interval::new(0.0, 1.0);

    pub const fn new(low: f64, high: f64) -> Interval {
        Interval { low, high }
    }

    pub const fn point(value: f64) -> Interval {
        Interval::new(value, value)
    }

    pub fn is(self, value: f64) -> bool {
        self.low == value && self.high == value
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn is_unknown(self) -> bool {
        self.low.is_nan()
    }

    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn hull(self, other: Interval) -> Interval {
        if self.is_unknown() || other.is_unknown() {
            return Interval::UNKNOWN;
        }
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn minus(self, other: Interval) -> Interval {
        Interval::new(self.low - other.high, self.high - other.low)
    }

    pub fn abs(self) -> Interval {
        let [low, high] = [self.low.abs(), self.high.abs()];
        Interval::new(if self.contains(0.0) { 0.0 } else { low.min(high) }, low.max(high))
    }

    /// Its image under a function that never falls.
    pub fn map(self, rising: impl Fn(f64) -> f64) -> Interval {
        Interval::new(rising(self.low), rising(self.high))
    }

    fn widened(self) -> Interval {
        let [less, more] = [1.0 - 4.0 * f64::EPSILON, 1.0 + 4.0 * f64::EPSILON];
        let Interval { low, high } = self;
        let wider = Interval::new((low * less).min(low * more), (high * less).max(high * more));
        if self.is_point() { self } else { wider }
    }

    /// Whether it may hold `phase` plus some multiple of `period`.
    fn meets(self, phase: f64, period: f64) -> bool {
        let slack = 8.0 * f64::EPSILON * (self.abs().high + period);
        ((self.high + slack - phase) / period).floor() >= (self.low - slack - phase) / period
    }
}

/// How a function's bounds follow from those of its arguments.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// Monotone in each argument and exact, so the extremes are at the corners.
    Monotone,
    /// The same, but for the library's rounding.
    Library,
    /// Rises with the magnitude of each argument.
    Even,
    Product,
    Quotient,
    Power,
    Equality,
    /// Depends only on which arguments are zero, and may not look at the second.
    Logic,
    Choice,
    /// With the phase of its maxima.
    Sine(f64),
    Tangent,
    Angle,
    Remainder,
}

impl Rule {
    /// Arguments that the function does not take are zero.
    pub fn bounds(self, function: fn([f64; 3]) -> f64, [a, b, c]: [Interval; 3]) -> Interval {
        let at = |a: f64, b: f64| Interval::point(function([a, b, c.low]));
        let corners = |a: Interval, b: Interval| {
            let along = |b: f64| at(a.low, b).hull(at(a.high, b));
            if b.is_point() { along(b.low) } else { along(b.low).hull(along(b.high)) }
        };
        match self {
            _ if a.is_unknown() => Interval::UNKNOWN,
            Rule::Choice if a.is(0.0) => c,
            Rule::Choice if a.contains(0.0) => b.hull(c),
            Rule::Choice => b,
            Rule::Logic => {
                let truths = |of: Interval| match of {
                    _ if of.is_unknown() => of,
                    _ => Interval::new(f64::from(!of.contains(0.0)), f64::from(!of.is(0.0))),
                };
                corners(truths(a), truths(b))
            }
            _ if b.is_unknown() => Interval::UNKNOWN,
            _ if a.is_point() && b.is_point() && a.low != 0.0 && b.low != 0.0 => at(a.low, b.low),
            Rule::Monotone => corners(a, b),
            Rule::Library => corners(a, b).widened(),
            Rule::Even => corners(a.abs(), b.abs()).widened(),
            Rule::Product => {
                let may_fail = |a: Interval, b: Interval| a.contains(0.0) && !b.is_finite();
                if may_fail(a, b) || may_fail(b, a) { Interval::UNKNOWN } else { corners(a, b) }
            }
            Rule::Quotient if !b.contains(0.0) => corners(a, b),
            Rule::Power if b.is_point() && b.low % 2.0 == 0.0 => corners(a.abs(), b).widened(),
            Rule::Power
                if a.low > 0.0
                    || (a.low == 0.0 && b.low > 0.0)
                    || (b.is_point() && b.low.fract() == 0.0 && (b.low > 0.0 || a.high < 0.0)) =>
            {
                corners(a, b).widened()
            }
            Rule::Equality if a.high < b.low || b.high < a.low || a.is_point() && b.is_point() => {
                corners(a, b)
            }
            Rule::Equality => corners(a, b).hull(Interval::UNIT),
            Rule::Sine(_) if a.is_point() => corners(a, b),
            Rule::Sine(phase) if a.is_finite() => {
                let ends = corners(a, b).widened();
                Interval::new(
                    if a.meets(phase + PI, TAU) { -1.0 } else { ends.low.max(-1.0) },
                    if a.meets(phase, TAU) { 1.0 } else { ends.high.min(1.0) },
                )
            }
            Rule::Tangent if !a.meets(FRAC_PI_2, PI) => corners(a, b).widened(),
            Rule::Angle if b.low > 0.0 || !a.contains(0.0) => corners(a, b).widened(),
            Rule::Angle => Interval::new(-PI, PI),
            Rule::Remainder if a.is_finite() && !b.contains(0.0) => {
                let [first, last] = [a.low, a.high].map(|a| at(a, b.low).low);
                let wraps = a.high - a.low > 0.99 * b.low.abs() || last < first;
                let all = Interval::new(0.0, b.abs().high);
                if wraps || !b.is_point() { all } else { Interval::new(first, last) }
            }
            Rule::Quotient | Rule::Power | Rule::Sine(_) | Rule::Tangent | Rule::Remainder => {
                Interval::UNKNOWN
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::functions::FUNCTIONS;
    use super::*;

    #[test]
    fn the_bounds_of_every_function_hold_all_its_values() {
        const ENDS: [f64; 9] = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, 0.5, 800.0, f64::INFINITY];
        let mut random = fastrand::Rng::with_seed(1);
        for &(name, count, function, rule) in FUNCTIONS {
            let mut known = 0;
            for _ in 0..4000 {
                let arguments = [0, 1, 2].map(|index| {
                    let [a, b] = [0; 2].map(|_| match random.bool() {
                        true => ENDS[random.usize(..ENDS.len())],
                        false => (random.f64() - 0.5) * 10f64.powi(random.i32(-1..3)),
                    });
                    let b = [a, b, b, a + 0.3][random.usize(..4)];
                    let given = Interval::new(a.min(b), a.max(b));
                    if index < count { given } else { Interval::point(0.0) }
                });
                let bounds = rule.bounds(function, arguments);
                known += usize::from(!bounds.is_unknown());
                for _ in 0..12 {
                    let values = arguments.map(|Interval { low, high }| {
                        let within = low + random.f64() * (high - low);
                        let choices = [low, high, 0.0, within, within, within.round()];
                        choices[random.usize(..6)].max(low).min(high)
                    });
                    let value = function(values);
                    assert!(
                        bounds.is_unknown() || bounds.contains(value),
                        "{name}{values:?} = {value}, but {arguments:?} gave {bounds:?}"
                    );
                }
            }
            assert!(known > 500, "{name} is bounded only {known} times");
        }
    }
}
