//! A start whose pressure does not bear the fluid's weight.

use super::{some_lines, topmost};
use crate::case::Case;
use crate::case::initial::{Initial, RankRows};
use crate::case::region::Region;
use crate::case::syntax::mistake::Mistake;
use crate::physics::state::cell::cell_from_conserved;
use crate::solver::grid::{AXIS_NAMES, Boundary, signed, with_index};
use crate::text::number;

/// Between two cells the pressure may miss this share of their weight. It allows for a handbook's
/// density in the formula.
const TOLERANCE: f64 = 0.1;

pub(super) fn unsupported_weight(case: &Case, initial: &Initial, own: RankRows) -> Option<Mistake> {
    let (problem, grid, mix) = (case.problem(), &case.problem().grid, case.problem().mixture());
    // Along a periodic axis the fluid is meant to fall.
    let pulled = |&axis: &usize| {
        problem.gravity[axis] != 0.0 && grid.axes[axis].ends[0] != Boundary::Periodic
    };
    let (mut whole, mut unsupported, mut heaviest) = (0.0, 0.0, (0.0, [0isize; 3]));
    for axis in (0..grid.dimensions).filter(pulled) {
        let along = &grid.axes[axis];
        for line in some_lines(grid, axis) {
            let cell = |along: usize| {
                let at = with_index(line, axis, along);
                let index = Some(grid.cell(at)).filter(|&cell| {
                    initial.state.rows.contains(&at[grid.row_axis()]) && !problem.is_solid(cell)
                })?;
                let point = initial.state.point(problem, index);
                Some((signed(at), cell_from_conserved(&mix, problem.scheme, &point, 0.0)))
            };
            let cells: Vec<_> = grid.axes[axis].visible().map(cell).collect();
            for pair in cells.windows(2) {
                let [Some((position, a)), Some((_, b))] = pair else { continue };
                if !own.rows.contains(&(position[grid.row_axis()] as usize)) {
                    continue;
                }
                let gap = along.centre(position[axis] + 1) - along.centre(position[axis]);
                let weight = 0.5 * (a.density + b.density) * problem.gravity[axis] * gap;
                whole += weight.abs();
                if ((b.pressure - a.pressure) / weight - 1.0).abs() > TOLERANCE {
                    unsupported += weight.abs();
                    heaviest =
                        if a.density > heaviest.0 { (a.density, *position) } else { heaviest };
                }
            }
        }
    }
    let (whole, unsupported, heaviest): (f64, f64, (f64, _)) =
        (own.peers.share(&(whole, unsupported, heaviest)).into_iter())
            .reduce(|a, b| (a.0 + b.0, a.1 + b.1, if b.2.0 > a.2.0 { b.2 } else { a.2 }))?;
    // A run that goes on has pressures of its own.
    if unsupported <= 0.5 * whole || case.0.regions.iter().any(Region::is_remapped) {
        return None;
    }
    let (density, location) = (heaviest.0, case.location(heaviest.1, None));
    let region = &case.0.regions[topmost(case, location)?];
    let term = |axis: usize| {
        let (slope, name) = (density * problem.gravity[axis], AXIS_NAMES[axis]);
        format!(
            " {} {}*({name} - {name}0)",
            if slope < 0.0 { '-' } else { '+' },
            number(slope.abs(), 5)
        )
    };
    Some(region.place.mistake(
        format!("the start is far from hydrostatic: {:.0}% of the fluid's weight is not borne by its pressure", 100.0 * unsupported / whole),
        format!(
            "unless the fluid is meant to fall, give it a pressure like \"p0{}\", with p0 at its surface",
            (0..grid.dimensions).filter(pulled).map(term).collect::<String>()
        ),
    ))
}
