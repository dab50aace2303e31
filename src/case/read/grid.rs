//! Reads `[grid]` and `[boundary]`.

use super::direction::require_axes;
use super::keys;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::Table;
use crate::physics::geometry::side::Condition;
use crate::solver::grid::{AXIS_NAMES, Axis, Boundary, Geometry, Grid, SIDES, Stretching};
use crate::text::{self, number};

/// Kernels number cells in 32 bits.
const MOST_CELLS: u64 = 4_000_000_000;
const MOST_ALONG_AN_AXIS: u64 = 100_000_000;
const USUAL_GROWTH: f64 = 1.03;
const MOST_GROWTH: f64 = 1.2;

pub(super) fn read(case: &Table, scope: &Scope, warnings: &mut Vec<Mistake>) -> Checked<Grid> {
    let table = case.need("grid")?.table(keys::GRID)?;
    let boundary = case.section("boundary", keys::BOUNDARY)?;
    let dimensions = AXIS_NAMES.iter().rposition(|name| table.get(name).is_some()).unwrap_or(0) + 1;
    let example = [
        "[500], or give `y` for 2D",
        "[512, 320], or leave out `y` for 1D, or give `z` for 3D",
        "[128, 64, 64], or leave out `z` for 2D",
    ][dimensions - 1];
    let cells = table.need("cells")?;
    let viscous = case.section("physics", keys::PHYSICS)?.get("viscosity");
    // A mistake in that key is reported with the others of its table.
    let viscous = viscous.is_some_and(|node| node.flag().unwrap_or(true));
    let (geometry, mut axes) = (geometry(&table, dimensions)?, [Axis::FLAT; 3]);
    for (axis, count) in cells.exactly(dimensions, example)?.iter().enumerate() {
        let range = table.need(AXIS_NAMES[axis])?;
        let (ends, cells) =
            (range.interval(scope)?, count.count(scope, MOST_ALONG_AN_AXIS)? as usize);
        let radius = (geometry != Geometry::Planar && axis + 1 == dimensions).then_some(ends[0]);
        if radius.is_some_and(|least| least < 0.0) {
            return Err(range.mistake(
                format!("`{}` is the radius here, so it cannot be negative", range.name),
                "start it at 0 or beyond; pictures show both halves",
            ));
        }
        let uniform = Axis::new(ends, cells, read_ends(&boundary, axis, radius, viscous)?);
        axes[axis] = stretched(&table, (axis, uniform), scope, warnings)?;
        if !(1e-15..=1e15).contains(&axes[axis].spacing()) {
            let cause =
                format!("the cells would be {} m wide", text::number(axes[axis].spacing(), 3));
            return Err(range.mistake(cause, "keep them between 1e-15 and 1e15 m"));
        }
    }
    let fine = table.section("fine", keys::FINE)?;
    require_axes(&fine, dimensions)?;
    if let Some(key) = table.get("growth").or(table.get("widest"))
        && AXIS_NAMES.iter().all(|name| fine.get(name).is_none())
    {
        return Err(key.mistake(
            format!("`{}` is for the cells beyond a fine part, but there is none", key.name),
            "add one, like fine = { x = [-0.01, 0.01] }, or remove this",
        ));
    }
    for axis in dimensions..3 {
        if let Some(side) = SIDES[axis].iter().find_map(|side| boundary.get(side)) {
            return Err(side.mistake(
                format!("a {dimensions}D grid has no `{}` side", side.name),
                format!("remove it, or give the grid a `{}`", AXIS_NAMES[axis]),
            ));
        }
    }
    let longest = axes[..dimensions].iter().map(Axis::length).fold(0.0, f64::max);
    for (axis, end) in (0..dimensions).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        match boundary.read(SIDES[axis][end], |node| node.word(keys::BOUNDARIES))? {
            Some("open") => axes[axis].open(end, longest),
            Some("reservoir") => axes[axis].conditions[end] = Some(Condition::Reservoir),
            Some("pressure") => axes[axis].conditions[end] = Some(Condition::Pressure),
            Some("velocity") => axes[axis].conditions[end] = Some(Condition::Velocity),
            _ => {}
        }
    }
    let total: u128 = axes.iter().map(|axis| axis.cells as u128).product();
    if total > MOST_CELLS.into() {
        let cause = format!(
            "{total} cells would need over {} of memory, and the limit is {MOST_CELLS} cells",
            text::bytes((total * 80).try_into().unwrap_or(u64::MAX))
        );
        return Err(cells.mistake(cause, "use fewer cells"));
    }
    let grid = Grid { axes, dimensions, geometry };
    warnings.extend(large_sponge(&grid, &boundary));
    Ok(grid)
}

