//! Surface tension, balanced so that a drop with its Laplace pressure stays at rest.
//!
//! A face's stencil sees each pressure without its Laplace part σκ(α − α_face), and the two cells
//! beside the face get that part back as a force.

use crate::flux::face::NonConservative;
use crate::flux::stencil::{Stencil, adjacent};
use crate::geometry::gravity::least_pressure;
use crate::number::real::Real;
use crate::pair::Sides;
use crate::state::mixture::Mixture;

/// The Laplace part of each pressure, given the `jump` σκ. The face takes the lighter cell's volume
/// fraction, so the force falls on the heavier.
#[inline(always)]
fn laplace_parts<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N, D>,
    jump: R,
) -> [R; 6] {
    let (left, right) = (&cells[2], &cells[3]);
    let at_face = (left.fraction[0] * right.density + right.fraction[0] * left.density)
        / (left.density + right.density);
    let mut parts = [jump; 6];
    for (part, cell) in parts.iter_mut().zip(cells) {
        let most = cell.pressure - least_pressure(mix, cell);
        *part = ((cell.fraction[0] - at_face) * jump).min(most);
    }
    parts
}

/// Leaves the stencil from which a face's flux is found, given the `jump` σκ.
#[inline(always)]
pub fn subtract_laplace_pressure<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: &mut Stencil<R, N, D>,
    jump: R,
) {
    let parts = laplace_parts(mix, cells, jump);
    for i in 0..6 {
        cells[i].pressure = cells[i].pressure - parts[i];
    }
}

/// What that flux leaves out for the two cells beside the face. The stencil has its whole pressures.
#[inline(always)]
pub fn capillary_terms<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    cells: &Stencil<R, N, D>,
    jump: R,
) -> NonConservative<R> {
    let ([_, _, left, right, ..], cells) = (laplace_parts(mix, cells, jump), adjacent(cells));
    let force = Sides { left, right };
    NonConservative { force, work: per_side!(|force, cells| force * cells.velocity[0]) }
}
