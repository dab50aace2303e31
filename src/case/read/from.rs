//! Reads a region's `from`.

use super::{earlier, keys};
use crate::case::geometry::Profile;
use crate::case::region::data::{File, FileReference, Files};
use crate::case::remap::{Earlier, remapped};
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake, Place};
use crate::case::syntax::node::{Node, Table};
use crate::solver::Problem;
use crate::solver::grid::{AXIS_NAMES, Grid};
use crate::solver::memory::require_host_memory;
use crate::text::printable;
use std::io;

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
    let laying = Laying::read([get("profile"), get("center")], grid, scope)?;
    // What a run's folder gives depends on the grid, which a setting may change.
    let key = format!("{name}\n{:?} on {grid:?}, {travels}", (laying.word, laying.center));
    if let Some(folder) = files.run_folder(name).filter(|_| !files.has(&key)) {
        let refusal = |(cause, remedy): (String, &str)| {
            place.mistake(
                printable(&format!("cannot start from {}: {cause}", folder.display())),
                remedy,
            )
        };
        let earlier = earlier::read(&folder).map_err(unreadable).map_err(refusal)?;
        let old = &earlier.problem.grid;
        if old.dimensions > grid.dimensions {
            let cause =
                format!("that run is {}D, but this grid is {}D", old.dimensions, grid.dimensions);
            return Err(refusal((
                cause,
                ["give the grid a `y`", "give the grid a `z`"][old.dimensions - 2],
            )));
        }
        let profile = laying.profile(old.dimensions, Some(old.rings()), &place)?;
        files.add(key.clone(), remap(&earlier, (grid, travels), profile).map_err(refusal)?);
    }
    let file = files.get(if files.has(&key) { &key } else { name }, index, &place, warnings);
    let file = file.map_err(|mistake| named.stray_escape().unwrap_or(mistake))?;
    if file.remapped().is_some() && grid.dimensions == 3 && !file.arrays.contains_key("z") {
        return Err(place.mistake(
            "this is a copy of a run's state that was made for a grid with fewer axes",
            "name the folder of that run, or of the one that holds this copy",
        ));
    }
    let laid =
        laying.profile(file.dimensions().unwrap_or(grid.dimensions), file.rings(), &place)?;
    Ok(Some(FileReference { file, place, laid }))
}

/// What a case says of how a file lies on a grid with more axes.
struct Laying<'a> {
    grid: &'a Grid,
    word: Option<&'static str>,
    center: Option<[f64; 3]>,
    /// The first of the keys that say so.
    key: Option<Node<'a>>,
}

