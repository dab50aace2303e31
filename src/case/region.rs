//! Reads a `[[region]]`, and gives its state at a point.

use super::data::Data;
use super::direction::read_direction;
use super::extent::Extent;
use super::reader::expression::{Expression, Scope};
use super::reader::mistake::{Checked, Place};
use super::reader::node::{Formula, Table};
use super::site::Site;
use super::wave::Wave;
use super::{fluids, keys};
use crate::exact::shock::{Shock, shock_at_mach, shock_to_pressure};
use crate::model::fluid::{Equilibrium, MAX_FLUIDS, pressure_at, temperature_at};
use crate::solver::Problem;
use crate::text::{number, quoted, same_name};
use std::sync::Arc;

/// The two of pressure, temperature and density that are given, in that order; or a whole state.
#[derive(Clone, Debug, PartialEq)]
enum Given {
    PressureTemperature(Formula, Formula),
    PressureDensity(Formula, Formula),
    TemperatureDensity(Formula, Formula),
    Data(Arc<Data>),
}

#[derive(Clone, Debug, PartialEq)]
enum Strength {
    Pressure(Formula),
    Mach(Formula),
}

#[derive(Clone, Debug, PartialEq)]
struct StartingShock {
    strength: Strength,
    direction: [f64; 2],
    /// The place of `settled`, if that is true.
    settled: Option<Place>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Region {
    pub place: Place,
    pub extent: Extent,
    fractions: Vec<(usize, Formula)>,
    fluid_place: Place,
    given: Given,
    velocity: Vec<Formula>,
    shock: Option<StartingShock>,
    wave: Option<Wave>,
}

impl Region {
    pub fn read(
        table: &Table,
        first: bool,
        data: Option<Data>,
        names: &[String],
        scope: &Scope,
    ) -> Checked<Region> {
        if let Some(extent) =
            ["where", "circle", "box", "polygon"].iter().find_map(|key| table.get(key))
            && first
        {
            return Err(extent.mistake(
                format!("the first region covers everything, so it cannot have `{}`", extent.name),
                "put a region with the surrounding state before it",
            ));
        }
        if let Some(data) = data.map(Arc::new) {
            let mut extent = Extent::read(table, scope)?;
            extent.within = (!first).then(|| data.clone());
            return Ok(Region {
                place: table.place.clone(),
                extent,
                fractions: Vec::new(),
                fluid_place: data.place.clone(),
                given: Given::Data(data),
                velocity: Vec::new(),
                shock: None,
                wave: None,
            });
        }
        let formula = |key: &str| table.read(key, |node| node.formula(scope));
        let given = match [formula("pressure")?, formula("temperature")?, formula("density")?] {
            [Some(p), Some(t), None] => Given::PressureTemperature(p, t),
            [Some(p), None, Some(rho)] => Given::PressureDensity(p, rho),
            [None, Some(t), Some(rho)] => Given::TemperatureDensity(t, rho),
            given => {
                let amount =
                    ["none", "only one", "two", "all three"][given.iter().flatten().count()];
                let place =
                    given.iter().flatten().last().map_or(&table.place, |formula| &formula.place);
                return Err(place.mistake(
                    format!("this region gives {amount} of pressure, temperature and density"),
                    "give exactly two; the equation of state fixes the third",
                ));
            }
        };
        let mut fractions: Vec<(usize, Formula)> = Vec::new();
        for (name, place, share) in fluids::named_in(table)? {
            let index = names.iter().position(|known| same_name(known, name)).unwrap_or_default();
            if fractions.iter().any(|(other, _)| *other == index) {
                return Err(place
                    .mistake(format!("the fluid {} is given twice", quoted(name)), "remove one"));
            }
            let whole = Formula { expression: Expression::Number(1.0), place };
            fractions.push((index, share.map_or(Ok(whole), |node| node.formula(scope))?));
        }
        fractions.sort_by_key(|(index, _)| *index);
        let velocity = table
            .read("velocity", |node| node.vector(scope.coordinates, scope))?
            .unwrap_or_default();
        let region = Region {
            place: table.place.clone(),
            extent: Extent::read(table, scope)?,
            fractions,
            fluid_place: table.need("fluid")?.place(),
            given,
            velocity: velocity.iter().map(|node| node.formula(scope)).collect::<Checked<_>>()?,
            shock: table.read("shock", |node| read_shock(&node.table(keys::SHOCK)?, scope))?,
            wave: table.read("wave", |node| Wave::read(&node.table(keys::WAVE)?, scope))?,
        };
        if let (Some(_), Some(wave)) = (table.get("shock"), table.get("wave")) {
            return Err(wave.mistake(
                "this region has both a shock and a wave",
                "give each a region of its own",
            ));
        }
        match region.settled_shock() {
            Some((place, _)) if region.extent.smooth > 0.0 => Err(place
                .mistake("a settled shock has an edge of its own", "remove `smooth` or `settled`")),
            Some((place, _)) if !region.is_uniform() => Err(place.mistake(
                "a settled shock must be the same everywhere",
                "give this region values that do not depend on x, y or t, or remove `settled`",
            )),
            _ => Ok(region),
        }
    }

