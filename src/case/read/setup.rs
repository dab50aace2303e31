//! Reads `[constants]`, `[grid]`, `[boundary]`, `[physics]` and `[time]`.

use super::keys;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::Table;
use crate::case::syntax::parser::is_name_character;
use crate::physics::update::runge_kutta::Integrator;
use crate::solver::grid::{Axis, Boundary, Geometry, Grid};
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
    let viscous = case.section("physics", keys::PHYSICS)?.get("viscosity");
    // A mistake in that key is reported with the others of its table.
    let viscous = viscous.is_some_and(|node| node.flag().unwrap_or(true));
    let (geometry, mut axes) = (geometry(&table, dimensions)?, [Axis::FLAT; 2]);
    for (axis, count) in cells.exactly(dimensions, example)?.iter().enumerate() {
        let range = table.need(["x", "y"][axis])?;
        let (ends, cells) = (range.interval(scope)?, count.count(scope, 100_000_000)? as usize);
        let radius = (geometry != Geometry::Planar && axis + 1 == dimensions).then_some(ends[0]);
        if radius.is_some_and(|least| least < 0.0) {
            return Err(range.mistake(
                format!("`{}` is the radius here, so it cannot be negative", range.name),
                "start it at 0 or beyond; pictures show both halves",
            ));
        }
        axes[axis] = Axis::new(ends, cells, read_ends(&boundary, axis, radius, viscous)?);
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
    let longest = axes[..dimensions].iter().map(Axis::length).fold(0.0, f64::max);
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        if boundary.read(SIDES[axis][end], |node| node.word(keys::BOUNDARIES))? == Some("open") {
            axes[axis].open(end, longest);
        }
    }
    let total = axes[0].cells as u64 * axes[1].cells as u64;
    if total > MOST_CELLS {
        let cause = format!(
            "{total} cells would need over {} of memory, and the limit is {MOST_CELLS} cells",
            text::bytes(total * 80)
        );
        return Err(cells.mistake(cause, "use fewer cells"));
    }
    Ok(Grid { axes, dimensions, geometry })
}

fn geometry(grid: &Table, dimensions: usize) -> Checked<Geometry> {
    let remedy = match (grid.read("geometry", |node| node.word(keys::GEOMETRIES))?, dimensions) {
        (None | Some("planar"), _) => return Ok(Geometry::Planar),
        (Some("axisymmetric"), 2) | (Some("cylindrical"), 1) => return Ok(Geometry::Cylindrical),
        (Some("spherical"), 1) => return Ok(Geometry::Spherical),
        (_, 1) => "give the grid a `y` for the radius, or use \"cylindrical\" or \"spherical\"",
        _ => "use \"axisymmetric\", with x along the axis and y the radius, or leave out `y`",
    };
    Err(grid
        .need("geometry")?
        .mistake(format!("a {dimensions}D grid cannot have this geometry"), remedy))
}

const SIDES: [[&str; 2]; 2] = [["left", "right"], ["bottom", "top"]];

/// `radius` is where the axis starts, if it is one. An open side ends in an outflow, far away.
fn read_ends(
    boundary: &Table,
    axis: usize,
    radius: Option<f64>,
    viscous: bool,
) -> Checked<[Boundary; 2]> {
    let sides = SIDES[axis];
    let kind = |end: usize| {
        let word = boundary.read(sides[end], |node| node.word(keys::BOUNDARIES))?;
        let (inner, on_axis) = (radius.is_some() && end == 0, radius == Some(0.0) && end == 0);
        let (cause, remedy) = match word {
            None | Some("axis" | "wall") if on_axis => return Ok(Boundary::Wall),
            _ if on_axis => ("this side lies at radius 0, so it is the axis", "remove it"),
            Some("axis") => (
                "only a side at radius 0 is an axis",
                "set `geometry` in [grid] and start the radius at 0, or use \"wall\" for a plane of symmetry",
            ),
            Some("periodic") if radius.is_some() => {
                ("a radius cannot be periodic", "use \"wall\", \"open\" or \"fixed\"")
            }
            Some("open") if inner => (
                "an open side needs room, and this one faces the axis",
                "start the grid at radius 0, or use \"outflow\"",
            ),
            Some("periodic") => return Ok(Boundary::Periodic),
            Some("wall") => return Ok(Boundary::Wall),
            Some("no-slip") if viscous => return Ok(Boundary::NoSlip),
            Some("no-slip") => (
                "nothing sticks to a side without viscosity",
                "set `viscosity = true` in [physics], or use \"wall\"",
            ),
            Some("fixed") => return Ok(Boundary::Fixed),
            _ => return Ok(Boundary::Outflow),
        };
        Err(boundary.need(sides[end])?.mistake(cause, remedy))
    };
    let ends = [kind(0)?, kind(1)?];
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

pub(super) fn gravity(case: &Table, grid: &Grid, scope: &Scope) -> Checked<[f64; 2]> {
    let (table, mut gravity) = (case.section("physics", keys::PHYSICS)?, [0.0; 2]);
    let components = table.read("gravity", |node| node.vector(grid.dimensions, scope))?;
    for (axis, node) in components.unwrap_or_default().iter().enumerate() {
        gravity[axis] = node.number(scope)?;
        if gravity[axis] != 0.0 && grid.radial() == Some(axis) {
            return Err(node.mistake(
                "gravity along a radius would break this geometry's symmetry",
                "on an axisymmetric grid let it act along the axis, like [-9.81, 0]",
            ));
        }
    }
    Ok(gravity)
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
