//! Reads `[fluid.NAME]` tables, and finds the fluids that the regions name.

use super::keys;
use super::reader::expression::Scope;
use super::reader::mistake::{Checked, Place};
use super::reader::node::{Node, Table, checked_name};
use crate::model::fluid::{Fluid, MAX_FLUIDS};
use crate::text::{self, quoted};

const BUILT_IN: [(&str, Fluid); 4] =
    [("water", Fluid::WATER), ("air", Fluid::AIR), ("sf6", Fluid::SF6), ("helium", Fluid::HELIUM)];
const MOST_TABLES: usize = 1000;

/// The fluids that a region names, each with its place and its volume fraction unless that is 1.
pub(super) fn named_in<'a>(region: &Table<'a>) -> Checked<Vec<(&'a str, Place, Option<Node<'a>>)>> {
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

pub(super) fn same_name(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

/// The run's fluids: the liquid, then the gases by name, so that the regions' order does not matter.
pub(super) fn in_use(
    case: &Table,
    regions: &[Table],
    scope: &Scope,
) -> Checked<Vec<(String, Fluid)>> {
    let known = catalogue(case, scope)?;
    let mut used: Vec<(String, Fluid)> = Vec::new();
    for region in regions {
        for (name, place, _) in named_in(region)? {
            if used.iter().any(|(other, _)| same_name(other, name)) {
                continue;
            }
            let Some(found) = known.iter().find(|(other, _)| same_name(other, name)) else {
                let names: Vec<_> = known.iter().map(|(name, _)| name).collect();
                let remedy = format!(
                    "{} (a new fluid needs a [fluid.NAME] table)",
                    text::suggestion(name, &names)
                );
                return Err(place.mistake(format!("unknown fluid {}", quoted(name)), remedy));
            };
            if let Some((liquid, _)) =
                used.iter().find(|(_, other)| other.is_liquid() && found.1.is_liquid())
            {
                let cause = format!(
                    "{} and {} are two liquids: both have p_inf > 0",
                    quoted(liquid),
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
    }
    if used.is_empty() {
        return Err(regions[0]
            .need("fluid")?
            .mistake("no fluid is named", "write fluid = \"air\", or give volume fractions"));
    }
    used.sort_by_key(|(name, fluid)| (!fluid.is_liquid(), name.to_lowercase()));
    Ok(used)
}

/// The case's own fluids, then the built-in ones that they do not replace.
fn catalogue(case: &Table, scope: &Scope) -> Checked<Vec<(String, Fluid)>> {
    let mut known: Vec<(String, Fluid)> = Vec::new();
    for (place, node) in case.read("fluid", |node| node.entries())?.unwrap_or_default() {
        let name = checked_name(node.name, &place)?;
        if known.len() == MOST_TABLES {
            return Err(place.mistake(
                format!("there are more than the limit of {MOST_TABLES} fluid tables"),
                "use fewer",
            ));
        }
        if known.iter().any(|(other, _)| same_name(other, name)) {
            return Err(place.mistake(
                format!("the fluid {} is defined twice", quoted(name)),
                "rename or remove one",
            ));
        }
        let table = node.table(keys::FLUID)?;
        // The bounds keep every constant of a shader within the range of f32.
        let fluid = Fluid {
            gamma: table.need("gamma")?.number_that(
                scope,
                "greater than 1 (and at most 1000)",
                |gamma| gamma > 1.0 && gamma <= 1e3,
            )?,
            cp: table.need("cp")?.number_that(scope, "positive (from 1e-9 to 1e12)", |cp| {
                (1e-9..=1e12).contains(&cp)
            })?,
            p_inf: table
                .read("p_inf", |node| {
                    node.number_that(scope, "from 0 to 1e15", |p| (0.0..=1e15).contains(&p))
                })?
                .unwrap_or(0.0),
            q: table
                .read("q", |node| {
                    node.number_that(scope, "from -1e15 to 1e15", |q| q.abs() <= 1e15)
                })?
                .unwrap_or(0.0),
        };
        let built_in = BUILT_IN.iter().map(|(name, _)| *name).find(|other| same_name(other, name));
        known.push((built_in.unwrap_or(name).into(), fluid));
    }
    for (name, fluid) in BUILT_IN {
        if known.iter().all(|(other, _)| other != name) {
            known.push((name.into(), fluid));
        }
    }
    Ok(known)
}
