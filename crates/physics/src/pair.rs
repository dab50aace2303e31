//! A type for each thing that comes in twos: along the axes, beside a face, and by phase.
//!
//! The macros `per_axis!`, `per_side!` and `per_phase!` apply one formula to each member.

use crate::number::real::Real;
use serde::{Deserialize, Serialize};
use std::ops::{Deref, DerefMut};

/// The components of a vector. A 1D grid has them all, too.
pub const AXES: usize = 2;

/// A component for each axis. At a face, the first is the one along its normal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Vector<T>(pub [T; AXES]);

/// For the two cells beside a face, or the two faces of a cell. Left has the lower coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sides<T> {
    pub left: T,
    pub right: T,
}

/// For the liquid, and for all the gases together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ByPhase<T> {
    pub liquid: T,
    pub gas: T,
}

impl<T> Deref for Vector<T> {
    type Target = [T; AXES];
    #[inline(always)]
    fn deref(&self) -> &[T; AXES] {
        &self.0
    }
}

impl<T> DerefMut for Vector<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; AXES] {
        &mut self.0
    }
}

impl<T: Copy> Vector<T> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Vector([value; AXES])
    }

    /// With the component along `axis` first. Doing it twice gives the vector back.
    #[inline(always)]
    pub fn turned(self, axis: usize) -> Self {
        // Constant indices keep the components in registers.
        let mut turned = self;
        for other in 1..AXES {
            if other == axis {
                (turned[0], turned[other]) = (self[other], self[0]);
            }
        }
        turned
    }
}

#[inline(always)]
pub fn scalar_product<R: Real>(a: Vector<R>, b: Vector<R>) -> R {
    let mut sum = a[AXES - 1] * b[AXES - 1];
    for axis in (0..AXES - 1).rev() {
        sum = a[axis].mul_add(b[axis], sum);
    }
    sum
}

#[inline(always)]
pub fn squared<R: Real>(vector: Vector<R>) -> R {
    scalar_product(vector, vector)
}

impl<T> Sides<T> {
    #[inline(always)]
    pub fn each_ref(&self) -> Sides<&T> {
        Sides { left: &self.left, right: &self.right }
    }

    #[inline(always)]
    pub fn swapped(self) -> Self {
        Sides { left: self.right, right: self.left }
    }
}

impl<T: Copy> Sides<T> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Sides { left: value, right: value }
    }
}

impl<R: Real> Sides<R> {
    #[inline(always)]
    pub fn sum(self) -> R {
        self.left + self.right
    }
}

impl<R: Real> ByPhase<R> {
    #[inline(always)]
    pub fn sum(self) -> R {
        self.liquid + self.gas
    }

    /// That of the phase which a fluid belongs to. Only the first is a liquid.
    #[inline(always)]
    pub fn of_fluid(self, fluid: usize) -> R {
        if fluid == 0 { self.liquid } else { self.gas }
    }
}
