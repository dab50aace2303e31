//! Reads a `[[region]]`, and gives its extent and its state at a point.

use super::reader::expression::{Expression, Scope};
use super::reader::mistake::{Checked, Mistake, Place};
use super::reader::node::{Formula, Table};
use super::{fluids, keys};
use crate::exact::shock::{Shock, shock_at_mach, shock_to_pressure};
use crate::model::fluid::{Equilibrium, MAX_FLUIDS, pressure_at, temperature_at};
use crate::solver::Problem;
use crate::solver::grid::Grid;
use crate::text::{number, quoted};

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Circle {
        center: Vec<Formula>,
        radius: Formula,
    },
    /// The bounds along each axis that has them.
    Box(Vec<(usize, [Formula; 2])>),
}

/// The two of pressure, temperature and density that are given, in that order.
#[derive(Clone, Debug, PartialEq)]
enum Given {
    PressureTemperature(Formula, Formula),
    PressureDensity(Formula, Formula),
    TemperatureDensity(Formula, Formula),
}

#[derive(Clone, Debug, PartialEq)]
enum Strength {
    Pressure(Formula),
    Mach(Formula),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Region {
    pub place: Place,
    condition: Option<Formula>,
    shape: Option<Shape>,
    /// The width of the edge in cells.
    smooth: f64,
    fractions: Vec<(usize, Formula)>,
    fluid_place: Place,
    given: Given,
    velocity: Vec<Formula>,
    shock: Option<(Strength, [f64; 2])>,
}

/// A point at which formulas are evaluated.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub grid: &'a Grid,
    pub point: [f64; 2],
}

impl Site<'_> {
    fn value(
        &self,
        formula: &Formula,
        name: &str,
        rule: &str,
        holds: fn(f64) -> bool,
    ) -> Checked<f64> {
        match formula.expression.at(self.point) {
            value if !value.is_finite() => {
                let cause = format!(
                    "the expression for `{name}` fails{}: it gives {value}",
                    self.at(formula.expression.is_constant())
                );
                Err(formula.place.mistake(cause, "avoid division by zero, and roots or logarithms of negative numbers; if(condition, a, b) can guard them"))
            }
            value if !holds(value) => {
                let cause = format!(
                    "`{name}` is {}{}, but must be {rule}",
                    number(value, 9),
                    self.at(formula.expression.is_constant())
                );
                Err(formula.place.mistake(cause, format!("give a value that is {rule}")))
            }
            value => Ok(value),
        }
    }

    fn finite(&self, formula: &Formula, name: &str) -> Checked<f64> {
        self.value(formula, name, "finite", |_| true)
    }

    fn positive(&self, formula: &Formula, name: &str) -> Checked<f64> {
        self.value(formula, name, "positive", |value| value > 0.0)
    }

    /// Words that name the point, unless it makes no difference.
    pub fn at(&self, everywhere: bool) -> String {
        if everywhere { String::new() } else { format!(" at {}", self.grid.describe(self.point)) }
    }
}

