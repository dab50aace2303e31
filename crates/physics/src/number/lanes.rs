//! Vectors of `f32` or `f64` as a [`Real`].
//!
//! The operations are `#[inline]`, not `#[inline(always)]`. LLVM then simplifies each of them once
//! before it inlines them, which nearly halves the kernels' build time and gives the same code.

use super::real::{Operand, Real};
use fearless_simd::{ExtractToken, Select, Simd, SimdBase, SimdFloat, SimdFloatElement, SimdMask};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// What a state is stored in: `f32` or `f64`.
pub trait Float:
    SimdFloatElement + bytemuck::Pod + Into<f64> + Add<Output = Self> + Sub<Output = Self> + Send + Sync
{
    const SINGLE: bool;
    /// The nearest value to `value`.
    fn nearest(value: f64) -> Self;
}

impl Float for f32 {
    const SINGLE: bool = true;
    #[inline]
    fn nearest(value: f64) -> f32 {
        value as f32
    }
}

impl Float for f64 {
    const SINGLE: bool = false;
    #[inline]
    fn nearest(value: f64) -> f64 {
        value
    }
}

/// As many `T` as fill one register of the instruction set `S`.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd, T: Float>(T::Native<S>);

impl<S: Simd, T: Float> Lanes<S, T> {
    pub const COUNT: usize = <T::Native<S>>::LEN;

    #[inline]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(SimdBase::splat(simd, T::nearest(value)))
    }

    /// 0, 1, 2 and so on.
    #[inline]
    pub fn numbered(simd: S) -> Self {
        Self(SimdBase::from_fn(simd, |lane| T::nearest(lane as f64)))
    }

    #[inline]
    pub fn load(simd: S, values: &[T], at: usize) -> Self {
        Self(SimdBase::from_slice(simd, &values[at..at + Self::COUNT]))
    }

    #[inline]
    pub fn store(self, values: &mut [T], at: usize) {
        self.0.store_slice(&mut values[at..at + Self::COUNT]);
    }

    #[inline]
    pub fn largest(self) -> f64 {
        self.0.reduce_max().into()
    }

    #[inline]
    pub fn total(self) -> f64 {
        self.0.as_slice().iter().map(|&lane| Into::<f64>::into(lane)).sum()
    }
}

macro_rules! arithmetic {
    ($($operator:ident::$method:ident),+) => {$(
        impl<S: Simd, T: Float, O: Operand<Self>> $operator<O> for Lanes<S, T> {
            type Output = Self;
            #[inline]
            fn $method(self, other: O) -> Self {
                let other = other.like(self);
                Self(self.0.$method(other.0))
            }
        }
    )+};
}
arithmetic!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<S: Simd, T: Float> Neg for Lanes<S, T> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd, T: Float> Operand<Self> for Lanes<S, T> {
    #[inline]
    fn like(self, _: Self) -> Self {
        self
    }
}

impl<S: Simd, T: Float> Real for Lanes<S, T> {
    type Mask = <T::Native<S> as SimdBase<S>>::Mask;
    const SINGLE: bool = T::SINGLE;

    #[inline]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.0.token(), value)
    }
    #[inline]
    fn mul_add(self, a: impl Operand<Self>, b: impl Operand<Self>) -> Self {
        let (a, b) = (a.like(self), b.like(self));
        Self(self.0.mul_add(a.0, b.0))
    }
    #[inline]
    fn rough_div(self, divisor: Self) -> Self {
        // The bits of a float are nearly its logarithm.
        let one = self.constant(1.0).0.to_bits();
        Self(SimdFloat::from_bits(self.0.to_bits() + one - divisor.0.to_bits()))
    }
    #[inline]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline]
    fn min(self, other: impl Operand<Self>) -> Self {
        let other = other.like(self);
        Self(self.0.min(other.0))
    }
    #[inline]
    fn max(self, other: impl Operand<Self>) -> Self {
        let other = other.like(self);
        Self(self.0.max(other.0))
    }
    #[inline]
    fn below(self, other: impl Operand<Self>) -> Self::Mask {
        let other = other.like(self);
        self.0.simd_lt(other.0)
    }

    #[inline]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }
    #[inline]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }
}
