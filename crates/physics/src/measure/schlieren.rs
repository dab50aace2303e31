//! The numerical schlieren field.

use crate::number::real::Real;
use crate::pair::{Sides, Vector, squared};

/// ∇ρ/ρ by central differences, from a cell's density and its neighbours' along each axis.
#[inline(always)]
pub fn density_gradient<R: Real, const D: usize>(
    centre: R,
    neighbours: Vector<Sides<R>, D>,
    per_spacing: Vector<f64, D>,
) -> Vector<R, D> {
    let scale = centre.constant(0.5) / centre;
    per_axis!(|i| (neighbours[i].right - neighbours[i].left) * scale * per_spacing[i])
}

/// Its size.
#[inline(always)]
pub fn schlieren<R: Real, const D: usize>(
    centre: R,
    neighbours: Vector<Sides<R>, D>,
    per_spacing: Vector<f64, D>,
) -> R {
    squared(density_gradient(centre, neighbours, per_spacing)).sqrt()
}

/// A value, negated if the cell is nearly all of the first fluid. Pictures tell the liquid from
/// the gases by this sign, which saves reading a second field.
#[inline(always)]
pub fn marked<R: Real>(value: R, first_mass: R, density: R) -> R {
    R::select(first_mass.above(density * 0.999), -value, value)
}
