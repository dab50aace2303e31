//! The schlieren field of a density on the host.

use super::grid::Grid;
use crate::physics::lanes::Float;
use crate::physics::schlieren::schlieren;

/// |∇ρ|/ρ in each cell.
pub(crate) fn schlieren_field<T: Float>(grid: &Grid, density: &[T]) -> Vec<T> {
    let [x, y] = grid.axes;
    let per_spacing = grid.spacing().map(f64::recip);
    let row = |j: usize| &density[j * x.cells..][..x.cells];
    let mut field = vec![T::default(); density.len()];
    for (j, out) in field.chunks_mut(x.cells).enumerate() {
        let (here, [below, above]) = (row(j), y.neighbours(j).map(row));
        let at = |centre: T, along_x: [T; 2], along_y: [T; 2]| {
            T::nearest(schlieren(
                centre.into(),
                along_x.map(T::into),
                along_y.map(T::into),
                per_spacing,
            ))
        };
        for i in [0, x.cells - 1] {
            out[i] = at(here[i], x.neighbours(i).map(|i| here[i]), [below[i], above[i]]);
        }
        let columns = below[1..].iter().zip(&above[1..]);
        for ((out, three), (&below, &above)) in
            out[1..].iter_mut().zip(here.windows(3)).zip(columns)
        {
            *out = at(three[1], [three[0], three[2]], [below, above]);
        }
    }
    field
}
