//! The state at each of a file's nodes, and between them.

use super::files::{FRACTION, MASS, Picked, REMAPPED};
use super::lattice::{Defect, Lattice};
use crate::exact::density::{pressure_at, temperature_at, too_dense};
use crate::field::TRACE;
use crate::model::fluid::{Equilibrium, Fluid, MAX_FLUIDS, ROOM};
use crate::physics::state::cohesion::OVERLOAD;
use crate::physics::update::two_temperatures::RATIO_RANGE;
use crate::solver::Problem;
use crate::text::{number, quoted, same_name};
use rayon::prelude::*;

/// Volume fractions may miss their bounds and their sum by this, as those in f32 do.
const SLACK: f64 = 1e-5;
/// A third quantity may differ by this share from what the other two give.
const AGREEMENT: f64 = 0.01;
pub(crate) const VELOCITIES: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];
pub(super) const PHASE_TEMPERATURES: [&str; 2] = ["temperature_liquid", "temperature_gas"];

pub(super) const PHASES_NEED: &str = "a phase keeps its own temperature only in a case with a liquid and a gas, `model = \"two-temperature\"`, and a file with `pressure` and the other phase's temperature or `temperature`";

/// A field's values, or one for all nodes.
#[derive(Clone, Copy)]
struct Values<'a>(&'a [f64]);

impl Values<'_> {
    fn at(self, node: usize) -> f64 {
        self.0[node.min(self.0.len() - 1)]
    }
}

