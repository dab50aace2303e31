//! The schlieren field of a density on the host.

use super::grid::Grid;
use crate::number::real::Real;
use crate::physics::measure::schlieren::schlieren;

/// |∇ρ|/ρ in each cell. A density that is [`marked`](crate::physics::measure::schlieren::marked) hands on
/// its sign.
pub(crate) fn schlieren_field<R: Real>(grid: &Grid, density: &[R]) -> Vec<R> {
    let [x, y] = grid.axes;
    let per_spacing = grid.spacing().map(f64::recip);
    let at = |centre: R, [left, right]: [R; 2], [below, above]: [R; 2]| {
        let value = schlieren(
            centre.abs(),
            [left.abs(), right.abs()],
            [below.abs(), above.abs()],
            per_spacing,
        );
        R::select(centre.below(0.0), -value, value)
    };
    let row = |j: usize| &density[j * x.cells..][..x.cells];
    let mut field = density.to_vec();
    for (j, out) in field.chunks_mut(x.cells).enumerate() {
        let (here, [below, above]) = (row(j), y.neighbours(j).map(row));
        for i in [0, x.cells - 1] {
            out[i] = at(here[i], x.neighbours(i).map(|i| here[i]), [below[i], above[i]]);
        }
        for i in 1..x.cells - 1 {
            out[i] = at(here[i], [here[i - 1], here[i + 1]], [below[i], above[i]]);
        }
    }
    field
}
