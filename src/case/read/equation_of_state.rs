//! Reads a fluid's equation of state from its table.

use super::keys;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::{Node, Table};
use crate::exact::density::too_dense;
use crate::model::fluid::{Fluid, ROOM};
use crate::text::{self, number};

/// With any of these, a table describes a fluid of its own.
const OWN_LAW: [&str; 6] = ["gamma", "cp", "density", "p_inf", "q", "sound_speed"];
/// bρ of a liquid that is given by its sound speed. It suits the shock speeds of water.
const USUAL_PACKING: f64 = 0.65;

pub(super) fn has_own_law(table: &Table) -> bool {
    OWN_LAW.iter().any(|key| table.get(key).is_some())
}

/// `built_in` is the fluid that has the table's name. The bounds keep every constant of a shader
/// within the range of f32.
pub(super) fn read(table: &Table, built_in: Option<Fluid>, scope: &Scope) -> Checked<Fluid> {
    let covolume = table.read("covolume", |node| {
        node.number_that(scope, "from 0 to 1e9", |b| (0.0..=1e9).contains(&b))
    })?;
    match (fitted(table, built_in)?.filter(|_| !has_own_law(table)), covolume) {
        (Some(fluid), None) => Ok(fluid),
        (Some(gas), Some(covolume)) if !gas.is_liquid() => Ok(Fluid { covolume, ..gas }),
        // A liquid keeps what a handbook would say of it.
        (Some(liquid), Some(covolume)) => {
            let density = liquid.density(ROOM.pressure, ROOM.temperature);
            let sound_speed = liquid.sound_speed(ROOM.pressure, ROOM.temperature);
            let fluid = by_properties(table, [density, sound_speed, liquid.cp], covolume)?;
            Ok(Fluid { q: liquid.q, ..fluid })
        }
        (None, _) => {
            let q = optional(table, scope, ("q", "from -1e15 to 1e15"), |q| q.abs() <= 1e15)?;
            let fluid = match table.get("sound_speed") {
                Some(node) => by_handbook(table, &node, covolume, scope)?,
                None => by_constants(table, covolume.unwrap_or(0.0), scope)?,
            };
            Ok(Fluid { q, ..fluid })
        }
    }
}

fn fitted(table: &Table, built_in: Option<Fluid>) -> Checked<Option<Fluid>> {
    let Some(node) = table.get("fit") else { return Ok(built_in) };
    let word = node.word(keys::FITS)?;
    if built_in != Some(Fluid::WATER) {
        return Err(node.mistake(
            "only the built-in `water` has a choice of fits",
            "remove `fit`; describe another liquid by `density`, `sound_speed` and `cp`",
        ));
    }
    if let Some(other) = OWN_LAW.iter().find_map(|key| table.get(key)) {
        return Err(other.mistake(
            format!("both `fit` and `{}` are given", other.name),
            "keep `fit` for the built-in water, or remove it and describe the whole fluid",
        ));
    }
    Ok(Some(if word == "real" { Fluid::REAL_WATER } else { Fluid::WATER }))
}

fn optional(
    table: &Table,
    scope: &Scope,
    (key, rule): (&str, &str),
    holds: fn(f64) -> bool,
) -> Checked<f64> {
    Ok(table.read(key, |node| node.number_that(scope, rule, holds))?.unwrap_or(0.0))
}

fn is_heat_capacity(cp: f64) -> bool {
    (1e-9..=1e12).contains(&cp)
}

fn read_cp(table: &Table, scope: &Scope) -> Checked<f64> {
    table.need("cp")?.number_that(scope, "positive (from 1e-9 to 1e12)", is_heat_capacity)
}

fn require_room(table: &Table, covolume: f64, density: f64) -> Checked<()> {
    match too_dense(&[Fluid { covolume, ..Fluid::AIR }], &[1.0], density) {
        Some((cause, remedy)) => Err(table.need("covolume")?.mistake(cause, remedy)),
        None => Ok(()),
    }
}

fn by_constants(table: &Table, covolume: f64, scope: &Scope) -> Checked<Fluid> {
    let gamma = read_gamma(&table.need("gamma")?, scope)?;
    let p_inf = optional(table, scope, ("p_inf", "from 0 to 1e15"), |p| (0.0..=1e15).contains(&p))?;
    let fluid = Fluid { p_inf, ..Fluid::gas(gamma, 1.0) };
    let cp = match (table.get("cp"), table.get("density")) {
        (Some(_), Some(density)) => {
            return Err(density.mistake(
                "both `cp` and `density` are given",
                "keep one; it fixes the other. For a liquid, `sound_speed` may take the place of `gamma` and `p_inf`",
            ));
        }
        (None, Some(node)) => {
            require_room(table, covolume, node.number(scope)?)?;
            // The free volume is proportional to cp.
            let cp = |density: f64| {
                fluid.density(ROOM.pressure, ROOM.temperature) / density
                    * (1.0 - covolume * density)
            };
            cp(node.number_that(scope, "positive (for a cp from 1e-9 to 1e12)", |density| {
                is_heat_capacity(cp(density))
            })?)
        }
        (_, None) => read_cp(table, scope)?,
    };
    Ok(Fluid { cp, covolume, ..fluid })
}

fn by_handbook(
    table: &Table,
    speed: &Node,
    covolume: Option<f64>,
    scope: &Scope,
) -> Checked<Fluid> {
    if let Some(other) = ["gamma", "p_inf"].iter().find_map(|key| table.get(key)) {
        return Err(other.mistake(
            format!("both `sound_speed` and `{}` are given", other.name),
            "`density`, `sound_speed` and `cp` fix `gamma` and `p_inf`; remove those",
        ));
    }
    let density = table.need("density")?.positive(scope)?;
    let properties = [density, speed.positive(scope)?, read_cp(table, scope)?];
    by_properties(table, properties, covolume.unwrap_or(USUAL_PACKING / density))
}

fn by_properties(table: &Table, [density, speed, cp]: [f64; 3], covolume: f64) -> Checked<Fluid> {
    require_room(table, covolume, density)?;
    let fluid @ Fluid { gamma, p_inf, .. } = Fluid::liquid(density, speed, cp, covolume);
    if (1.0 + 1e-6..=1e3).contains(&gamma) && (ROOM.pressure..=1e15).contains(&p_inf) {
        return Ok(fluid);
    }
    let [gamma, p_inf] = [gamma, p_inf].map(|value| number(value, 7));
    Err(table.get("sound_speed").map_or_else(|| table.need("covolume"), Ok)?.mistake(
        format!(
            "these values are not a liquid's: they mean `gamma` = {gamma} and `p_inf` = {p_inf} Pa"
        ),
        "give kg/m³, m/s and J/(kg K), at 101325 Pa and 298 K; describe a gas by `gamma` and `cp`",
    ))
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
