//! Reads `[constants]`, `[grid]`, `[boundary]` and `[time]`.

use super::keys;
use super::reader::expression::{Scope, is_name_character};
use super::reader::mistake::{Checked, Mistake};
use super::reader::node::Table;
use crate::physics::update::runge_kutta::Integrator;
use crate::solver::grid::{Axis, Boundary, Grid};
use crate::solver::{SAFE_CFL, Stepping};
use crate::text::{self, quoted};

const MOST_CONSTANTS: usize = 1000;
/// Kernels number cells in 32 bits.
const MOST_CELLS: u64 = 4_000_000_000;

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

pub(super) fn grid(case: &Table, scope: &Scope) -> Checked<Grid> {
    let table = case.need("grid")?.table(keys::GRID)?;
    let boundary = case.section("boundary", keys::BOUNDARY)?;
    let dimensions = 1 + usize::from(table.get("y").is_some());
    let example =
        ["[500], or give `y` for 2D", "[512, 320], or leave out `y` for 1D"][dimensions - 1];
    let cells = table.need("cells")?;
    let mut axes = [Axis::FLAT; 2];
    for (axis, count) in cells.exactly(dimensions, example)?.iter().enumerate() {
        let range = table.need(["x", "y"][axis])?;
        axes[axis] = Axis {
            range: range.interval(scope)?,
            cells: count.count(scope, 100_000_000)? as usize,
            ends: ends(&boundary, axis)?,
        };
        if !(1e-15..=1e15).contains(&axes[axis].spacing()) {
            let cause =
                format!("the cells would be {} m wide", text::number(axes[axis].spacing(), 3));
            return Err(range.mistake(cause, "keep them between 1e-15 and 1e15 m"));
        }
    }
    if let Some(side) = boundary.get("bottom").or(boundary.get("top"))
        && dimensions == 1
    {
        return Err(side.mistake(
            format!("a 1D grid has no `{}` side", side.name),
            "remove it, or give the grid a `y`",
        ));
    }
    let total = axes[0].cells as u64 * axes[1].cells as u64;
    if total > MOST_CELLS {
        let cause = format!(
            "{total} cells would need over {} of memory, and the limit is {MOST_CELLS} cells",
            text::bytes(total * 80)
        );
        return Err(cells.mistake(cause, "use fewer cells"));
    }
    Ok(Grid { axes, dimensions })
}

fn ends(boundary: &Table, axis: usize) -> Checked<[Boundary; 2]> {
    let sides = [["left", "right"], ["bottom", "top"]][axis];
    let kind = |side: &str| {
        Ok(match boundary.read(side, |node| node.word(keys::BOUNDARIES))? {
            Some("periodic") => Boundary::Periodic,
            Some("wall") => Boundary::Wall,
            Some("fixed") => Boundary::Fixed,
            _ => Boundary::Outflow,
        })
    };
    let ends = [kind(sides[0])?, kind(sides[1])?];
    for (this, other) in [(0, 1), (1, 0)] {
        if ends[this] == Boundary::Periodic && ends[other] != Boundary::Periodic {
            let cause = format!("`{}` is periodic, but `{}` is not", sides[this], sides[other]);
            return Err(boundary
                .need(sides[this])?
                .mistake(cause, format!("set {} = \"periodic\" too", sides[other])));
        }
    }
    Ok(ends)
}

pub(super) struct Time {
    pub start: f64,
    pub end: f64,
    pub stepping: Stepping,
    pub integrator: Integrator,
}

pub(super) fn time(case: &Table, scope: &Scope, warnings: &mut Vec<Mistake>) -> Checked<Time> {
    let table = case.need("time")?.table(keys::TIME)?;
    let start = table.read("start", |node| node.number(scope))?.unwrap_or(0.0);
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
        (None, None) => Stepping::Cfl(SAFE_CFL),
    };
    let integrator = match table.read("integrator", |node| node.word(keys::INTEGRATORS))? {
        Some("euler") => Integrator::Euler,
        Some("ssp-rk2") => Integrator::SspRk2,
        _ => Integrator::SspRk3,
    };
    Ok(Time { start, end, stepping, integrator })
}
