//! Warnings about a case that is valid, but probably not what its author means.

mod bodies;
mod contact;
mod coverage;
mod far_field;
mod file;
mod interfaces;
mod sides;
mod units;
mod weight;

use super::Case;
use super::initial::{Initial, RankRows};
use super::region::Region;
use crate::case::geometry::Location;
use crate::solver::grid::{Grid, Indices, lines_along};
use crate::solver::resolution::FEWEST_CELLS;
use crate::solver::{SAFE_CFL, Stepping};
use crate::text::number;

/// One slip is often made in many regions, and a few of them tell enough.
const MOST_OF_A_KIND: usize = 3;

/// The indices of the regions that cover at least half of a point, from the last down.
fn covering(case: &Case, location: Location) -> impl Iterator<Item = usize> {
    let covers =
        move |region: &Region| region.extent.cover(location).is_ok_and(|cover| cover >= 0.5);
    case.regions_near(location)
        .rev()
        .filter(move |(_, region)| covers(region))
        .map(|(index, _)| index)
}

fn topmost(case: &Case, location: Location) -> Option<usize> {
    covering(case, location).next()
}

/// A visible cell of some lines along an `axis`, spread evenly along each of the others.
fn some_lines(grid: &Grid, axis: usize) -> impl Iterator<Item = Indices> {
    let (ranges, most) = (grid.visible_ranges(), if grid.dimensions == 3 { 16 } else { 64 });
    lines_along(axis, ranges.clone()).filter(move |line| {
        (0..3).filter(|&across| across != axis).all(|across| {
            let range = &ranges[across];
            (line[across] - range.start).is_multiple_of(range.len().div_ceil(most))
        })
    })
}

/// Whether a region sends out a shock or sound.
fn has_wave(case: &Case) -> bool {
    case.0.regions.iter().any(|region| region.shock.is_some() || region.wave.is_some())
}

/// The largest difference of pressure that the weight of a fluid with this density can hold.
fn hydrostatic_range(case: &Case, density: f64) -> f64 {
    let problem = case.problem();
    let along = problem.grid.axes.iter().zip(problem.gravity);
    along.map(|(axis, pull)| density * pull.abs() * (axis.range[1] - axis.range[0])).sum()
}

/// The largest that surface tension holds across the smallest sphere that the grid resolves.
fn laplace_range(case: &Case) -> f64 {
    let (problem, radius) = (case.problem(), FEWEST_CELLS * case.problem().grid.widest_spacing());
    2.0 * problem.effects.surface_tension.unwrap_or(0.0) / radius
}

/// That of the densest region.
fn highest_density(case: &Case, initial: &Initial) -> f64 {
    let states = initial.regions.iter().filter_map(|region| region.sample);
    states.map(|(state, _)| state.density(&case.problem().fluids)).fold(0.0, f64::max)
}

impl Case {
    pub(super) fn warnings(&self, initial: &Initial, own: RankRows) -> Vec<String> {
        let mistakes = file::unsuitable_files(self)
            .chain(coverage::unseen_regions(self, initial))
            .chain(coverage::distorted_shapes(self, initial).take(MOST_OF_A_KIND))
            .chain(interfaces::small_circles(self, initial).take(MOST_OF_A_KIND))
            .chain(interfaces::foamy_edges(self, initial).take(MOST_OF_A_KIND))
            .chain(interfaces::blurred_masses(self, initial).take(MOST_OF_A_KIND))
            .chain(interfaces::rings(self).take(MOST_OF_A_KIND))
            .chain(bodies::unsuitable_bodies(self, initial).take(MOST_OF_A_KIND))
            .chain(units::wrong_units(self, initial))
            .chain(contact::hot_contact(self, initial, own.peers))
            .chain(contact::shocked_mixture(self, initial))
            .chain(far_field::unknown_far_field(self))
            .chain(weight::unsupported_weight(self, initial, own))
            .chain(sides::unfollowed(self, &initial.history));
        let mut warnings = self.0.warnings.clone();
        warnings.extend(mistakes.map(|mistake| self.0.source.show(&mistake)));
        if let Stepping::Fixed(dt) = self.problem().stepping
            && dt * initial.rate > SAFE_CFL
        {
            warnings.push(format!(
                "the fixed step is a CFL number of {} at the start, above {SAFE_CFL}; steps may be redone. A step of {} s is safe",
                number(dt * initial.rate, 3),
                number(SAFE_CFL / initial.rate, 3)
            ));
        }
        warnings
    }
}
