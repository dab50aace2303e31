//! A region, and its state at a point.

pub(super) mod data;
mod samples;
mod wave;

pub(super) use samples::sample_states;
pub(super) use wave::{LEAST_SHARE, Wave};

use super::geometry::{Extent, Location};
use super::syntax::mistake::{Checked, Place};
use super::syntax::node::Formula;
use crate::exact::density::{pressure_at, temperature_at, too_dense};
use crate::exact::shock::{Shock, shock_at_mach, shock_to_pressure};
use crate::model::fluid::{Equilibrium, MAX_FLUIDS};
use crate::solver::Problem;
use crate::text::number;
use data::Data;
use std::sync::Arc;

/// The two of pressure, temperature and density that are given, in that order; or a whole state.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Given {
    PressureTemperature(Formula, Formula),
    PressureDensity(Formula, Formula),
    TemperatureDensity(Formula, Formula),
    Data(Arc<Data>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Strength {
    Pressure(Formula),
    Mach(Formula),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct StartingShock {
    pub strength: Strength,
    pub direction: [f64; 3],
    /// The place of `settled`, if that is true.
    pub settled: Option<Place>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Region {
    pub place: Place,
    pub extent: Extent,
    pub fractions: Vec<(usize, Formula)>,
    pub fluid_place: Place,
    pub given: Given,
    pub velocity: Vec<Formula>,
    pub shock: Option<StartingShock>,
    pub wave: Option<Wave>,
}

/// That of a direction along the grid.
pub(super) fn axis_of(direction: [f64; 3]) -> usize {
    direction.iter().position(|&component| component != 0.0).unwrap_or(0)
}

impl Region {
    /// Where the shock is asked to be settled, and its direction.
    pub fn settled_shock(&self) -> Option<(&Place, [f64; 3])> {
        self.shock.as_ref().and_then(|shock| Some((shock.settled.as_ref()?, shock.direction)))
    }

    pub fn data(&self) -> Option<&Data> {
        if let Given::Data(data) = &self.given { Some(data) } else { None }
    }

    pub fn gives_temperature(&self) -> bool {
        match &self.given {
            Given::Data(data) => data.file.arrays.contains_key("temperature"),
            given => !matches!(given, Given::PressureDensity(..)),
        }
    }

    /// Of the temperature, or of the density that stands in for it.
    pub fn temperature_place(&self) -> &Place {
        match &self.given {
            Given::PressureTemperature(_, formula)
            | Given::PressureDensity(_, formula)
            | Given::TemperatureDensity(formula, _) => &formula.place,
            Given::Data(data) => &data.place,
        }
    }

    /// Whether the state is the same in every cell and at all times.
    pub fn is_uniform(&self) -> bool {
        self.data().is_none() && self.formulas().all(|formula| formula.expression.is_constant())
    }

    pub fn is_timed(&self) -> bool {
        self.formulas().chain(self.extent.formulas()).any(|formula| formula.expression.is_timed())
    }

    pub fn wave_place(&self) -> Option<&Place> {
        self.wave.as_ref().map(|wave| &wave.excess.place)
    }

    pub fn has_cut_off_wave(&self, problem: &Problem, location: Location) -> bool {
        let Some(wave) = &self.wave else { return false };
        self.given_state(problem, 0.0, location)
            .is_ok_and(|ahead| wave.is_cut_off(problem, &ahead, location))
    }

    /// How much earlier than `t` one of its formulas takes effect at a ghost cell.
    pub fn lead(
        &self,
        formula: &Formula,
        problem: &Problem,
        trace: f64,
        location: Location,
    ) -> f64 {
        let wave = self.wave.as_ref().filter(|wave| std::ptr::eq(&wave.excess, formula));
        let lead = wave.and_then(|wave| {
            wave.lead(problem, &self.given_state(problem, trace, location).ok()?, location)
        });
        lead.filter(|lead| lead.is_finite()).unwrap_or(0.0)
    }

    /// Those of the state.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let given = match &self.given {
            Given::PressureTemperature(a, b)
            | Given::PressureDensity(a, b)
            | Given::TemperatureDensity(a, b) => Some([a, b]),
            Given::Data(_) => None,
        };
        let shock = self.shock.iter().map(|shock| match &shock.strength {
            Strength::Pressure(strength) | Strength::Mach(strength) => strength,
        });
        let fractions = self.fractions.iter().map(|(_, share)| share);
        given
            .into_iter()
            .flatten()
            .chain(shock)
            .chain(fractions)
            .chain(&self.velocity)
            .chain(self.wave.iter().map(|wave| &wave.excess))
    }

    /// The state that the keys give at a point, with its traces. With a shock or a wave, that ahead of it.
    pub fn given_state(
        &self,
        problem: &Problem,
        trace: f64,
        location: Location,
    ) -> Checked<Equilibrium> {
        if let Some(data) = self.data() {
            return data.state(problem, location);
        }
        let fluids = &problem.fluids;
        let mut state = Equilibrium::still(&self.fractions(location)?, 0.0, 0.0);
        for (component, formula) in state.velocity.iter_mut().zip(&self.velocity) {
            *component = location.finite(formula, "velocity")?;
        }
        let (given, least) = (state.fraction, problem.least_pressure(state.fraction[0]));
        state.add_traces(fluids.len(), trace);
        let pressure = |formula: &Formula| match location.finite(formula, "pressure")? {
            pressure if pressure > least => Ok(pressure),
            pressure if least < 0.0 => Err(formula.place.mistake(
                format!("the liquid would break at this pressure of {} Pa", number(pressure, 4)),
                "raise it, or raise `tensile_strength`",
            )),
            _ => location.positive(formula, "pressure"),
        };
        let density = |formula: &Formula| {
            let density = location.positive(formula, "density")?;
            too_dense(fluids, &given, density).map_or(Ok(density), |(cause, remedy)| {
                Err(formula.place.mistake(cause + &location.at(self.is_uniform()), remedy))
            })
        };
        (state.pressure, state.temperature) = match &self.given {
            Given::PressureTemperature(p, t) => (pressure(p)?, location.kelvins(t)?),
            Given::PressureDensity(p, rho) => {
                let pressure = pressure(p)?;
                (pressure, temperature_at(fluids, &state.fraction, pressure, density(rho)?))
            }
            Given::TemperatureDensity(t, rho) => {
                let temperature = location.kelvins(t)?;
                let pressure = pressure_at(fluids, &state.fraction, temperature, density(rho)?);
                if pressure <= least {
                    let cause = format!(
                        "this density and temperature mean a pressure of {} Pa{}",
                        number(pressure, 4),
                        location.at(self.is_uniform())
                    );
                    return Err(rho.place.mistake(cause, "a liquid's pressure is very sensitive to its density; give `pressure` instead"));
                }
                (pressure, temperature)
            }
            Given::Data(_) => unreachable!("it has given its state"),
        };
        Ok(state)
    }

    /// Whether its state is that of a run's checkpoint.
    pub fn is_remapped(&self) -> bool {
        self.data().is_some_and(|data| data.file.remapped().is_some())
    }

    /// The state at a point, with its traces, and the shock that made it if there is one.
    pub fn state(
        &self,
        problem: &Problem,
        trace: f64,
        location: Location,
    ) -> Checked<(Equilibrium, Option<Shock>)> {
        let (fluids, apart) = (&problem.fluids, problem.scheme.two_temperatures());
        let mut state = self.given_state(problem, trace, location)?;
        if let Some(wave) = &self.wave {
            state = wave.state(
                problem,
                &Equilibrium { fraction: self.fractions(location)?, ..state },
                location,
            )?;
            state.add_traces(fluids.len(), trace);
        }
        let Some(StartingShock { strength, direction, .. }) = &self.shock else {
            return Ok((state, None));
        };
        // As in the paper, the jump is that of the fluids without their traces.
        let ahead = Equilibrium { fraction: self.fractions(location)?, ..state };
        let shock = match strength {
            Strength::Mach(mach) => shock_at_mach(
                fluids,
                apart,
                &ahead,
                location.value(mach, "mach", "above 1", |mach| mach > 1.0)?,
                *direction,
            ),
            Strength::Pressure(formula) => {
                match location.finite(formula, "pressure")? {
                    pressure if pressure > ahead.pressure => {
                        shock_to_pressure(fluids, apart, &ahead, pressure, *direction)
                    }
                    _ => {
                        let cause = format!(
                            "the pressure behind a shock must exceed the {} Pa ahead of it",
                            number(ahead.pressure, 6)
                        );
                        return Err(formula.place.mistake(cause, "give the state ahead in the region, and the higher pressure in `shock`"));
                    }
                }
            }
        };
        state = shock.behind;
        state.add_traces(fluids.len(), trace);
        Ok((state, Some(shock)))
    }

    fn fractions(&self, location: Location) -> Checked<[f64; MAX_FLUIDS]> {
        let mut fraction = [0.0; MAX_FLUIDS];
        for (index, share) in &self.fractions {
            // An expression like 1 - a - b may round to just outside.
            let bounded = |alpha: f64| (-1e-12..=1.0 + 1e-12).contains(&alpha);
            fraction[*index] =
                location.value(share, "volume fraction", "from 0 to 1", bounded)?.max(0.0);
        }
        let sum: f64 = fraction.iter().sum();
        if (sum - 1.0).abs() > 1e-6 {
            let everywhere = self.fractions.iter().all(|(_, share)| share.expression.is_constant());
            let cause = format!(
                "the volume fractions sum to {}{}, not to 1",
                number(sum, 9),
                location.at(everywhere)
            );
            return Err(self
                .fluid_place
                .mistake(cause, "make them sum to 1; an expression such as \"1/3\" is exact"));
        }
        Ok(fraction.map(|alpha| alpha / sum))
    }
}