impl Region {
    pub fn read(table: &Table, first: bool, names: &[String], scope: &Scope) -> Checked<Region> {
        if let Some(extent) = ["where", "circle", "box"].iter().find_map(|key| table.get(key))
            && first
        {
            return Err(extent.mistake(
                format!("the first region covers everything, so it cannot have `{}`", extent.name),
                "put a region with the surrounding state before it",
            ));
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
            let index =
                names.iter().position(|known| fluids::same_name(known, name)).unwrap_or_default();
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
        let (shape, smooth) = read_shape(table, scope)?;
        Ok(Region {
            place: table.place.clone(),
            condition: formula("where")?,
            shape,
            smooth,
            fractions,
            fluid_place: table.need("fluid")?.place(),
            given,
            velocity: velocity.iter().map(|node| node.formula(scope)).collect::<Checked<_>>()?,
            shock: table.read("shock", |node| read_shock(&node.table(keys::SHOCK)?, scope))?,
        })
    }

    /// Whether the state is the same in every cell.
    pub fn is_uniform(&self) -> bool {
        let (Given::PressureTemperature(a, b)
        | Given::PressureDensity(a, b)
        | Given::TemperatureDensity(a, b)) = &self.given;
        let shock = self
            .shock
            .iter()
            .map(|(Strength::Pressure(strength) | Strength::Mach(strength), _)| strength);
        let fractions = self.fractions.iter().map(|(_, share)| share);
        [a, b]
            .into_iter()
            .chain(shock)
            .chain(fractions)
            .chain(&self.velocity)
            .all(|formula| formula.expression.is_constant())
    }

    /// How much of the point it covers: 0 or 1, or between on a smooth edge.
    pub fn cover(&self, site: Site) -> Checked<f64> {
        let spacing = site.grid.spacing();
        // Depth is the distance inside an edge.
        let edge = |depth: f64, spacing: f64| match self.smooth {
            0.0 => f64::from(depth >= 0.0),
            cells => 0.5 * (1.0 + (depth / (cells * spacing)).tanh()),
        };
        let mut cover = 1.0;
        match &self.shape {
            Some(Shape::Circle { center, radius }) => {
                let mut squared = 0.0;
                for (axis, center) in center.iter().enumerate() {
                    squared += (site.point[axis] - site.finite(center, "center")?).powi(2);
                }
                let widest = spacing[..center.len()].iter().copied().fold(0.0, f64::max);
                cover = edge(site.positive(radius, "radius")? - squared.sqrt(), widest);
            }
            Some(Shape::Box(bounds)) => {
                for &(axis, ref bounds) in bounds {
                    let [low, high] =
                        [site.finite(&bounds[0], "box")?, site.finite(&bounds[1], "box")?];
                    let (at, spacing) = (site.point[axis], spacing[axis]);
                    cover *= (edge(at - low, spacing) + edge(high - at, spacing) - 1.0).max(0.0);
                }
            }
            None => {}
        }
        const RULE: &str = "true or false, like \"x > 0.25\"";
        match &self.condition {
            Some(condition)
                if cover > 0.0
                    && site.value(condition, "where", RULE, |truth| {
                        truth == 0.0 || truth == 1.0
                    })? == 0.0 =>
            {
                Ok(0.0)
            }
            _ => Ok(cover),
        }
    }

    /// The state at a point, with its traces, and the shock that made it if there is one.
    pub fn state(
        &self,
        problem: &Problem,
        trace: f64,
        site: Site,
    ) -> Checked<(Equilibrium, Option<Shock>)> {
        let fluids = &problem.fluids;
        let mut state = Equilibrium {
            fraction: self.fractions(site)?,
            pressure: 0.0,
            temperature: 0.0,
            velocity: [0.0; 2],
        };
        for (component, formula) in state.velocity.iter_mut().zip(&self.velocity) {
            *component = site.finite(formula, "velocity")?;
        }
        let pure = state.fraction;
        state.add_traces(fluids.len(), trace);
        (state.pressure, state.temperature) = match &self.given {
            Given::PressureTemperature(p, t) => {
                (site.positive(p, "pressure")?, site.positive(t, "temperature")?)
            }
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
                let temperature = site.positive(t, "temperature")?;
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
        };
        let Some((strength, direction)) = &self.shock else { return Ok((state, None)) };
        // As in the paper, the jump is that of the fluids without their traces.
        let ahead = Equilibrium { fraction: pure, ..state };
        let shock = match strength {
            Strength::Mach(mach) => shock_at_mach(
                fluids,
                &ahead,
                site.value(mach, "mach", "above 1", |mach| mach > 1.0)?,
                *direction,
            ),
            Strength::Pressure(formula) => {
                match site.finite(formula, "pressure")? {
                    pressure if pressure > ahead.pressure => {
                        shock_to_pressure(fluids, &ahead, pressure, *direction)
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

fn read_shape(region: &Table, scope: &Scope) -> Checked<(Option<Shape>, f64)> {
    let mut smooth = region.get("smooth");
    let shape = match (region.get("circle"), region.get("box")) {
        (Some(_), Some(node)) => {
            return Err(node.mistake(
                "this region has both a circle and a box",
                "keep one, and cut it with `where`",
            ));
        }
        (Some(node), None) => {
            let table = node.table(keys::CIRCLE)?;
            smooth = table.get("smooth").or(smooth);
            let center = table.need("center")?.vector(scope.coordinates, scope)?;
            let center = center.iter().map(|node| node.formula(scope)).collect::<Checked<_>>()?;
            Some(Shape::Circle { center, radius: table.need("radius")?.formula(scope)? })
        }
        (None, Some(node)) => {
            let table = node.table(keys::BOX)?;
            smooth = table.get("smooth").or(smooth);
            let mut bounds = Vec::new();
            for (axis, node) in [(0, table.get("x")), (1, table.get("y"))] {
                let Some(node) = node else { continue };
                if axis == scope.coordinates {
                    return Err(no_y_axis(&node.place()));
                }
                let ends = node.exactly(2, "[0.0, 1.5]")?;
                let ends = [ends[0].formula(scope)?, ends[1].formula(scope)?];
                if ends.iter().all(|end| end.expression.is_constant()) {
                    node.interval(scope)?;
                }
                bounds.push((axis, ends));
            }
            Some(Shape::Box(bounds))
        }
        (None, None) => None,
    };
    match smooth {
        Some(node) if shape.is_none() => Err(node.mistake(
            "`smooth` needs a circle or a box",
            "add one, or write the volume fractions with tanh",
        )),
        Some(node) => Ok((shape, node.number_that(scope, "0 or more", |cells| cells >= 0.0)?)),
        None => Ok((shape, 0.0)),
    }
}

fn read_shock(table: &Table, scope: &Scope) -> Checked<(Strength, [f64; 2])> {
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
    let word = table.read("direction", |node| node.word(keys::DIRECTIONS))?.unwrap_or("+x");
    let sign = if word.starts_with('-') { -1.0 } else { 1.0 };
    if word.ends_with('y') && scope.coordinates == 1 {
        return Err(no_y_axis(&table.need("direction")?.place()));
    }
    Ok((strength, if word.ends_with('y') { [0.0, sign] } else { [sign, 0.0] }))
}

pub(super) fn no_y_axis(place: &Place) -> Mistake {
    place.mistake("a 1D grid has no y axis", "use x, or give the grid a `y`")
}
