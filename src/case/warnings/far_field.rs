//! A file that leaves unknown what lies beyond an open side.

use super::{covering, some_lines, topmost};
use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::region::data::Data;
use crate::case::syntax::mistake::Mistake;
use crate::exact::shock::acoustic_speed;
use crate::model::fluid::Equilibrium;
use crate::solver::grid::{distance, signed, with_index};

/// By this share a file's last state may differ from the regions that go on from it, and from its
/// own state two cells before, where that is repeated.
const JUMP: f64 = 0.01;
const SLOPE: f64 = 0.001;

pub(super) fn unknown_far_field(case: &Case) -> Option<Mistake> {
    let (grid, regions) = (&case.problem().grid, &case.0.regions);
    let mut open = grid.sides().filter(|&(axis, end)| grid.axes[axis].sponge[end] > 0);
    open.find_map(|(axis, end)| {
        let own = &grid.axes[axis];
        let (edge, outwards) = [(own.visible().start, -1), (own.visible().end - 1, 1)][end];
        some_lines(grid, axis).find_map(|line| {
            let location = |beyond: isize| {
                case.location(
                    with_index(signed(line), axis, edge as isize + outwards * beyond),
                    None,
                )
            };
            let index = topmost(case, location(0))?;
            let data = regions[index].data()?;
            let last = (0..own.sponge[end] as isize)
                .find(|&beyond| !data.footprint().holds(location(beyond + 1).point))?;
            warning(case, (index, data), [location(last), location(last - 2)])
        })
    })
}

fn warning(
    case: &Case,
    (index, data): (usize, &Data),
    [last, before]: [Location; 2],
) -> Option<Mistake> {
    let (problem, regions, place) =
        (case.problem(), &case.0.regions, last.grid.describe(last.point));
    let (state, remedy) = (
        data.state(problem, last).ok()?,
        "a snapshot holds nothing of the fluid beyond an open side; take one from before the waves reach it, or from a larger domain",
    );
    let Some(beneath) = covering(case, last).find(|&other| other < index) else {
        let cause = format!(
            "the flow is not uniform where the file ends, at {place}, but that state is repeated beyond the open side"
        );
        return differ(case, &state, &data.state(problem, before).ok()?, SLOPE)
            .then(|| data.place.mistake(cause, remedy));
    };
    let (other, _) = regions[beneath].state(problem, case.0.trace, last).ok()?;
    let cause = format!(
        "the file ends at {place} in another state than the earlier regions give beyond the open side, which sends in a false wave"
    );
    differ(case, &state, &other, JUMP).then(|| data.place.mistake(cause, remedy))
}

/// In density, or in the pressure of the waves that the two would make side by side.
fn differ(case: &Case, a: &Equilibrium, b: &Equilibrium, share: f64) -> bool {
    let fluids = &case.problem().fluids;
    let impedance = a.density(fluids) * acoustic_speed(fluids, false, a);
    let slip = distance(a.velocity, b.velocity);
    (a.pressure - b.pressure).abs() + impedance * slip > share * a.pressure.abs()
        || (b.density(fluids) / a.density(fluids) - 1.0).abs() > share
}
