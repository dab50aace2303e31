//! Reads a region's `from`.

use super::{earlier, keys};
use crate::case::geometry::Profile;
use crate::case::region::data::{File, FileReference, Files};
use crate::case::remap::remapped;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::Table;
use crate::solver::Problem;
use crate::solver::grid::Grid;
use crate::solver::memory::require_host_memory;
use crate::text::printable;
use std::io;
use std::path::Path;

/// The grid `travels` if it follows a fluid.
pub(super) fn read(
    (index, region): (usize, &Table),
    (grid, travels): (&Grid, bool),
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
    let misplaced = get("profile").or(get("center")).map(|key| {
        key.mistake(
            format!("`{}` lays a 1D file on a 2D grid", key.name),
            "remove it; or give the file `x` but no `y`, and the grid both",
        )
    });
    if let Some(mistake) = misplaced.clone().filter(|_| grid.dimensions == 1) {
        return Err(mistake);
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
    // What a run's folder gives depends on the grid, which a setting may change.
    let key = format!("{name}\n{line:?} on {grid:?}, {travels}");
    if let Some(folder) = files.run_folder(name).filter(|_| !files.has(&key)) {
        let file = remap(&folder, (grid, travels), line).map_err(|(cause, remedy)| {
            place.mistake(
                printable(&format!("cannot start from {}: {cause}", folder.display())),
                remedy,
            )
        })?;
        files.add(key.clone(), file);
    }
    let file = files.get(if files.has(&key) { &key } else { name }, index, &place, warnings);
    let file = file.map_err(|mistake| named.stray_escape().unwrap_or(mistake))?;
    match misplaced.filter(|_| !file.is_line()) {
        Some(mistake) => Err(mistake),
        None => Ok(Some(FileReference { file, place, line })),
    }
}

/// Fails with a cause and a remedy.
fn remap(
    folder: &Path,
    (grid, travels): (&Grid, bool),
    line: Profile,
) -> Result<File, (String, &'static str)> {
    let unreadable = |cause: io::Error| {
        (
            cause.to_string(),
            "name the folder of a run that has written a checkpoint, or an .npz file",
        )
    };
    let earlier = earlier::read(folder).map_err(unreadable)?;
    let old = &earlier.problem.grid;
    if old.dimensions > grid.dimensions {
        return Err(("that run is 2D, but this grid is 1D".into(), "give the grid a `y`"));
    } else if !has_the_same_volumes(old, grid, line) {
        return Err((
            "that run has another geometry, so its masses cannot be kept".into(),
            "check `geometry`, and for a 1D run `profile` and `center`; to lay its fields on this grid anyway, name its final.npz",
        ));
    }
    // The old and the new contents, the slopes, the arrays and the states that are painted from them.
    let bytes =
        old.cells().max(grid.cells()) as u64 * (500 + 80 * earlier.problem.fluids.len() as u64);
    require_host_memory(&Problem { grid: *grid, ..earlier.problem.clone() }, bytes)
        .map_err(|error| (error.to_string(), "use fewer cells"))?;
    File::new(remapped(&earlier, (grid, travels), line)).map_err(unreadable)
}

/// Whether the cells of an `old` grid are the same planes, rings or shells on a new one.
fn has_the_same_volumes(old: &Grid, grid: &Grid, line: Profile) -> bool {
    let rings = match line {
        _ if old.dimensions == grid.dimensions => grid.rings(),
        Profile::Around([_, height]) if grid.is_axisymmetric() && height != 0.0 => return false,
        Profile::Around(_) => grid.rings() + 1.0,
        _ => f64::from(grid.radial().map(Profile::Along) == Some(line)),
    };
    old.rings() == rings
}
