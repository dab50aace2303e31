//! The numerical schlieren field.

use crate::number::real::Real;
use crate::state::conserved::squared;

/// |∇ρ|/ρ by central differences, from a cell's density and its neighbours' along x and y.
#[inline(always)]
pub fn schlieren<R: Real>(centre: R, along_x: [R; 2], along_y: [R; 2], per_spacing: [f64; 2]) -> R {
    let scale = centre.constant(0.5) / centre;
    let x = (along_x[1] - along_x[0]) * scale * per_spacing[0];
    let y = (along_y[1] - along_y[0]) * scale * per_spacing[1];
    squared([x, y]).sqrt()
}

/// A value, negated if the cell is nearly all of the first fluid. Pictures tell the liquid from
/// the gases by this sign, which saves reading a second field.
#[inline(always)]
pub fn marked<R: Real>(value: R, first_mass: R, density: R) -> R {
    R::select(first_mass.above(density * 0.999), -value, value)
}
