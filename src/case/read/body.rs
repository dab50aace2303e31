//! Reads `[[body]]`.

use super::keys;
use super::shape::{read_extent, require_room_for_spheres};
use crate::case::geometry::{Body, cut_cells};
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::{Node, Table, unique};
use crate::peers::launch::Launch;
use crate::solver::Problem;
use crate::solver::grid::Grid;
use crate::solver::memory::{host_bytes, require_host_memory};
use crate::solver::solids::Solids;

const MOST_BODIES: usize = 200;

pub(super) fn read(case: &Table, grid: &Grid, scope: &Scope) -> Checked<Vec<Body>> {
    let nodes = case.read("body", |node| node.items(MOST_BODIES))?.unwrap_or_default();
    let mut number = 0;
    let body = |node: &Node| {
        let table = node.table(keys::BODY)?;
        if scope.coordinates == 3 {
            return Err(node.mistake(
                "a 3D grid cannot have a body",
                "remove it; a side can be a wall, and an axisymmetric grid can hold a body of revolution",
            ));
        }
        let extent = read_extent(&table, scope)?;
        require_room_for_spheres(&table, grid)?;
        if extent.is_everything() {
            return Err(node.mistake(
                "this body has no shape",
                "give it a `circle`, `box`, `polygon` or `where`",
            ));
        }
        if extent.smooth > 0.0 {
            return Err(extent.place.mistake("a body's edge cannot be blurred", "remove `smooth`"));
        }
        number += 1;
        let name = table.read("name", |node| node.label())?;
        Ok(Body {
            name: name.map_or(number.to_string(), String::from),
            place: node.place(),
            extent,
        })
    };
    unique(nodes, body, |body| &body.name)
}

pub(super) fn solids(
    problem: &Problem,
    bodies: &[Body],
    warnings: &mut Vec<Mistake>,
) -> Checked<Option<Solids>> {
    let (Some(first), grid) = (bodies.first(), &problem.grid) else { return Ok(None) };
    let ranks = Launch::detect().map_or(1, |launch| launch.count as u64);
    require_host_memory(problem, host_bytes(problem) / ranks)
        .map_err(|error| first.place.mistake(error.to_string(), "use fewer cells"))?;
    let (solids, found) = cut_cells(grid, bodies)?;
    if (0..grid.visible().cells()).all(|cell| solids.is_solid(grid.cell_of_visible(cell))) {
        return Err(first
            .place
            .mistake("the bodies fill the whole grid", "check their sizes and units"));
    }
    let unseen = bodies.iter().zip(found).filter(|(_, found)| !found);
    warnings.extend(unseen.map(|(body, _)| {
        body.place.mistake(
            "this body blocks no cell",
            "check its position and units, or refine the grid; a later body may also hide it",
        )
    }));
    Ok(Some(solids))
}
