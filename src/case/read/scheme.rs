//! Reads `[scheme]`.

use super::keys;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::{Node, Table};
use crate::model::fluid::{Fluid, two_phases};
use crate::model::scheme::{Limiters, Model, Scheme, Space};
use crate::solver::grid::Grid;

pub(super) fn read(
    table: &Table,
    grid: &Grid,
    fluids: &[Fluid],
    capillary: Option<Node>,
    prefers_sharp: bool,
    warnings: &mut Vec<Mistake>,
) -> Checked<Scheme> {
    let word = |key, words| table.read(key, |node| node.word(words));
    let model = match word("model", keys::MODELS)? {
        Some("five-equation") => Model::FiveEquation,
        Some("four-equation") => Model::FourEquation,
        Some("two-temperature") => Model::TwoTemperature,
        _ => Model::Fractional,
    };
    if grid.dimensions == 3 && matches!(model, Model::FiveEquation | Model::FourEquation) {
        return Err(table.need("model")?.mistake(
            "this model is for 1D and 2D grids",
            "use \"fractional\" or \"two-temperature\"",
        ));
    }
    let space = match (word("space", keys::SPACES)?, model) {
        (Some("wcns-is"), Model::FourEquation) => {
            return Err(table.need("space")?.mistake(
                "the four-equation model is solved at first order only",
                "remove `space`, or use the fractional model, which solves the same equations",
            ));
        }
        (Some("first-order"), _) | (_, Model::FourEquation) => Space::FirstOrder,
        _ => Space::WcnsIs,
    };
    let limiters = match (word("limiters", keys::LIMITERS)?, model) {
        (Some("lean"), Model::FiveEquation) => {
            return Err(table.need("limiters")?.mistake(
                "the lean limiter does not bound the five-equation model's volume fractions",
                "use \"full\", or remove `limiters`",
            ));
        }
        (Some("off"), _) => Limiters::Off,
        (Some("full"), _) | (_, Model::FiveEquation) => Limiters::Full,
        _ => Limiters::Lean,
    };
    let can_sharpen = space == Space::WcnsIs && model != Model::FiveEquation;
    let has_surface = capillary.is_some() || (prefers_sharp && two_phases(fluids));
    let sharp = match word("interface", keys::INTERFACES)? {
        Some("sharp") if !can_sharpen => {
            return Err(table.need("interface")?.mistake(
                "a sharp interface needs fifth order, and the fractional or the two-temperature model",
                "remove `interface`, or change `model` and `space`",
            ));
        }
        Some(word) => word == "sharp",
        None => can_sharpen && (model == Model::TwoTemperature || has_surface),
    };
    if let Some(node) = capillary.filter(|_| !sharp) {
        return Err(node.mistake(
            "surface tension needs sharp interfaces",
            "in [scheme] remove `interface` and `space`, and use the fractional or the two-temperature model",
        ));
    }
    let flag = |key| table.read(key, |node| node.flag());
    let as_published = flag("as_published")?.unwrap_or(false);
    let scheme = Scheme {
        model,
        space,
        limiters,
        blending: flag("blending")?.unwrap_or(true),
        carbuncle_fix: flag("carbuncle_fix")?.unwrap_or(!as_published) && grid.dimensions > 1,
        sharp,
        as_published,
    };
    if two_phases(fluids) || !(scheme.two_temperatures() || sharp) {
        return Ok(scheme);
    }
    if fluids.len() > 1 {
        warnings.push(table.need(if scheme.two_temperatures() { "model" } else { "interface" })?.mistake(
            "this has no effect: it sets a liquid apart from the gases, and the case has no liquid",
            "gases share one temperature where they mix; only `model = \"five-equation\"` gives each its own",
        ));
    }
    Ok(Scheme { model: Model::Fractional, sharp: false, ..scheme })
}

/// The volume fraction of a trace.
pub(super) fn trace(table: &Table, scope: &Scope) -> Checked<f64> {
    let trace = table.read("trace", |node| {
        node.number_that(scope, "from 1e-20 to 0.01", |trace| (1e-20..=0.01).contains(&trace))
    })?;
    Ok(trace.unwrap_or(1e-8))
}