impl<'a> Laying<'a> {
    fn read(
        [profile, center]: [Option<Node<'a>>; 2],
        grid: &'a Grid,
        scope: &Scope,
    ) -> Checked<Self> {
        let word = profile.map(|node| node.word(keys::PROFILES)).transpose()?;
        let mut laying = Laying { grid, word, center: None, key: profile.or(center) };
        if grid.dimensions == 1 {
            return laying.refusal().map_or(Ok(laying), Err);
        }
        if let Some(given) = center {
            for (axis, node) in given.vector(grid.dimensions, scope)?.iter().enumerate() {
                laying.center.get_or_insert_default()[axis] = node.number(scope)?;
            }
            if !matches!(word, None | Some("radial" | "axisymmetric")) {
                return Err(
                    given.mistake("only a radial profile has a centre", "remove one of them")
                );
            }
        }
        Ok(laying)
    }

    /// For a file with as many axes as the grid.
    fn refusal(&self) -> Option<Mistake> {
        let (what, remedy) = match self.grid.dimensions {
            3 => ("a 1D or 2D file on a 3D grid", "remove it"),
            _ => (
                "a 1D file on a 2D grid",
                "remove it; or give the file `x` but no `y`, and the grid both",
            ),
        };
        self.key.map(|key| key.mistake(format!("`{}` lays {what}", key.name), remedy))
    }

    /// Of a flow with so many `dimensions`. A run also tells in how many directions its grid curves.
    fn profile(&self, dimensions: usize, rings: Option<f64>, file: &Place) -> Checked<Profile> {
        let (grid, center) = (self.grid, self.center.unwrap_or_default());
        if dimensions >= grid.dimensions {
            let own = if grid.dimensions == 1 { Profile::Along(0) } else { Profile::Same };
            return self.refusal().map_or(Ok(own), Err);
        }
        let is_curved = grid.is_axisymmetric()
            || (grid.dimensions == 3 && rings.is_some_and(|rings| rings > 0.0));
        let is_round = self.center.is_some() || is_curved;
        let along = AXIS_NAMES[..grid.dimensions].iter().position(|&name| Some(name) == self.word);
        let (cause, remedy) = match (dimensions, self.word, along) {
            (1, _, Some(axis)) => return Ok(Profile::Along(axis)),
            (1, Some("radial"), _) => return Ok(Profile::Around(center)),
            (1, None, _) => {
                return Ok(if is_round { Profile::Around(center) } else { Profile::Along(0) });
            }
            (1, ..) => {
                ("a 1D flow cannot lie in this way", "use \"radial\", or one of the grid's axes")
            }
            (_, Some("axisymmetric" | "radial"), _) => return Ok(Profile::Revolved(center)),
            (_, None, _) if is_round => return Ok(Profile::Revolved(center)),
            (_, Some("planar"), _) => return Ok(Profile::Same),
            (_, None, _) if rings.is_some() => return Ok(Profile::Same),
            (_, None, _) => (
                "this 2D file does not tell whether its flow is axisymmetric or planar",
                "write from = { file = …, profile = \"axisymmetric\" }, or \"planar\"; or name its run's folder",
            ),
            _ => ("a 2D flow cannot lie in this way", "use \"axisymmetric\" or \"planar\""),
        };
        Err(self.key.map_or(file.clone(), |key| key.place()).mistake(cause, remedy))
    }
}

fn unreadable(cause: io::Error) -> (String, &'static str) {
    (cause.to_string(), "name the folder of a run that has written a checkpoint, or an .npz file")
}

/// Fails with a cause and a remedy.
fn remap(
    earlier: &Earlier,
    (grid, travels): (&Grid, bool),
    profile: Profile,
) -> Result<File, (String, &'static str)> {
    let old = &earlier.problem.grid;
    if !has_the_same_volumes(old, grid, profile) {
        return Err((
            "that run has another geometry, so its masses cannot be kept".into(),
            "check `geometry`, and for a 1D run `profile` and `center`; to lay its fields on this grid anyway, name its final.npz",
        ));
    }
    // The old and the new contents, the slopes, the arrays and the states that are painted from them.
    let bytes =
        old.cells().max(grid.cells()) as u64 * (500 + 80 * earlier.problem.fluids.len() as u64);
    require_host_memory(&Problem { grid: *grid, ..earlier.problem.clone() }, bytes).map_err(
        |error| {
            (
                error.to_string(),
                "use fewer cells, or name its final.npz, which is only interpolated",
            )
        },
    )?;
    File::new(remapped(earlier, (grid, travels), profile)).map_err(unreadable)
}

/// Whether the cells of an `old` grid are the same planes, rings or shells on a new one.
fn has_the_same_volumes(old: &Grid, grid: &Grid, profile: Profile) -> bool {
    let rings = match profile {
        _ if old.dimensions == grid.dimensions => grid.rings(),
        Profile::Around([_, height, _]) if grid.is_axisymmetric() && height != 0.0 => return false,
        Profile::Around(_) => grid.rings() + (grid.dimensions - 1) as f64,
        Profile::Revolved(_) => 1.0,
        _ => f64::from(grid.radial().map(Profile::Along) == Some(profile)),
    };
    old.rings() == rings
}
