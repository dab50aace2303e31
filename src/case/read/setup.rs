//! Reads `[constants]`, `[physics]` and `[time]`.

use super::keys;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::Table;
use crate::case::syntax::parser::is_name_character;
use crate::model::scheme::{Limiters, Scheme};
use crate::physics::update::runge_kutta::Integrator;
use crate::solver::grid::Grid;
use crate::solver::{SAFE_CFL, Stepping};
use crate::text::{self, quoted};

const MOST_CONSTANTS: usize = 1000;

pub(super) fn constants(case: &Table) -> Checked<Scope> {
    let mut scope = Scope::default();
    for (place, node) in case.read("constants", |node| node.entries())?.unwrap_or_default() {
        let name = node.name;
        if scope.values.len() == MOST_CONSTANTS {
            return Err(place.mistake(
                format!("there are more than the limit of {MOST_CONSTANTS} constants"),
                "use fewer",
            ));
        }
        if ["x", "y", "dx", "dy", "pi"].contains(&name) {
            return Err(
                place.mistake(format!("`{name}` already has a meaning"), "choose another name")
            );
        }
        if !name.chars().all(is_name_character) || !name.starts_with(|c: char| !c.is_ascii_digit())
        {
            return Err(place.mistake(
                format!("{} cannot stand in an expression", quoted(name)),
                "use letters, digits and `_`, starting with a letter",
            ));
        }
        scope.values.push((name.into(), node.number(&scope)?));
    }
    Ok(scope)
}

/// Adds the cells' widths. Only a 3D grid takes the names `z` and `dz`.
pub(super) fn add_spacing(case: &Table, grid: &Grid, scope: &mut Scope) -> Checked<()> {
    let constants = case.read("constants", |node| node.entries())?.unwrap_or_default();
    if let Some((place, node)) =
        constants.iter().find(|(_, node)| grid.dimensions == 3 && ["z", "dz"].contains(&node.name))
    {
        return Err(place.mistake(
            format!("`{}` already has a meaning in 3D", node.name),
            "choose another name",
        ));
    }
    let names = ["dx", "dy", "dz"].map(String::from);
    scope.values.extend(names.into_iter().zip(grid.spacing()).take(grid.dimensions));
    Ok(())
}

pub(super) fn gravity(case: &Table, grid: &Grid, scope: &Scope) -> Checked<[f64; 3]> {
    let (table, mut gravity) = (case.section("physics", keys::PHYSICS)?, [0.0; 3]);
    let components = table.read("gravity", |node| node.vector(grid.dimensions, scope))?;
    for (axis, node) in components.unwrap_or_default().iter().enumerate() {
        gravity[axis] = node.number(scope)?;
        if gravity[axis] != 0.0 && grid.radial() == Some(axis) {
            return Err(node.mistake(
                "gravity along a radius would break this geometry's symmetry",
                "on an axisymmetric grid let it act along the axis, like [-9.81, 0]",
            ));
        }
    }
    Ok(gravity)
}

pub(super) struct Time {
    pub start: f64,
    pub end: f64,
    stepping: Stepping,
    pub integrator: Integrator,
}

impl Time {
    /// Longer steps need the third-order integrator to be stable, and the limiters to be safe. In 1D
    /// they would gain little, and damp sound. With surface tension they slow a drop's oscillation.
    pub fn stepping_of(&self, scheme: Scheme, grid: &Grid, is_capillary: bool) -> Stepping {
        let allows_longer = self.integrator == Integrator::SspRk3
            && scheme.limiters != Limiters::Off
            && !scheme.as_published
            && !is_capillary
            && grid.dimensions > 1;
        match self.stepping {
            Stepping::Longest if !allows_longer => Stepping::Cfl(SAFE_CFL),
            stepping => stepping,
        }
    }
}

pub(super) fn time(
    case: &Table,
    scope: &Scope,
    usual_start: f64,
    warnings: &mut Vec<Mistake>,
) -> Checked<Time> {
    let table = case.need("time")?.table(keys::TIME)?;
    let start = table.read("start", |node| node.number(scope))?.unwrap_or(usual_start);
    let rule = format!("after the start, {} s", text::number(start, 12));
    let end = table
        .need("end")?
        .number_that(scope, &rule, |end| end > start && (end - start).is_finite())?;
    let stepping = match (table.get("cfl"), table.get("dt")) {
        (Some(_), Some(dt)) => {
            return Err(dt.mistake("both `cfl` and `dt` are given", "keep one of them"));
        }
        (None, Some(dt)) => Stepping::Fixed(dt.positive(scope)?),
        (Some(node), None) => {
            let cfl = node.positive(scope)?;
            if cfl > SAFE_CFL {
                warnings.push(node.mistake(
                    format!("a CFL number of {} is above {SAFE_CFL}", text::number(cfl, 6)),
                    "the scheme is only proved to stay admissible up to 0.5; steps may be redone",
                ));
            }
            Stepping::Cfl(cfl)
        }
        (None, None) => Stepping::Longest,
    };
    let integrator = match table.read("integrator", |node| node.word(keys::INTEGRATORS))? {
        Some("euler") => Integrator::Euler,
        Some("ssp-rk2") => Integrator::SspRk2,
        _ => Integrator::SspRk3,
    };
    Ok(Time { start, end, stepping, integrator })
}
