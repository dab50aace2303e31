//! Reads a direction, and refuses what needs an axis that the grid lacks.

use super::keys;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake, Place};
use crate::case::syntax::node::Table;
use crate::solver::grid::{AXIS_NAMES, with_index};

pub(super) fn read_direction(table: &Table, scope: &Scope) -> Checked<[f64; 3]> {
    let word = table.read("direction", |node| node.word(keys::DIRECTIONS))?.unwrap_or("+x");
    let sign = if word.starts_with('-') { -1.0 } else { 1.0 };
    let axis = AXIS_NAMES.iter().position(|name| word.ends_with(name)).unwrap_or(0);
    if axis >= scope.coordinates {
        return Err(no_such_axis(&table.need("direction")?.place(), axis, scope.coordinates));
    }
    Ok(with_index([0.0; 3], axis, sign))
}

/// Refuses a key of a table that names an axis beyond so many `dimensions`.
pub(super) fn require_axes(table: &Table, dimensions: usize) -> Checked<()> {
    let lacking = (dimensions..3).find_map(|axis| Some((axis, table.get(AXIS_NAMES[axis])?)));
    lacking.map_or(Ok(()), |(axis, node)| Err(no_such_axis(&node.place(), axis, dimensions)))
}

pub(super) fn no_such_axis(place: &Place, axis: usize, dimensions: usize) -> Mistake {
    let (name, others) = (AXIS_NAMES[axis], AXIS_NAMES[..dimensions].join(" or "));
    place.mistake(
        format!("a {dimensions}D grid has no {name} axis"),
        format!("use {others}, or give the grid a `{name}`"),
    )
}
