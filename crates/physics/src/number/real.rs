//! The number type of the scheme: one number, or a vector of `f32` or `f64` lanes.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// Arithmetic in which each lane is independent of its neighbours.
pub trait Real:
    Copy
    + Operand<Self>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// One truth value for each lane.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// Whether this is single precision, which needs the guards of docs/method.md.
    const SINGLE: bool;

    /// `value` in the type of `self`, whose existence proves that its instructions can run.
    fn constant(self, value: f64) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// `self < other`; false for NaN.
    fn below(self, other: impl Operand<Self>) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    fn any(mask: Self::Mask) -> bool;

    /// `self > other`; false for NaN.
    #[inline]
    fn above(self, other: impl Operand<Self>) -> Self::Mask {
        other.like(self).below(self)
    }

    #[inline]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    /// `self * a + b`, fused where vectors can.
    #[inline]
    fn mul_add(self, a: impl Operand<Self>, b: impl Operand<Self>) -> Self {
        self * a.like(self) + b.like(self)
    }

    /// `self / divisor` to within an eighth, for positive numbers. Vectors do not divide for it.
    #[inline]
    fn rough_div(self, divisor: Self) -> Self {
        self / divisor
    }

    #[inline]
    fn min(self, other: impl Operand<Self>) -> Self {
        let other = other.like(self);
        Self::select(self.below(other), self, other)
    }

    #[inline]
    fn max(self, other: impl Operand<Self>) -> Self {
        let other = other.like(self);
        Self::select(self.above(other), self, other)
    }
}

/// A second argument: a number of the same type, or a plain constant.
pub trait Operand<R> {
    fn like(self, model: R) -> R;
}

impl<R: Real> Operand<R> for f64 {
    #[inline]
    fn like(self, model: R) -> R {
        model.constant(self)
    }
}

impl Real for f64 {
    type Mask = bool;
    const SINGLE: bool = false;

    #[inline]
    fn constant(self, value: f64) -> f64 {
        value
    }
    #[inline]
    fn abs(self) -> f64 {
        f64::abs(self)
    }
    #[inline]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    #[inline]
    fn below(self, other: impl Operand<f64>) -> bool {
        self < other.like(self)
    }
    #[inline]
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }
    #[inline]
    fn any(mask: bool) -> bool {
        mask
    }
}

/// The values of two fractions. In f64, which divides slowly and has the range, with one division.
#[inline]
pub fn quotients<R: Real>([a, b]: [R; 2], [c, d]: [R; 2]) -> [R; 2] {
    if R::SINGLE {
        return [a / b, c / d];
    }
    // Scaled so that denominators from 1e-80 to 1e180 can be multiplied; both alike, so that a
    // mirrored flow rounds the same way.
    let (b, d) = (b * 1e-70, d * 1e-70);
    let scale = b.constant(1e-70) / (b * d);
    [a * (d * scale), c * (b * scale)]
}
