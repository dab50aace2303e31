//! Reads the shape and the `where` of a region or a body.

use super::direction::{no_such_axis, require_axes};
use super::keys;
use crate::case::geometry::{Extent, Polygon, Shape};
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::Checked;
use crate::case::syntax::node::{Node, Table};
use crate::solver::grid::{AXIS_NAMES, Grid};

const MOST_CORNERS: usize = 1000;
pub(super) const SHAPES: [&str; 4] = ["circle", "sphere", "box", "polygon"];

pub(super) fn read_extent(region: &Table, scope: &Scope) -> Checked<Extent> {
    let (shape, smooth) = read_shape(region, scope)?;
    let place = shapes(region).next().map_or(region.place.clone(), |node| node.place());
    let condition = region.read("where", |node| node.formula(scope))?;
    Ok(Extent { place, condition, shape, smooth, is_averaged: false, within: None })
}

/// Gives a circle the edge that a sharp interface has in motion, since steps have no curvature.
pub(super) fn smooth_by_default(extent: &mut Extent, table: &Table) {
    let circle =
        table.get("circle").or(table.get("sphere")).and_then(|node| node.table(keys::CIRCLE).ok());
    if circle.is_some_and(|circle| circle.get("smooth").or(table.get("smooth")).is_none()) {
        extent.smooth = 0.5;
    }
    extent.is_averaged = extent.smooth > 0.0 && !extent.is_timed();
}

/// Refuses a `sphere` that would be a cylinder or a slab.
pub(super) fn require_room_for_spheres(table: &Table, grid: &Grid) -> Checked<()> {
    match table.get("sphere").filter(|_| grid.dimensions as f64 + grid.rings() < 3.0) {
        Some(node) => Err(node.mistake(
            "this grid is the same along some direction, so it cannot hold a sphere",
            "write `circle`; or make the grid 3D, axisymmetric or spherical",
        )),
        None => Ok(()),
    }
}

fn shapes<'a>(table: &Table<'a>) -> impl Iterator<Item = Node<'a>> {
    SHAPES.into_iter().filter_map(|key| table.get(key))
}

fn read_shape(region: &Table, scope: &Scope) -> Checked<(Option<Shape>, f64)> {
    let mut smooth = region.get("smooth");
    let shape = match shapes(region).collect::<Vec<_>>()[..] {
        [first, second, ..] => {
            return Err(second.mistake(
                format!("this has both a {} and a {}", first.name, second.name),
                "keep one, and cut it with `where`",
            ));
        }
        [node] if node.name == "polygon" => Some(Shape::Polygon(read_polygon(&node, scope)?)),
        [node] if node.name != "box" => {
            let table = node.table(keys::CIRCLE)?;
            smooth = table.get("smooth").or(smooth);
            let center = table.need("center")?.vector(scope.coordinates, scope)?;
            let center = center.iter().map(|node| node.formula(scope)).collect::<Checked<_>>()?;
            Some(Shape::Circle { center, radius: table.need("radius")?.formula(scope)? })
        }
        [node] => {
            let table = node.table(keys::BOX)?;
            smooth = table.get("smooth").or(smooth);
            let mut bounds = Vec::new();
            require_axes(&table, scope.coordinates)?;
            for (axis, node) in AXIS_NAMES.map(|name| table.get(name)).into_iter().enumerate() {
                let Some(node) = node else { continue };
                let ends = node.exactly(2, "[0.0, 1.5]")?;
                let ends = [ends[0].formula(scope)?, ends[1].formula(scope)?];
                if ends.iter().all(|end| end.expression.is_constant()) {
                    node.interval(scope)?;
                }
                bounds.push((axis, ends));
            }
            Some(Shape::Box(bounds))
        }
        [] => None,
    };
    match smooth {
        Some(node) if shape.is_none() => Err(node.mistake(
            "`smooth` needs a circle, a sphere, a box or a polygon",
            "add one, or write the volume fractions with tanh",
        )),
        Some(node) => Ok((shape, node.number_that(scope, "0 or more", |cells| cells >= 0.0)?)),
        None => Ok((shape, 0.0)),
    }
}

fn read_polygon(node: &Node, scope: &Scope) -> Checked<Polygon> {
    if scope.coordinates == 1 {
        return Err(no_such_axis(&node.place(), 1, 1));
    }
    let corner = |node: &Node| {
        let pair = node.exactly(2, "[[0, 0], [1, 0], [1, 0.2]]")?;
        Ok([pair[0].number(scope)?, pair[1].number(scope)?])
    };
    let corners = node.items(MOST_CORNERS)?.iter().map(corner).collect::<Checked<Vec<_>>>()?;
    let turns = |c: &[[f64; 2]]| {
        let [from, to] = [c[0], c[1]].map(|end| [end[0] - corners[0][0], end[1] - corners[0][1]]);
        from[0] * to[1] != from[1] * to[0]
    };
    if !corners.windows(2).any(turns) {
        return Err(node.mistake(
            "this polygon has no area",
            "give at least three corners that are not in one line, like [[0, 0], [1, 0], [1, 0.2]]",
        ));
    }
    Ok(Polygon::new(corners))
}
