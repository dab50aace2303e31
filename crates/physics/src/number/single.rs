//! One `f32` as a [`Real`], for plain loops.

use super::real::{Operand, Real};
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug)]
pub struct Single(pub f32);

impl From<Single> for f64 {
    #[inline]
    fn from(value: Single) -> f64 {
        value.0.into()
    }
}

macro_rules! arithmetic {
    ($($operator:ident::$method:ident),+) => {$(
        impl<O: Operand<Single>> $operator<O> for Single {
            type Output = Single;
            #[inline]
            fn $method(self, other: O) -> Single {
                Single(self.0.$method(other.like(self).0))
            }
        }
    )+};
}
arithmetic!(Add::add, Sub::sub, Mul::mul, Div::div);

impl Neg for Single {
    type Output = Single;
    #[inline]
    fn neg(self) -> Single {
        Single(-self.0)
    }
}

impl Operand<Single> for Single {
    #[inline]
    fn like(self, _: Single) -> Single {
        self
    }
}

impl Real for Single {
    type Mask = bool;
    const SINGLE: bool = true;

    #[inline]
    fn constant(self, value: f64) -> Single {
        Single(value as f32)
    }
    #[inline]
    fn abs(self) -> Single {
        Single(self.0.abs())
    }
    #[inline]
    fn sqrt(self) -> Single {
        Single(self.0.sqrt())
    }
    /// As the shaders do it. The bits of a float are nearly its logarithm.
    #[inline]
    fn rough_div(self, bottom: Single) -> Single {
        let sum = self.0.to_bits().wrapping_add(1f32.to_bits());
        Single(f32::from_bits(sum.wrapping_sub(bottom.0.to_bits())))
    }
    #[inline]
    fn below(self, other: impl Operand<Single>) -> bool {
        self.0 < other.like(self).0
    }
    #[inline]
    fn select(mask: bool, yes: Single, no: Single) -> Single {
        if mask { yes } else { no }
    }
    #[inline]
    fn any(mask: bool) -> bool {
        mask
    }
}
