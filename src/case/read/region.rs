//! Reads a `[[region]]`.

use super::built_in::TNT;
use super::direction::read_direction;
use super::fluids::Named;
use super::shape::{SHAPES, read_extent};
use super::{fluids, keys};
use crate::case::region::data::Data;
use crate::case::region::{Given, Region, StartingShock, Strength, Wave};
use crate::case::syntax::expression::{Expression, Scope};
use crate::case::syntax::mistake::Checked;
use crate::case::syntax::node::{Formula, Table};
use crate::exact::density::too_dense;
use crate::text::{quoted, same_name};
use std::sync::Arc;

pub(super) fn read(
    table: &Table,
    first: bool,
    data: Option<Data>,
    named: &[Named],
    scope: &Scope,
) -> Checked<Region> {
    if let Some(extent) = ["where"].iter().chain(&SHAPES).find_map(|key| table.get(key))
        && first
    {
        return Err(extent.mistake(
            format!("the first region covers everything, so it cannot have `{}`", extent.name),
            "put a region with the surrounding state before it",
        ));
    }
    if let Some(data) = data.map(Arc::new) {
        let mut extent = read_extent(table, scope)?;
        extent.within = (!first).then(|| data.footprint());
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
        _ if table.get("explosive").is_some() => charge(table, named)?,
        [Some(p), Some(t), None] => Given::PressureTemperature(p, t),
        [Some(p), None, Some(rho)] => Given::PressureDensity(p, rho),
        [None, Some(t), Some(rho)] => Given::TemperatureDensity(t, rho),
        given => {
            let amount = ["none", "only one", "two", "all three"][given.iter().flatten().count()];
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
        let index = named.iter().position(|known| same_name(&known.name, name)).unwrap_or_default();
        if fractions.iter().any(|(other, _)| *other == index) {
            return Err(
                place.mistake(format!("the fluid {} is given twice", quoted(name)), "remove one")
            );
        }
        let whole = Formula { expression: Expression::Number(1.0), place };
        fractions.push((index, share.map_or(Ok(whole), |node| node.formula(scope))?));
    }
    fractions.sort_by_key(|(index, _)| *index);
    let velocity =
        table.read("velocity", |node| node.vector(scope.coordinates, scope))?.unwrap_or_default();
    let region = Region {
        place: table.place.clone(),
        extent: read_extent(table, scope)?,
        fractions,
        fluid_place: table.get("explosive").map_or_else(|| table.need("fluid"), Ok)?.place(),
        given,
        velocity: velocity.iter().map(|node| node.formula(scope)).collect::<Checked<_>>()?,
        shock: table.read("shock", |node| read_shock(&node.table(keys::SHOCK)?, scope))?,
        wave: table.read("wave", |node| read_wave(&node.table(keys::WAVE)?, scope))?,
    };
    if let (Some(_), Some(wave)) = (table.get("shock"), table.get("wave")) {
        return Err(wave
            .mistake("this region has both a shock and a wave", "give each a region of its own"));
    }
    match region.settled_shock() {
        Some((place, _)) if region.extent.smooth > 0.0 => {
            Err(place
                .mistake("a settled shock has an edge of its own", "remove `smooth` or `settled`"))
        }
        Some((place, _)) if !region.is_uniform() => Err(place.mistake(
            "a settled shock must be the same everywhere",
            "give this region values that do not depend on the place or the time, or remove `settled`",
        )),
        _ => Ok(region),
    }
}

/// The state of an explosive that has just burnt.
fn charge(table: &Table, named: &[Named]) -> Checked<Given> {
    let node = table.need("explosive")?;
    let state = ["fluid", "pressure", "temperature", "density", "shock", "wave"];
    if let Some(other) = state.iter().find_map(|key| table.get(key)) {
        return Err(other.mistake(
            format!(
                "`explosive` gives this region's fluid and state, so it cannot have `{}`",
                other.name
            ),
            "remove one of them",
        ));
    }
    let name = node.word(keys::EXPLOSIVES)?;
    let fluid = named.iter().find(|known| same_name(&known.name, name)).unwrap_or(&named[0]).fluid;
    if let Some((cause, remedy)) = too_dense(&[fluid], &[1.0], TNT.density) {
        return Err(node.mistake(cause, remedy));
    }
    let energy = TNT.density * TNT.energy / fluid.free_share(TNT.density);
    let pressure = (fluid.gamma - 1.0) * energy - fluid.gamma * fluid.p_inf;
    let formula = |value| Formula { expression: Expression::Number(value), place: node.place() };
    Ok(Given::PressureDensity(formula(pressure), formula(TNT.density)))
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

fn read_wave(table: &Table, scope: &Scope) -> Checked<Wave> {
    let excess = table.need("pressure")?.formula(scope)?;
    Ok(Wave { excess, direction: read_direction(table, scope)? })
}
