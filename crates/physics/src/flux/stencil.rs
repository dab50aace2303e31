//! The cells that a face sees.

use crate::pair::{Sides, Vector};
use crate::state::cell::Cell;

/// The six cells around a face, which lies between the third and the fourth.
pub type Stencil<R, const N: usize, const D: usize> = [Cell<R, N, D>; 6];

/// For each of the cells beside a face, its neighbours before and after it in one direction along the
/// face. In 1D a cell is its own neighbour.
pub type Neighbours<R, const N: usize, const D: usize> = Sides<[Cell<R, N, D>; 2]>;
/// Those for each tangent.
pub type Transverse<R, const N: usize, const D: usize> = Vector<Neighbours<R, N, D>, D>;

/// The two cells beside a stencil's face.
#[inline(always)]
pub fn adjacent<T>(stencil: &[T; 6]) -> Sides<&T> {
    Sides { left: &stencil[2], right: &stencil[3] }
}
