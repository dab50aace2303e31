//! Reads a region's `from`.

use super::keys;
use crate::case::geometry::Profile;
use crate::case::region::data::{FileReference, Files};
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::Table;
use crate::solver::grid::Grid;

pub(super) fn read(
    (index, region): (usize, &Table),
    grid: &Grid,
    scope: &Scope,
    files: &mut Files,
    warnings: &mut Vec<Mistake>,
) -> Checked<Option<FileReference>> {
    let Some(node) = region.get("from") else { return Ok(None) };
    let state =
        ["fluid", "explosive", "pressure", "temperature", "density", "velocity", "shock", "wave"];
    if let Some(key) = state.iter().find_map(|key| region.get(key)) {
        return Err(key.mistake(
            format!("this region takes its state from a file, so it cannot have `{}`", key.name),
            "remove it, or give it a region of its own",
        ));
    }
    let table = node.is_table().then(|| node.table(keys::FROM)).transpose()?;
    let get = |key: &str| table.as_ref().and_then(|table| table.get(key));
    let named = table.as_ref().map_or(Ok(node), |table| table.need("file"))?;
    let (name, place) = (named.text()?, named.place());
    let file = files.get(name, index, &place, warnings);
    let file = file.map_err(|mistake| named.stray_escape().unwrap_or(mistake))?;

    let is_line = file.arrays.contains_key("x") && !file.arrays.contains_key("y");
    if let Some(key) = get("profile").or(get("center")).filter(|_| !is_line || grid.dimensions == 1)
    {
        return Err(key.mistake(
            format!("`{}` lays a 1D file on a 2D grid", key.name),
            "remove it; or give the file `x` but no `y`, and the grid both",
        ));
    }
    let mut center = [0.0; 2];
    if let Some(given) = get("center") {
        for (axis, node) in given.vector(2, scope)?.iter().enumerate() {
            center[axis] = node.number(scope)?;
        }
    }
    let profile = get("profile").map(|node| node.word(keys::PROFILES)).transpose()?;
    let line = match (profile, get("center")) {
        (Some("x" | "y"), Some(node)) => {
            return Err(node.mistake("only a radial profile has a centre", "remove one of them"));
        }
        (Some("y"), _) => Profile::Along(1),
        (Some("radial"), _) | (None, Some(_)) => Profile::Around(center),
        (None, _) if grid.is_axisymmetric() => Profile::Around(center),
        _ => Profile::Along(0),
    };
    Ok(Some(FileReference { file, place, line }))
}
