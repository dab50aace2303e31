//! A type for each small set of values: along the axes, beside a face, and by phase.
//!
//! The macros `per_axis!`, `per_side!` and `per_phase!` apply one formula to each member.

use crate::number::real::Real;
use std::ops::{Deref, DerefMut};

/// The most axes. The host's vectors always have them all, with 0 beyond those of the grid.
pub const AXES: usize = 3;

/// The components that a back end keeps of a vector. A 1D grid has a second one too.
pub const fn components(dimensions: usize) -> usize {
    if dimensions > 2 { 3 } else { 2 }
}

/// The grid's axis of some `component` of a vector that is [turned](Vector::turned) to `axis`.
#[inline(always)]
pub const fn turned_axis(component: usize, axis: usize) -> usize {
    match component {
        0 => axis,
        _ if component == axis => 0,
        _ => component,
    }
}

/// A component for each axis. At a face, the first is the one along its normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector<T, const D: usize = AXES>(pub [T; D]);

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

impl<T, const D: usize> Deref for Vector<T, D> {
    type Target = [T; D];
    #[inline(always)]
    fn deref(&self) -> &[T; D] {
        &self.0
    }
}

impl<T, const D: usize> DerefMut for Vector<T, D> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; D] {
        &mut self.0
    }
}

impl<T: Copy, const D: usize> Vector<T, D> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Vector([value; D])
    }

    /// With the component along `axis` first. Doing it twice gives the vector back.
    #[inline(always)]
    pub fn turned(self, axis: usize) -> Self {
        // Constant indices keep the components in registers.
        let mut turned = self;
        for other in 1..D {
            if other == axis {
                (turned[0], turned[other]) = (self[other], self[0]);
            }
        }
        turned
    }
}

#[inline(always)]
pub fn scalar_product<R: Real, const D: usize>(a: Vector<R, D>, b: Vector<R, D>) -> R {
    let mut sum = a[D - 1] * b[D - 1];
    for axis in (0..D - 1).rev() {
        sum = a[axis].mul_add(b[axis], sum);
    }
    sum
}

#[inline(always)]
pub fn squared<R: Real, const D: usize>(vector: Vector<R, D>) -> R {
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
