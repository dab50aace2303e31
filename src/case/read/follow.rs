//! Reads `follow`, and refuses what cannot travel with the grid.

use super::keys;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::Table;
use crate::physics::geometry::side::Condition;
use crate::solver::grid::{Boundary, Grid};
use crate::text::{quoted, same_name, suggestion};

pub(super) fn read(
    case: &Table,
    (grid, gravity): (&Grid, [f64; 3]),
    fluids: &[String],
    warnings: &mut Vec<Mistake>,
) -> Checked<Option<usize>> {
    let Some(node) = case.need("grid")?.table(keys::GRID)?.get("follow") else { return Ok(None) };
    let name = node.text()?.trim();
    let fluid = fluids.iter().position(|known| same_name(known, name)).ok_or_else(|| {
        node.mistake(format!("no region has the fluid {}", quoted(name)), suggestion(name, fluids))
    })?;
    let refuse = |cause: &str, remedy: &str| {
        Err(node.mistake(format!("the grid cannot follow a fluid {cause}"), remedy))
    };
    let ([x, across @ ..], is_wall) =
        (&grid.axes, |end| matches!(end, Boundary::Wall | Boundary::NoSlip));
    let stands = |end| matches!(end, Some(Condition::Reservoir | Condition::Velocity));
    if grid.radial() == Some(0) {
        return refuse("along a radius", "remove `follow`");
    } else if case.read("body", |node| node.items(usize::MAX))?.is_some_and(|all| !all.is_empty()) {
        return refuse("past a body, which would travel with it", "remove `follow` or the bodies");
    } else if x.ends.into_iter().any(is_wall) || x.conditions.into_iter().any(stands) {
        return refuse(
            "towards a wall, a reservoir or a piston, which would travel with it",
            "make `left` and `right` \"open\", \"fixed\", \"pressure\" or \"outflow\"",
        );
    } else if across.iter().any(|axis| axis.ends.contains(&Boundary::NoSlip)) {
        return refuse("along a no-slip side, which would travel with it", "make that a \"wall\"");
    }
    if gravity[0] != 0.0 && x.ends[0] != Boundary::Periodic {
        warnings.push(node.mistake(
            "the sides travel with the grid, so their pressure does not change as it rises or sinks",
            "trust the run only while the weight of that height is small beside the pressure",
        ));
    }
    Ok(Some(fluid))
}
