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
use crate::simulation::resolution::{FEWEST_CELLS, Inclusion, Watched};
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

impl Case {
    /// The phases whose size a run follows: those that fill some cell, and have had no warning.
    pub(crate) fn watched(&self, initial: &Initial) -> Vec<Watched> {
        let (problem, [least, most]) = (self.problem(), initial.ranges.liquid_fraction);
        let is_slab = problem.grid.dimensions == 1 && problem.grid.radial().is_none();
        if !problem.has_two_phases() || is_slab || least > 0.5 || most < 0.5 {
            return Vec::new();
        }
        let (circles, mass) = (Vec::from_iter(interfaces::circles(self, initial)), initial.masses);
        let each =
            [(Inclusion::Drop, mass[0]), (Inclusion::Bubble, mass[1])].map(|(kind, mass)| {
                let mut radii =
                    circles.iter().filter(|circle| circle.1 == kind).map(|circle| circle.2);
                let count = radii.clone().count().max(1);
                radii.all(|radius| radius >= FEWEST_CELLS).then_some(Watched { kind, count, mass })
            });
        each.into_iter().flatten().collect()
    }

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
