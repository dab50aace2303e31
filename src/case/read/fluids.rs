//! Reads `[fluid.NAME]` tables, and finds the fluids that the regions name.

use super::keys;
use crate::case::region::data::FileReference;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake, Place};
use crate::case::syntax::node::{Node, Table, checked_name};
use crate::model::fluid::{Fluid, MAX_FLUIDS, ROOM};
use crate::text::{self, quoted, same_name};

/// With their viscosity and conductivity at 298 K, whose sources docs/case-file.md gives.
const BUILT_IN: [(&str, Fluid, [f64; 2]); 5] = [
    ("water", Fluid::WATER, [8.93e-4, 0.606]),
    ("air", Fluid::AIR, [1.844e-5, 0.02624]),
    ("sf6", Fluid::SF6, [1.521e-5, 0.01298]),
    ("helium", Fluid::HELIUM, [1.984e-5, 0.1553]),
    ("steam", Fluid::STEAM, [9.70e-6, 0.01842]),
];
/// That of the fit, which spreads its error over its whole range.
const STEAM_BOILS: f64 = 372.79944;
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

fn built_in() -> impl Iterator<Item = Named> {
    BUILT_IN.into_iter().map(|(name, fluid, [viscosity, conductivity])| Named {
        name: name.into(),
        fluid,
        cp_source: None,
        table: None,
        viscosity: Some(viscosity),
        conductivity: Some(conductivity),
        boiling_point: (fluid == Fluid::STEAM).then_some(STEAM_BOILS),
    })
}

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

/// The run's fluids: the liquid, then the gases by name, so that the regions' order does not matter.
pub(super) fn in_use<'a>(
    case: &Table,
    regions: &[Table],
    references: &'a [Option<FileReference>],
    vapour: Option<Node<'a>>,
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
    if let Some(node) = vapour {
        let (name, is_liquid) = (node.text()?.trim(), |name: &str| {
            known.iter().any(|other| same_name(&other.name, name) && other.fluid.is_liquid())
        });
        if same_name(name, "steam") && !wanted.iter().any(|(name, _)| is_liquid(name)) {
            wanted.push(("water", node.place()));
        }
        wanted.push((name, node.place()));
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
        let usual = built_in().find(|other| same_name(&other.name, name));
        // Cases had their own `Steam` before one was built in, and its spelling is in their outputs.
        let respelled = usual.as_ref().filter(|usual| usual.fluid != Fluid::STEAM);
        let name = respelled.map_or(name.into(), |usual| usual.name.clone());
        // A table without an equation of state only changes a built-in fluid's other properties.
        let has_law =
            ["gamma", "cp", "density", "p_inf", "q"].iter().any(|key| table.get(key).is_some());
        let usual = usual.filter(|_| !has_law);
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
            fluid: usual.as_ref().map_or_else(|| read(&table, scope), |usual| Ok(usual.fluid))?,
            cp_source: given.or(table.get("density").map(|rho| CpSource::Density(rho.place()))),
            table: Some(place),
            viscosity: property("viscosity", 0.0, |usual| usual.viscosity)?,
            conductivity: property("conductivity", 0.0, |usual| usual.conductivity)?,
            boiling_point: property("boiling_point", 0.001, |usual| usual.boiling_point)?,
        });
    }
    let others: Vec<_> = built_in()
        .filter(|usual| known.iter().all(|other| !same_name(&other.name, &usual.name)))
        .collect();
    Ok([known, others].concat())
}

/// The bounds keep every constant of a shader within the range of f32.
fn read(table: &Table, scope: &Scope) -> Checked<Fluid> {
    let optional = |key: &str, rule: &str, holds: fn(f64) -> bool| {
        Ok(table.read(key, |node| node.number_that(scope, rule, holds))?.unwrap_or(0.0))
    };
    let mut fluid = Fluid {
        gamma: read_gamma(&table.need("gamma")?, scope)?,
        cp: 1.0,
        p_inf: optional("p_inf", "from 0 to 1e15", |p| (0.0..=1e15).contains(&p))?,
        q: optional("q", "from -1e15 to 1e15", |q| q.abs() <= 1e15)?,
    };
    let fits = |cp: f64| (1e-9..=1e12).contains(&cp);
    fluid.cp = match (table.get("cp"), table.get("density")) {
        (Some(_), Some(density)) => {
            return Err(density
                .mistake("both `cp` and `density` are given", "keep one; it fixes the other"));
        }
        (None, Some(node)) => {
            // The density is inversely proportional to cp.
            let cp = |density: f64| fluid.density(ROOM.pressure, ROOM.temperature) / density;
            cp(node.number_that(scope, "positive (for a cp from 1e-9 to 1e12)", |density| {
                fits(cp(density))
            })?)
        }
        (_, None) => table.need("cp")?.number_that(scope, "positive (from 1e-9 to 1e12)", fits)?,
    };
    Ok(fluid)
}

fn read_gamma(node: &Node, scope: &Scope) -> Checked<f64> {
    let given = node.number(scope)?;
    let gamma = node.number_that(scope, "greater than 1 (and at most 1000)", |gamma| {
        gamma > 1.0 && gamma <= 1e3
    });
    gamma.map_err(|mistake| match given > 0.0 && given < 1.0 {
        true => Mistake {
            remedy: format!(
                "some codes list 1/(γ − 1) under this name; if this is that, write {}, and check whether their p_inf is γp∞/(γ − 1)",
                text::number(1.0 + 1.0 / given, 4)
            ),
            ..mistake
        },
        false => mistake,
    })
}