/// A file's arrays at some of its nodes, as a case uses them. The nodes count within those.
pub(super) struct States<'a> {
    problem: &'a Problem,
    fluids: &'a [Fluid],
    fractions: Vec<Option<Values<'a>>>,
    velocity: [Option<Values<'a>>; 3],
    pressure: Option<Values<'a>>,
    temperature: Option<Values<'a>>,
    density: Option<Values<'a>>,
    /// Of the liquid and the gases, if the model keeps them apart.
    temperatures: Option<[Values<'a>; 2]>,
    /// The same as the file gives them, used or not.
    of_phases: [Option<Values<'a>>; 2],
    /// The partial densities.
    masses: Vec<Option<Values<'a>>>,
    solid: Option<Values<'a>>,
    is_remapped: bool,
}

impl<'a> States<'a> {
    pub fn new(picked: &'a Picked, problem: &'a Problem, names: &[String]) -> States<'a> {
        let get = |name: &str| picked.get(name).map(|values| Values(values));
        let of_fluid = |kind: &str, name: &str| {
            let is_its =
                |array: &str| array.strip_prefix(kind).is_some_and(|own| same_name(own, name));
            picked.keys().find(|array| is_its(array)).and_then(|array| get(array))
        };
        let fraction = |name: &String| {
            of_fluid(FRACTION, name).or((names.len() == 1).then_some(Values(&[1.0])))
        };
        let [pressure, mut temperature, density] = ["pressure", "temperature", "density"].map(get);
        let of_phases = PHASE_TEMPERATURES.map(get);
        // In a case with one phase, that phase's temperature is the only one.
        if !problem.has_two_phases() && (pressure.is_none() || density.is_none()) {
            temperature = temperature.or(of_phases[usize::from(!problem.fluids[0].is_liquid())]);
        }
        // A phase without a temperature of its own has the common one.
        let [liquid, gas] = of_phases.map(|own| own.or(temperature));
        let apart = liquid.zip(gas).filter(|_| of_phases.iter().any(Option::is_some));
        States {
            problem,
            fluids: &problem.fluids,
            fractions: names.iter().map(fraction).collect(),
            masses: names.iter().map(|name| of_fluid(MASS, name)).collect(),
            velocity: VELOCITIES.map(get),
            temperatures: apart
                .filter(|_| problem.scheme.two_temperatures() && pressure.is_some())
                .map(Into::into),
            of_phases,
            pressure,
            temperature,
            density,
            solid: get("solid"),
            is_remapped: picked.contains_key(REMAPPED),
        }
    }

    /// The same, unless the arrays make no valid state at one of these `nodes` of the lattice.
    pub fn checked(
        picked: &'a Picked,
        (lattice, nodes): (&Lattice, &[usize]),
        problem: &'a Problem,
        names: &[String],
    ) -> Result<States<'a>, Defect> {
        let describe = |node: usize| lattice.describe(nodes[node.min(nodes.len() - 1)]);
        for (name, values) in picked {
            if let Some(node) = values.iter().position(|value| !value.is_finite()) {
                let cause = format!(
                    "the array {} has {} at {}",
                    quoted(name),
                    values[node],
                    describe(node)
                );
                return Err((cause, "every value must be finite".into()));
            }
        }
        let (states, lacks) =
            (States::new(picked, problem, names), |name: &&str| !picked.contains_key(name));
        if let Some(name) = VELOCITIES.into_iter().take(lattice.dimensions).find(lacks) {
            return Err((format!("it has no array `{name}`"), "add it; a plain 0 will do".into()));
        }
        let lacking: Vec<_> =
            ["pressure", "temperature", "density"].into_iter().filter(lacks).collect();
        let given = [states.pressure, states.temperature, states.density].iter().flatten().count();
        if given < 2 && states.temperatures.is_none() {
            let cause = format!("it has no array `{}`", lacking.join("`, and none `"));
            let mut remedy = "give two of `pressure`, `temperature` and `density`".to_string();
            if states.of_phases.iter().any(Option::is_some) {
                remedy += &format!("; {PHASES_NEED}");
            }
            return Err((cause, remedy));
        }
        let defects = (0..nodes.len()).into_par_iter().with_min_len(4096);
        match defects.find_map_first(|node| states.defect(node, names).map(|defect| (node, defect)))
        {
            Some((node, (cause, remedy))) => {
                Err((format!("at {} {cause}", describe(node)), remedy))
            }
            None => Ok(states),
        }
    }

    pub fn is_solid(&self, node: usize) -> bool {
        self.solid.is_some_and(|solid| solid.at(node) > 0.5)
    }

    fn defect(&self, node: usize, names: &[String]) -> Option<Defect> {
        let array = |name: &String| quoted(&format!("{FRACTION}{name}"));
        let shares =
            self.fractions.iter().map(|values| values.map_or(0.0, |values| values.at(node)));
        let mut named = shares.clone().zip(names);
        if let Some((share, name)) =
            named.find(|(share, _)| !(-SLACK..=1.0 + SLACK).contains(share))
        {
            let cause = format!("{} is {}", array(name), number(share, 6));
            return Some((cause, "a volume fraction lies from 0 to 1".into()));
        }
        let sum: f64 = shares.clone().sum();
        if (sum - 1.0).abs() > SLACK {
            let absent = self.fractions.iter().zip(names).find(|(values, _)| values.is_none());
            let remedy = match absent {
                Some((_, name)) => format!("is the array {} missing?", array(name)),
                None => {
                    format!("each fluid needs an array `{FRACTION}<fluid>`, and they must sum to 1")
                }
            };
            let arrays: Vec<_> = names.iter().map(array).collect();
            return Some((format!("{} sum to {}", arrays.join(" and "), number(sum, 9)), remedy));
        }
        // A lone liquid may be in tension.
        let fraction: Vec<_> = shares.collect();
        let least = match self.fluids {
            [alone] => -alone.p_inf,
            _ if self.is_remapped && self.problem.scheme.stores_fractions() => {
                -self.fluids[0].p_inf
            }
            // A run may be caught in the step before its liquid breaks.
            _ if self.is_remapped => OVERLOAD * self.problem.least_pressure(fraction[0]),
            _ => self.problem.least_pressure(fraction[0]),
        };
        let is_used = self.temperatures.is_some();
        let [liquid, gas] = self.of_phases.map(|values| values.filter(|_| is_used));
        let given = [
            ("pressure", self.pressure, least),
            ("temperature", self.temperature, 0.0),
            ("temperature_liquid", liquid, 0.0),
            ("temperature_gas", gas, 0.0),
            ("density", self.density, 0.0),
        ];
        for (name, values, least) in given {
            if let Some(value) =
                values.map(|values| values.at(node)).filter(|&value| value <= least)
            {
                let remedy = format!("it must be above {}, in SI units", number(least, 6));
                return Some((format!("`{name}` is {}", number(value, 6)), remedy));
            }
        }
        let is_needed = !is_used && (self.pressure.is_none() || self.temperature.is_none());
        if let Some(density) = self.density.filter(|_| is_needed)
            && let Some(defect) = too_dense(self.fluids, &fraction, density.at(node))
        {
            return Some(defect);
        }
        let pressure = self.at(node).pressure;
        (pressure <= least).then(|| {
            let cause = format!(
                "`density` and `temperature` mean a pressure of {} Pa",
                number(pressure, 4)
            );
            (cause, "a liquid's pressure is very sensitive to its density; give `pressure`".into())
        })
    }

    pub fn at(&self, node: usize) -> Equilibrium {
        let value = |values: Option<Values>| values.map_or(0.0, |values| values.at(node));
        let mut state = Equilibrium::still(&[], value(self.pressure), value(self.temperature));
        for (fraction, &values) in state.fraction.iter_mut().zip(&self.fractions) {
            *fraction = value(values).max(0.0);
        }
        let sum: f64 = state.fraction.iter().sum();
        (state.fraction, state.velocity) =
            (state.fraction.map(|f| f / sum), self.velocity.map(value));
        let (fraction, density) = (&state.fraction, value(self.density));
        if let Some([liquid, gas]) = self.temperatures {
            let given = [liquid.at(node), gas.at(node)];
            let [liquid, gas] = self.by_masses(node, &state, given).unwrap_or(given);
            (state.temperature, state.ratio) = (liquid, gas / liquid);
        } else if self.pressure.is_none() {
            state.pressure = pressure_at(self.fluids, fraction, state.temperature, density);
        } else if self.temperature.is_none() {
            state.temperature = temperature_at(self.fluids, fraction, state.pressure, density);
        }
        state
    }

    /// With the file's own partial densities. Only a fluid that it lacks gets a `trace`.
    pub fn exactly_at(&self, node: usize, trace: f64) -> (Equilibrium, [f64; MAX_FLUIDS]) {
        let mut state = self.at(node);
        if let Some([liquid, gas]) = self.temperatures.map(|both| both.map(|own| own.at(node))) {
            (state.temperature, state.ratio) = (liquid, gas / liquid);
        }
        let left = 1.0 - trace * self.masses.iter().filter(|mass| mass.is_none()).count() as f64;
        for (fraction, mass) in state.fraction.iter_mut().zip(&self.masses) {
            *fraction = if mass.is_some() { *fraction * left } else { trace };
        }
        // A trace of gas in a liquid under tension has the mass that it would have in a room.
        let pressure = if state.pressure > 0.0 { state.pressure } else { ROOM.pressure };
        let mut masses = Equilibrium { pressure, ..state }.partial_densities(self.fluids);
        for (mass, given) in masses.iter_mut().zip(&self.masses) {
            *mass = given.map_or(*mass, |given| given.at(node));
        }
        (state, masses)
    }

    /// Of a phase that is nearly absent, a snapshot gives the mean temperature, but its mass tells
    /// its own. That holds unless the file was edited, as the other phase then shows.
    fn by_masses(&self, node: usize, state: &Equilibrium, given: [f64; 2]) -> Option<[f64; 2]> {
        if self.masses.iter().any(Option::is_none) {
            return None;
        }
        let major = usize::from(state.fraction[0] < 0.5);
        let found = [0..1, 1..self.fluids.len()].map(|own| {
            let mass = self.masses[own.clone()].iter().flatten().map(|mass| mass.at(node)).sum();
            temperature_at(&self.fluids[own.clone()], &state.fraction[own], state.pressure, mass)
        });
        let is_trace = state.fraction[0].min(1.0 - state.fraction[0]) < TRACE;
        let agrees = (found[major] / given[major] - 1.0).abs() < SLACK;
        let is_valid =
            (RATIO_RANGE[0] / 2.0..2.0 * RATIO_RANGE[1]).contains(&(found[1] / found[0]));
        (is_trace && agrees && is_valid).then_some(found)
    }

    /// An array that the state at a node does not need, and that contradicts it; with both values.
    pub fn contradiction(&self, node: usize) -> Option<(&'static str, [f64; 2])> {
        let state = self.at(node);
        let masses = state.partial_densities(self.fluids);
        // Where one fluid is alone, its density tells of its equation of state in any model.
        if self.is_remapped
            && let Some(k) = state.fraction.iter().position(|&share| share > 1.0 - 1e-7)
        {
            let given = self.masses[k]?.at(node);
            if (given / masses[k] - 1.0).abs() > 0.1 * AGREEMENT {
                return Some(("density", [given, masses[k]]));
            }
        }
        let (mut heat, mut capacity) = (0.0, 0.0);
        for (k, fluid) in self.fluids.iter().enumerate() {
            heat += masses[k] * fluid.cv() * state.temperature_of(k);
            capacity += masses[k] * fluid.cv();
        }
        let is_apart = self.temperatures.is_some();
        let [liquid, gas] = self.of_phases.map(|values| values.filter(|_| !is_apart));
        let stands_in = is_apart && self.of_phases.iter().any(Option::is_none);
        let follows = [
            (PHASE_TEMPERATURES[0], liquid, state.temperature),
            (PHASE_TEMPERATURES[1], gas, state.temperature),
            ("density", self.density, masses.iter().sum()),
            (
                "temperature",
                self.temperature.filter(|_| !stands_in && !self.is_remapped),
                heat / capacity,
            ),
        ];
        follows.into_iter().find_map(|(name, given, found)| {
            let given = given?.at(node);
            ((given / found - 1.0).abs() > AGREEMENT).then_some((name, [given, found]))
        })
    }
}

