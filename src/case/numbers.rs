//! The Reynolds, Weber and Ohnesorge numbers of a case's drop, bubble or body.

use super::Case;
use super::initial::RegionSummary;
use crate::model::effects::Property;
use crate::model::fluid::Equilibrium;
use crate::solver::grid::distance;
use crate::text::number;

fn mean(property: &Property, state: &Equilibrium) -> f64 {
    property.iter().zip(state.fraction).map(|(value, share)| value * share).sum()
}

impl Case {
    /// For the first circle of another phase than the first region's, or else the first round body.
    /// The stream is the region of the first one's phase that is fastest beside it.
    pub(crate) fn numbers(&self, regions: &[RegionSummary]) -> Option<String> {
        let (problem, effects) = (self.problem(), self.problem().effects);
        let states = || regions.iter().map(|region| region.sample.map(|sample| sample.0));
        let is_liquid =
            |state: &Equilibrium| problem.fluids[0].is_liquid() && state.fraction[0] > 0.5;
        let outside = is_liquid(&states().flatten().next()?);
        let drop = self.0.regions.iter().zip(states()).find_map(|(region, state)| {
            Some((
                region.extent.diameter()?,
                Some(state.filter(|state| is_liquid(state) != outside)?),
            ))
        });
        let body = || self.0.bodies.iter().find_map(|body| Some((body.extent.diameter()?, None)));
        let (diameter, inside) = drop.or_else(body)?;
        let own = inside.map_or([0.0; 3], |state| state.velocity);
        let slip = |state: &Equilibrium| distance(state.velocity, own);
        let around = states().flatten().filter(|state| is_liquid(state) == outside);
        let stream = around.max_by(|a, b| slip(a).total_cmp(&slip(b)))?;
        let (density, speed) = (stream.density(&problem.fluids), slip(&stream));

        let tension = effects.surface_tension.filter(|_| inside.is_some());
        let liquid = inside.filter(is_liquid).unwrap_or(stream);
        let reynolds =
            effects.viscosity.map(|each| density * speed * diameter / mean(&each, &stream));
        let weber = tension.map(|tension| density * speed * speed * diameter / tension);
        let ohnesorge = tension.zip(effects.viscosity).map(|(tension, each)| {
            each[0] / (liquid.density(&problem.fluids) * tension * diameter).sqrt()
        });
        let named = [("Reynolds", reynolds), ("Weber", weber), ("Ohnesorge", ohnesorge)].map(
            |(name, value)| {
                Some(format!("{name} {}", number(value.filter(|value| value.is_normal())?, 4)))
            },
        );
        let named: Vec<_> = named.into_iter().flatten().collect();
        let at = format!("{} m across at {} m/s", number(diameter, 4), number(speed, 4));
        (!named.is_empty()).then(|| format!("{}, for {at}", named.join(", ")))
    }
}
