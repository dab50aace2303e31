//! Reads a direction, and refuses what needs a y axis that the grid lacks.

use super::keys;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake, Place};
use crate::case::syntax::node::Table;

pub(super) fn read_direction(table: &Table, scope: &Scope) -> Checked<[f64; 2]> {
    let word = table.read("direction", |node| node.word(keys::DIRECTIONS))?.unwrap_or("+x");
    let sign = if word.starts_with('-') { -1.0 } else { 1.0 };
    if word.ends_with('y') && scope.coordinates == 1 {
        return Err(no_y_axis(&table.need("direction")?.place()));
    }
    Ok(if word.ends_with('y') { [0.0, sign] } else { [sign, 0.0] })
}

pub(super) fn no_y_axis(place: &Place) -> Mistake {
    place.mistake("a 1D grid has no y axis", "use x, or give the grid a `y`")
}
