//! The numerical schlieren field.

use crate::number::real::Real;
use crate::pair::{Sides, Vector, squared};

/// |∇ρ|/ρ by central differences, from a cell's density and its neighbours' along each axis.
#[inline(always)]
pub fn schlieren<R: Real>(centre: R, neighbours: Vector<Sides<R>>, per_spacing: Vector<f64>) -> R {
    let scale = centre.constant(0.5) / centre;
    squared(per_axis!(|i| (neighbours[i].right - neighbours[i].left) * scale * per_spacing[i]))
        .sqrt()
}

/// A value, negated if the cell is nearly all of the first fluid. Pictures tell the liquid from
/// the gases by this sign, which saves reading a second field.
#[inline(always)]
pub fn marked<R: Real>(value: R, first_mass: R, density: R) -> R {
    R::select(first_mass.above(density * 0.999), -value, value)
}
