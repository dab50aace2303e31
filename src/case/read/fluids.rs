//! Reads `[fluid.NAME]` tables, and finds the fluids that the regions name.

use super::built_in::{BuiltIn, FLUIDS, STEAM_BOILS};
use super::{equation_of_state, keys};
use crate::case::region::data::FileReference;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Place};
use crate::case::syntax::node::{Node, Table, checked_name};
use crate::model::fluid::{Fluid, MAX_FLUIDS};
use crate::text::{self, quoted, same_name};

const MOST_TABLES: usize = 1000;

#[derive(Clone)]
pub(super) struct Named {
    pub name: String,
    pub fluid: Fluid,
    /// Where the case gives its `cp`, if it does.
    pub cp_source: Option<CpSource>,
    /// Where its table is, if it has one.
    pub table: Option<Place>,
    pub viscosity: Option<f64>,
    pub conductivity: Option<f64>,
    pub boiling_point: Option<f64>,
}

fn named(&BuiltIn { name, fluid, transport, .. }: &BuiltIn) -> Named {
    Named {
        name: name.into(),
        fluid,
        cp_source: None,
        table: None,
        viscosity: transport.map(|both| both[0]),
        conductivity: transport.map(|both| both[1]),
        boiling_point: (fluid == Fluid::STEAM).then_some(STEAM_BOILS),
    }
}

/// The fluids that a region names, each with its place and its volume fraction unless that is 1.
pub(super) fn named_in<'a>(region: &Table<'a>) -> Checked<Vec<(&'a str, Place, Option<Node<'a>>)>> {
    if let Some(node) = region.get("explosive") {
        return Ok(vec![(node.word(keys::EXPLOSIVES)?, node.place(), None)]);
    }
    let node = region.need("fluid")?;
    if !node.is_table() {
        return Ok(vec![(node.text()?, node.place(), None)]);
    }
    Ok(node
        .entries()?
        .into_iter()
        .map(|(place, share)| (share.name.trim(), place, Some(share)))
        .collect())
}

/// The run's fluids: the liquid, then the gases by name, so that the regions' order does not matter.
pub(super) fn in_use<'a>(
    case: &Table,
    regions: &[Table],
    references: &'a [Option<FileReference>],
    physics: &Table<'a>,
    scope: &Scope,
) -> Checked<Vec<Named>> {
    let known = catalogue(case, scope)?;
    let (mut used, mut wanted) = (Vec::<Named>::new(), Vec::new());
    for (region, reference) in regions.iter().zip(references) {
        match reference {
            Some(from) => wanted.extend(from.file.fluids().map(|name| (name, from.place.clone()))),
            None => {
                wanted.extend(named_in(region)?.into_iter().map(|(name, place, _)| (name, place)))
            }
        }
    }
    let is_liquid = |name: &str| {
        known.iter().any(|other| same_name(&other.name, name) && other.fluid.is_liquid())
    };
    if let Some(node) = physics.get("vapour") {
        let name = node.text()?.trim();
        if same_name(name, "steam") && !wanted.iter().any(|(name, _)| is_liquid(name)) {
            wanted.push(("water", node.place()));
        }
        wanted.push((name, node.place()));
    }
    // A liquid needs some gas to break into.
    if let Some(node) = physics.get("tensile_strength")
        && wanted.first().is_some_and(|_| wanted.iter().all(|(name, _)| is_liquid(name)))
    {
        wanted.push(("air", node.place()));
    }
    for (name, place) in wanted {
        if used.iter().any(|other| same_name(&other.name, name)) {
            continue;
        }
        let Some(found) = known.iter().find(|other| same_name(&other.name, name)) else {
            let names: Vec<_> = known.iter().map(|known| &known.name).collect();
            let remedy = format!(
                "{} (a new fluid needs a [fluid.NAME] table)",
                text::suggestion(name, &names)
            );
            return Err(place.mistake(format!("unknown fluid {}", quoted(name)), remedy));
        };
        if let Some(liquid) =
            used.iter().find(|other| other.fluid.is_liquid() && found.fluid.is_liquid())
        {
            let cause = format!(
                "{} and {} are two liquids: both have p_inf > 0",
                quoted(&liquid.name),
                quoted(name)
            );
            return Err(place.mistake(
                cause,
                "the method allows at most one liquid; the other fluids must be ideal gases",
            ));
        }
        if used.len() == MAX_FLUIDS {
            return Err(place.mistake(
                format!("{} is one fluid more than the limit of {MAX_FLUIDS}", quoted(name)),
                "use at most eight fluids",
            ));
        }
        used.push(found.clone());
    }
    if let (true, Some(reference)) = (used.is_empty(), &references[0]) {
        return Err(reference.place.mistake(
            "this file has no array `volume_fraction_<fluid>`",
            "give it one for each fluid, like `volume_fraction_air`; a plain 1 will do",
        ));
    }
    if used.is_empty() {
        return Err(regions[0]
            .need("fluid")?
            .mistake("no fluid is named", "write fluid = \"air\", or give volume fractions"));
    }
    used.sort_by_key(|Named { name, fluid, .. }| (!fluid.is_liquid(), name.to_lowercase()));
    Ok(used)
}

/// The key of a fluid's table that sets its heat capacity.
#[derive(Clone, Debug)]
pub(crate) enum CpSource {
    Given(Place),
    Density(Place),
}

/// The case's own fluids, then the built-in ones that they do not replace.
fn catalogue(case: &Table, scope: &Scope) -> Checked<Vec<Named>> {
    let mut known: Vec<Named> = Vec::new();
    for (place, node) in case.read("fluid", |node| node.entries())?.unwrap_or_default() {
        let name = checked_name(node.name, &place)?;
        if known.len() == MOST_TABLES {
            return Err(place.mistake(
                format!("there are more than the limit of {MOST_TABLES} fluid tables"),
                "use fewer",
            ));
        }
        if known.iter().any(|other| same_name(&other.name, name)) {
            return Err(place.mistake(
                format!("the fluid {} is defined twice", quoted(name)),
                "rename or remove one",
            ));
        }
        let table = node.table(keys::FLUID)?;
        let built_in = FLUIDS.iter().find(|other| same_name(other.name, name));
        let name = built_in.filter(|usual| usual.respells).map_or(name, |usual| usual.name).into();
        // A table without an equation of state only changes a built-in fluid's other properties.
        let usual = built_in.filter(|_| !equation_of_state::has_own_law(&table)).map(named);
        let given = table.get("cp").map(|cp| CpSource::Given(cp.place()));
        let property = |key: &str, least: f64, kept: fn(&Named) -> Option<f64>| {
            let rule = format!("from {least} to 1e15");
            let value = table.read(key, |node| {
                node.number_that(scope, &rule, |value| (least..=1e15).contains(&value))
            })?;
            Ok(value.or(usual.as_ref().and_then(kept)))
        };
        known.push(Named {
            name,
            fluid: equation_of_state::read(&table, built_in.map(|usual| usual.fluid), scope)?,
            cp_source: given.or(table.get("density").map(|rho| CpSource::Density(rho.place()))),
            table: Some(place),
            viscosity: property("viscosity", 0.0, |usual| usual.viscosity)?,
            conductivity: property("conductivity", 0.0, |usual| usual.conductivity)?,
            boiling_point: property("boiling_point", 0.001, |usual| usual.boiling_point)?,
        });
    }
    let others: Vec<_> = FLUIDS
        .iter()
        .map(named)
        .filter(|usual| known.iter().all(|other| !same_name(&other.name, &usual.name)))
        .collect();
    Ok([known, others].concat())
}