/// In 3D the sponge layers can be most of a run's cost.
fn large_sponge(grid: &Grid, boundary: &Table) -> Option<Mistake> {
    let (shown, all) = (grid.visible().cells(), grid.cells());
    let (axis, end) = grid.sides().find(|&(axis, end)| grid.axes[axis].sponge[end] > 0)?;
    let side =
        boundary.get(SIDES[axis][end]).filter(|_| grid.dimensions == 3 && all > 2 * shown)?;
    Some(side.mistake(
        format!("the sponge layers of the open sides have {} cells, and outnumber the {shown} of the domain", all - shown),
        "they take memory, and time once waves reach them; a wall at a plane of symmetry needs none, and a larger domain with `fine` and \"outflow\" fewer",
    ))
}

/// An axis with its cells across the fine part alone, if it has one.
fn stretched(
    grid: &Table,
    (axis, uniform): (usize, Axis),
    scope: &Scope,
    warnings: &mut Vec<Mistake>,
) -> Checked<Axis> {
    let Some(node) = grid.section("fine", keys::FINE)?.get(AXIS_NAMES[axis]) else {
        return Ok(uniform);
    };
    let (fine, [start, end]) = (node.interval(scope)?, uniform.range);
    // Two expressions for one place may round apart.
    let slack = 1e-9 * (fine[1] - fine[0]);
    if fine[0] < start - slack || fine[1] > end + slack {
        return Err(node.mistake(
            "the fine part reaches outside the domain",
            format!("keep it between {} and {} m", number(start, 9), number(end, 9)),
        ));
    }
    let fine = fine.map(|at| at.clamp(start, end));
    let spacing = (fine[1] - fine[0]) / uniform.cells as f64;
    if uniform.length() > 1e9 * spacing {
        return Err(node.mistake(
            "the domain is more than the limit of 1e9 fine cells long",
            "widen the fine part, or shorten the domain; \"open\" sides reach far by themselves",
        ));
    }
    let rule = format!("from 1 to {MOST_GROWTH}");
    let is_growth = |growth| (1.0..=MOST_GROWTH).contains(&growth);
    let growth = grid.read("growth", |node| node.number_that(scope, &rule, is_growth))?;
    let rule = format!("at least the fine cells' width, {} m", number(spacing, 6));
    let is_wide = |widest| widest >= (1.0 - 1e-9) * spacing;
    let widest = grid.read("widest", |node| node.number_that(scope, &rule, is_wide))?;
    let own = uniform.stretched(Stretching::new(
        uniform.range,
        (fine, uniform.cells),
        growth.unwrap_or(USUAL_GROWTH),
        widest.unwrap_or(f64::INFINITY),
    ));
    if own.cells as u64 > MOST_ALONG_AN_AXIS {
        return Err(node.mistake(
            format!(
                "this axis would have {} cells, and the limit is {MOST_ALONG_AN_AXIS}",
                own.cells
            ),
            "raise `growth` or `widest`",
        ));
    }
    let [first, last] = [0, own.cells as isize - 1].map(|cell| own.width(cell));
    if own.ends[0] == Boundary::Periodic && first.max(last) > MOST_GROWTH * first.min(last) {
        let [first, last] = [first, last].map(|width| number(width, 3));
        warnings.push(node.mistake(
            format!("cells of {first} m and of {last} m meet at the periodic sides, which reflects waves"),
            "put the fine part in the middle, or give a `widest` that both sides reach",
        ));
    }
    Ok(own)
}

fn geometry(grid: &Table, dimensions: usize) -> Checked<Geometry> {
    let remedy = match (grid.read("geometry", |node| node.word(keys::GEOMETRIES))?, dimensions) {
        (None | Some("planar"), _) => return Ok(Geometry::Planar),
        (Some("axisymmetric"), 2) | (Some("cylindrical"), 1) => return Ok(Geometry::Cylindrical),
        (Some("spherical"), 1) => return Ok(Geometry::Spherical),
        (_, 1) => "give the grid a `y` for the radius, or use \"cylindrical\" or \"spherical\"",
        (_, 3) => "remove `geometry`, or leave out `z`",
        _ => "use \"axisymmetric\", with x along the axis and y the radius, or leave out `y`",
    };
    Err(grid
        .need("geometry")?
        .mistake(format!("a {dimensions}D grid cannot have this geometry"), remedy))
}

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
            Some("fixed" | "reservoir" | "pressure" | "velocity") => return Ok(Boundary::Fixed),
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