/// A mean of some states. It is admissible if they are, and keeps what is uniform so.
///
/// Velocities and temperatures count by the fluids' usual masses, so that a gas does not move or
/// heat the liquid beside it. If the phases are kept `apart`, each has a mean temperature of its own.
pub(super) fn mean(fluids: &[Fluid], apart: bool, parts: &[(&Equilibrium, f64)]) -> Equilibrium {
    let mass = |state: &Equilibrium, which: &std::ops::Range<usize>| -> f64 {
        let usual = |k: usize| fluids[k].density(ROOM.pressure, ROOM.temperature);
        which.clone().map(|k| state.fraction[k] * usual(k)).sum()
    };
    let average = |weight: &dyn Fn(&Equilibrium) -> f64, value: &dyn Fn(&Equilibrium) -> f64| {
        // Measured from the heaviest part, so that equal values and a lone part come back exactly.
        let weights = parts.iter().map(|&(state, share)| (state, share * weight(state)));
        let first =
            weights.clone().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |part| value(part.0));
        let excess: f64 =
            weights.clone().map(|(state, weight)| weight * (value(state) - first)).sum();
        first + excess / weights.map(|part| part.1).sum::<f64>()
    };
    let all = 0..fluids.len();
    let [temperature, of_gas] = [(0, 0..1), (1, 1..fluids.len())].map(|(phase, own)| {
        let which = if apart { &own } else { &all };
        average(&|state| mass(state, which), &|state| state.temperature_of(phase))
    });
    Equilibrium {
        fraction: std::array::from_fn(|k| average(&|_| 1.0, &|state| state.fraction[k])),
        pressure: average(&|_| 1.0, &|state| state.pressure),
        temperature,
        ratio: of_gas / temperature,
        velocity: [0, 1, 2]
            .map(|i| average(&|state| mass(state, &all), &|state| state.velocity[i])),
    }
}
