//! The number type of the scheme: one `f64`, or a vector of `f32` or `f64` lanes.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdFloatElement, SimdMask};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// Arithmetic in which each lane is independent of its neighbours.
pub(crate) trait Real:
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
    /// `self * a + b`, fused where the processor can.
    fn mul_add(self, a: impl Operand<Self>, b: impl Operand<Self>) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn min(self, other: impl Operand<Self>) -> Self;
    fn max(self, other: impl Operand<Self>) -> Self;
    /// `self < other`; false for NaN.
    fn below(self, other: impl Operand<Self>) -> Self::Mask;
    /// `self > other`; false for NaN.
    fn above(self, other: impl Operand<Self>) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    fn any(mask: Self::Mask) -> bool;

    #[inline(always)]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }
}

/// A second argument: a number of the same type, or a plain constant.
pub(crate) trait Operand<R> {
    fn like(self, model: R) -> R;
}

impl<R: Real> Operand<R> for f64 {
    #[inline(always)]
    fn like(self, model: R) -> R {
        model.constant(self)
    }
}

impl Real for f64 {
    type Mask = bool;
    const SINGLE: bool = false;

    fn constant(self, value: f64) -> f64 {
        value
    }
    fn mul_add(self, a: impl Operand<f64>, b: impl Operand<f64>) -> f64 {
        self * a.like(self) + b.like(self)
    }
    fn abs(self) -> f64 {
        f64::abs(self)
    }
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    fn min(self, other: impl Operand<f64>) -> f64 {
        f64::min(self, other.like(self))
    }
    fn max(self, other: impl Operand<f64>) -> f64 {
        f64::max(self, other.like(self))
    }
    fn below(self, other: impl Operand<f64>) -> bool {
        self < other.like(self)
    }
    fn above(self, other: impl Operand<f64>) -> bool {
        self > other.like(self)
    }
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }
    fn any(mask: bool) -> bool {
        mask
    }
}

/// What a state is stored in: `f32` or `f64`.
pub(crate) trait Float: SimdFloatElement + bytemuck::Pod + Into<f64> + Send + Sync {
    const SINGLE: bool;
    /// The nearest value to `value`.
    fn nearest(value: f64) -> Self;
}

impl Float for f32 {
    const SINGLE: bool = true;
    #[inline(always)]
    fn nearest(value: f64) -> f32 {
        value as f32
    }
}

impl Float for f64 {
    const SINGLE: bool = false;
    #[inline(always)]
    fn nearest(value: f64) -> f64 {
        value
    }
}

/// As many `T` as fill one register of the instruction set `S`.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd, T: Float>(pub T::Native<S>);

impl<S: Simd, T: Float> Lanes<S, T> {
    pub const COUNT: usize = <T::Native<S>>::LEN;

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(SimdBase::splat(simd, T::nearest(value)))
    }

    #[inline(always)]
    pub fn load(simd: S, values: &[T], at: usize) -> Self {
        Self(SimdBase::from_slice(simd, &values[at..at + Self::COUNT]))
    }

    #[inline(always)]
    pub fn store(self, values: &mut [T], at: usize) {
        self.0.store_slice(&mut values[at..at + Self::COUNT]);
    }
}

macro_rules! lanewise {
    ($($operator:ident::$method:ident),+) => {$(
        impl<S: Simd, T: Float, O: Operand<Self>> $operator<O> for Lanes<S, T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: O) -> Self {
                Self(self.0.$method(other.like(self).0))
            }
        }
    )+};
}
lanewise!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<S: Simd, T: Float> Neg for Lanes<S, T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd, T: Float> Operand<Self> for Lanes<S, T> {
    #[inline(always)]
    fn like(self, _: Self) -> Self {
        self
    }
}

impl<S: Simd, T: Float> Real for Lanes<S, T> {
    type Mask = <T::Native<S> as SimdBase<S>>::Mask;
    const SINGLE: bool = T::SINGLE;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(fearless_simd::ExtractToken::token(&self.0), value)
    }
    #[inline(always)]
    fn mul_add(self, a: impl Operand<Self>, b: impl Operand<Self>) -> Self {
        Self(self.0.mul_add(a.like(self).0, b.like(self).0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn min(self, other: impl Operand<Self>) -> Self {
        Self(self.0.min(other.like(self).0))
    }
    #[inline(always)]
    fn max(self, other: impl Operand<Self>) -> Self {
        Self(self.0.max(other.like(self).0))
    }
    #[inline(always)]
    fn below(self, other: impl Operand<Self>) -> Self::Mask {
        self.0.simd_lt(other.like(self).0)
    }
    #[inline(always)]
    fn above(self, other: impl Operand<Self>) -> Self::Mask {
        self.0.simd_gt(other.like(self).0)
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }
}