    /// Where the shock is asked to be settled, and its direction.
    pub fn settled_shock(&self) -> Option<(&Place, [f64; 2])> {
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

    pub fn has_cut_off_wave(&self, problem: &Problem, site: Site) -> bool {
        let Some(wave) = &self.wave else { return false };
        self.given_state(problem, 0.0, site)
            .is_ok_and(|ahead| wave.is_cut_off(problem, &ahead, site))
    }

    /// Those of the state.
    fn formulas(&self) -> impl Iterator<Item = &Formula> {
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
    pub fn given_state(&self, problem: &Problem, trace: f64, site: Site) -> Checked<Equilibrium> {
        if let Some(data) = self.data() {
            return data.state(problem, site);
        }
        let fluids = &problem.fluids;
        let mut state = Equilibrium::still(&self.fractions(site)?, 0.0, 0.0);
        for (component, formula) in state.velocity.iter_mut().zip(&self.velocity) {
            *component = site.finite(formula, "velocity")?;
        }
        state.add_traces(fluids.len(), trace);
        (state.pressure, state.temperature) = match &self.given {
            Given::PressureTemperature(p, t) => (site.positive(p, "pressure")?, site.kelvins(t)?),
            Given::PressureDensity(p, rho) => {
                let pressure = site.positive(p, "pressure")?;
                (
                    pressure,
                    temperature_at(
                        fluids,
                        &state.fraction,
                        pressure,
                        site.positive(rho, "density")?,
                    ),
                )
            }
            Given::TemperatureDensity(t, rho) => {
                let temperature = site.kelvins(t)?;
                let pressure = pressure_at(
                    fluids,
                    &state.fraction,
                    temperature,
                    site.positive(rho, "density")?,
                );
                if pressure <= 0.0 {
                    let cause = format!(
                        "this density and temperature mean a pressure of {} Pa{}",
                        number(pressure, 4),
                        site.at(self.is_uniform())
                    );
                    return Err(rho.place.mistake(cause, "a liquid's pressure is very sensitive to its density; give `pressure` instead"));
                }
                (pressure, temperature)
            }
            Given::Data(_) => unreachable!("it has given its state"),
        };
        Ok(state)
    }

    /// The state at a point, with its traces, and the shock that made it if there is one.
    pub fn state(
        &self,
        problem: &Problem,
        trace: f64,
        site: Site,
    ) -> Checked<(Equilibrium, Option<Shock>)> {
        let (fluids, apart) = (&problem.fluids, problem.scheme.two_temperatures());
        let mut state = self.given_state(problem, trace, site)?;
        if let Some(wave) = &self.wave {
            state = wave.state(
                problem,
                &Equilibrium { fraction: self.fractions(site)?, ..state },
                site,
            )?;
            state.add_traces(fluids.len(), trace);
        }
        let Some(StartingShock { strength, direction, .. }) = &self.shock else {
            return Ok((state, None));
        };
        // As in the paper, the jump is that of the fluids without their traces.
        let ahead = Equilibrium { fraction: self.fractions(site)?, ..state };
        let shock = match strength {
            Strength::Mach(mach) => shock_at_mach(
                fluids,
                apart,
                &ahead,
                site.value(mach, "mach", "above 1", |mach| mach > 1.0)?,
                *direction,
            ),
            Strength::Pressure(formula) => {
                match site.finite(formula, "pressure")? {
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

    fn fractions(&self, site: Site) -> Checked<[f64; MAX_FLUIDS]> {
        let mut fraction = [0.0; MAX_FLUIDS];
        for (index, share) in &self.fractions {
            // An expression like 1 - a - b may round to just outside.
            let bounded = |alpha: f64| (-1e-12..=1.0 + 1e-12).contains(&alpha);
            fraction[*index] =
                site.value(share, "volume fraction", "from 0 to 1", bounded)?.max(0.0);
        }
        let sum: f64 = fraction.iter().sum();
        if (sum - 1.0).abs() > 1e-6 {
            let everywhere = self.fractions.iter().all(|(_, share)| share.expression.is_constant());
            let cause = format!(
                "the volume fractions sum to {}{}, not to 1",
                number(sum, 9),
                site.at(everywhere)
            );
            return Err(self
                .fluid_place
                .mistake(cause, "make them sum to 1; an expression such as \"1/3\" is exact"));
        }
        Ok(fraction.map(|alpha| alpha / sum))
    }
}

fn read_shock(table: &Table, scope: &Scope) -> Checked<StartingShock> {
    let strength = match (table.get("pressure"), table.get("mach")) {
        (Some(pressure), None) => Strength::Pressure(pressure.formula(scope)?),
        (None, Some(mach)) => Strength::Mach(mach.formula(scope)?),
        _ => {
            return Err(table.place.mistake(
                "a shock needs exactly one of `pressure` and `mach`",
                "write it like { mach = 1.47, direction = \"+x\" }",
            ));
        }
    };
    let settled = table.read("settled", |node| Ok(node.flag()?.then(|| node.place())))?.flatten();
    Ok(StartingShock { strength, direction: read_direction(table, scope)?, settled })
}
