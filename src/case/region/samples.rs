//! The states from which a case's units are chosen.

use super::Region;
use crate::case::geometry::Location;
use crate::model::fluid::Equilibrium;
use crate::solver::Problem;
use crate::solver::grid::{Axis, Indices, indices_in};

/// The regions' states, on a coarse lattice where they vary. This is quick on any grid.
pub(crate) fn sample_states(
    problem: &Problem,
    trace: f64,
    regions: &[Region],
) -> impl Iterator<Item = Equilibrium> {
    const SAMPLES: [Indices; 3] = [[257, 1, 1], [17, 17, 1], [9, 9, 9]];
    let (grid, counts) = (&problem.grid, SAMPLES[problem.grid.dimensions - 1]);
    let location = move |index: usize| {
        let share =
            |axis: usize| (indices_in(counts, index)[axis] as f64 + 0.5) / counts[axis] as f64;
        let coordinate = |own: &Axis, share: f64| match own.stretching {
            Some(_) => {
                own.centre((own.sponge[0] as f64 + share * own.visible().len() as f64) as isize)
            }
            None => own.range[0] + share * own.length(),
        };
        Location::new(grid, [0, 1, 2].map(|i| coordinate(&grid.axes[i], share(i))))
    };
    regions.iter().flat_map(move |region| {
        let uniform = region.is_uniform();
        let locations = (0..if uniform { 1 } else { counts.iter().product() }).map(location);
        let covered = locations.filter(move |&location| {
            uniform || region.extent.cover(location).is_ok_and(|cover| cover >= 0.5)
        });
        // A wave's troughs come near zero, or below.
        let states = covered.filter_map(move |location| match region.wave_place() {
            Some(_) => region.given_state(problem, trace, location).ok(),
            None => Some(region.state(problem, trace, location).ok()?.0),
        });
        let extreme = region.data().and_then(|data| data.most_energetic);
        // Cohesion lets the liquid's pressure pass through zero, which tells nothing of its scale.
        let raised = |state: Equilibrium| {
            let least = -1e-3 * problem.least_pressure(state.fraction[0]);
            Equilibrium { pressure: state.pressure.max(least), ..state }
        };
        states.chain(extreme).map(raised).filter(|state| state.pressure > 0.0)
    })
}
