//! Values that look like another unit than SI's, in a case whose other values are in SI.
//!
//! A case that is non-dimensional throughout has no heat capacity and pressure of SI's size, and
//! so gets none of these.

use super::MOST_OF_A_KIND;
use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::initial::Initial;
use crate::case::read::CpSource;
use crate::case::region::Region;
use crate::case::syntax::mistake::{Mistake, Place};
use crate::model::fluid::{Equilibrium, Fluid, ROOM};
use crate::text::number;
use std::ops::RangeInclusive;

const HEAT_CAPACITIES: RangeInclusive<f64> = 100.0..=2e4;
const LEAST_PRESSURE: f64 = 1e3;
const ROOM_TEMPERATURES: RangeInclusive<f64> = 250.0..=400.0;
/// The usual equations of state put cold water between 950 and 1400 kg/m³.
const DENSITIES_OF_WATER: RangeInclusive<f64> = 700.0..=1500.0;
/// From liquid methane to molten metals.
const DENSITIES_OF_LIQUIDS: RangeInclusive<f64> = 400.0..=25_000.0;

pub(super) fn wrong_units(case: &Case, initial: &Initial) -> Vec<Mistake> {
    let (problem, mut mistakes) = (case.problem(), Vec::<Mistake>::new());
    for (region, painted) in case.0.regions.iter().zip(&initial.regions) {
        let location =
            painted.shown_at.map(|(point, time)| Location { grid: &problem.grid, point, time });
        let Some(Ok(state)) =
            location.map(|location| region.given_state(problem, case.0.trace, location))
        else {
            continue;
        };
        // A fluid's table is wrong once, however many regions use it.
        let new = |mistake: &Mistake| mistakes.iter().all(|other| other.place.0 != mistake.place.0);
        let found = (0..problem.fluids.len())
            .filter(|&fluid| state.fraction[fluid] >= 0.1)
            .find_map(|fluid| Use { case, region, state: &state, fluid }.wrong_unit());
        mistakes.extend(found.filter(new));
        if mistakes.len() == MOST_OF_A_KIND {
            break;
        }
    }
    mistakes
}

/// One fluid in one region.
struct Use<'a> {
    case: &'a Case,
    region: &'a Region,
    state: &'a Equilibrium,
    fluid: usize,
}

impl Use<'_> {
    fn wrong_unit(&self) -> Option<Mistake> {
        let (fluid, pressure) = (self.constants(), self.state.pressure);
        match (HEAT_CAPACITIES.contains(&fluid.cp), self.region.gives_temperature()) {
            _ if pressure + fluid.p_inf < LEAST_PRESSURE => None,
            (true, true) => self.celsius().or_else(|| self.mismatched_constants()),
            (true, false) => self.grams(),
            (false, true) => self.kilojoules().or_else(|| self.grams_in_the_table()),
            (false, false) => self.grams_in_the_table(),
        }
    }

    fn constants(&self) -> &Fluid {
        &self.case.problem().fluids[self.fluid]
    }

    fn name(&self) -> &str {
        &self.case.fluids()[self.fluid]
    }

    fn given_cp(&self) -> Option<&Place> {
        match &self.case.0.cp_sources[self.fluid] {
            Some(CpSource::Given(place)) => Some(place),
            _ => None,
        }
    }

    /// Whether the case has a liquid with a liquid's density at one atmosphere and this temperature.
    fn is_plausible_at(&self, temperature: f64) -> bool {
        let liquid = &self.case.problem().fluids[0];
        let water = self.case.fluids()[0].to_lowercase().contains("water");
        let densities = if water { DENSITIES_OF_WATER } else { DENSITIES_OF_LIQUIDS };
        liquid.is_liquid() && densities.contains(&liquid.density(ROOM.pressure, temperature))
    }

    fn consequence(&self) -> String {
        let Equilibrium { pressure, temperature, .. } = *self.state;
        let density = number(self.constants().density(pressure, temperature), 5);
        format!("{} at {} K has {density} kg/m³", self.name(), number(temperature, 4))
    }

    fn celsius(&self) -> Option<Mistake> {
        let temperature = self.state.temperature;
        // A liquid that is meant to be this cold has no liquid's density at room temperature.
        let suspect = match self.constants().is_liquid() {
            true => temperature <= 200.0 && self.is_plausible_at(ROOM.temperature),
            false => {
                let cryogenic =
                    self.is_plausible_at(temperature) && !self.is_plausible_at(ROOM.temperature);
                temperature <= 100.0 && !cryogenic
            }
        };
        let remedy = format!(
            "temperatures are in kelvin; for {0} °C write {1}",
            number(temperature, 4),
            number(temperature + 273.15, 6)
        );
        let cause = format!("this temperature looks like Celsius: {}", self.consequence());
        suspect.then(|| self.region.temperature_place().mistake(cause, remedy))
    }

    fn mismatched_constants(&self) -> Option<Mistake> {
        let plausible =
            self.is_plausible_at(self.state.temperature) || self.is_plausible_at(ROOM.temperature);
        let place = self.given_cp().filter(|_| self.constants().is_liquid() && !plausible)?;
        Some(place.mistake(
            format!("these constants do not belong together: {}", self.consequence()),
            "a stiffened gas's `cp` is fitted with its `gamma` and `p_inf`, and is not the handbook's; give `density` in place of `cp`",
        ))
    }

    fn kilojoules(&self) -> Option<Mistake> {
        let ambient = self.state.pressure >= LEAST_PRESSURE
            && ROOM_TEMPERATURES.contains(&self.state.temperature);
        let suspect = ambient && HEAT_CAPACITIES.contains(&(1e3 * self.constants().cp));
        let place = self.given_cp().filter(|_| suspect)?;
        // A softened liquid has a tiny heat capacity on purpose.
        (!self.constants().is_liquid() || !self.is_plausible_at(self.state.temperature)).then(
            || {
                place.mistake(
                    format!("this heat capacity looks like kJ/(kg K): {}", self.consequence()),
                    "give it in J/(kg K), or give `density` in its place",
                )
            },
        )
    }

    fn grams_in_the_table(&self) -> Option<Mistake> {
        let Some(CpSource::Density(place)) = &self.case.0.cp_sources[self.fluid] else {
            return None;
        };
        let density = self.constants().density(ROOM.pressure, ROOM.temperature);
        HEAT_CAPACITIES
            .contains(&(1e-3 * self.constants().cp))
            .then(|| self.in_grams(place, density))
    }

    fn grams(&self) -> Option<Mistake> {
        let (density, temperature) =
            (self.state.density(&self.case.problem().fluids), self.state.temperature);
        let suspect = match self.constants().is_liquid() {
            true => temperature > 1e4 && DENSITIES_OF_LIQUIDS.contains(&(1e3 * density)),
            false => ROOM_TEMPERATURES.contains(&(1e-3 * temperature)) && density < 0.3,
        };
        suspect.then(|| self.in_grams(self.region.temperature_place(), density))
    }

    fn in_grams(&self, place: &Place, density: f64) -> Mistake {
        let cause = format!("this density looks like g/cm³: {}", self.consequence());
        let remedy = format!(
            "densities are in kg/m³; for {} g/cm³ write {}",
            number(density, 4),
            number(1e3 * density, 4)
        );
        place.mistake(cause, remedy)
    }
}
