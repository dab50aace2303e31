//! What `shockdrop render` draws of a run's lines.

use crate::case::Case;
use crate::case::plan::{Image, Line};
use crate::cli::console;
use crate::error::{Error, ErrorKind, Result};
use crate::output::file::{remove, safe_name};
use crate::output::{line_plot, lines};
use crate::run::folder;
use crate::text;
use std::path::Path;

pub(super) const USUAL_FIELD: &str = "pressure";

/// `folders` are the run's, and the one to write in.
pub(super) fn draw_named(
    folders: [&Path; 2],
    case: &Case,
    names: &[String],
    images: &[Image],
) -> Result<()> {
    let all = &case.plan().content.lines;
    let find = |name: &String| {
        all.iter().find(|line| text::same_name(&line.name, name)).ok_or_else(|| {
            let remedy = match all.is_empty() {
                true => "add `lines` to [output], and run or resume it".into(),
                false => text::suggestion(name, &Vec::from_iter(all.iter().map(|line| &line.name))),
            };
            Error::input(format!(
                "the run's case.toml has no line {}; {remedy}",
                text::quoted(name)
            ))
        })
    };
    let named = names.iter().map(find).collect::<Result<Vec<_>>>()?;
    images.iter().try_for_each(|image| lines::require_field(case, image.field))?;
    named.into_iter().try_for_each(|line| draw(folders, case, line, images))
}

/// A line whose file is not there yet is passed over with a warning.
pub(super) fn draw_all(folders: [&Path; 2], case: &Case) -> Result<()> {
    let images = [Image::named(USUAL_FIELD, case.problem(), case.fluids())?];
    for line in &case.plan().content.lines {
        match draw(folders, case, line, &images) {
            Err(error) if error.kind() == ErrorKind::Input => console::warning(&error.to_string()),
            drawn => drawn?,
        }
    }
    Ok(())
}

fn draw([run, out]: [&Path; 2], case: &Case, line: &Line, images: &[Image]) -> Result<()> {
    let history = &run.join(folder::HISTORY);
    let path =
        |what: &str| out.join(lines::FOLDER).join(safe_name(&format!("{}-{what}.png", line.name)));
    for image in images {
        line_plot::diagram(&path(&image.name), [run, history], case, (line, image))?;
        console::print(&format!("wrote {}", path(&image.name).display()))?;
    }
    if line_plot::surfaces(&path("surface"), history, case, line)? {
        return console::print(&format!("wrote {}", path("surface").display()));
    }
    remove(&path("surface"))?;
    console::print(&format!("the line {} meets no surface", text::quoted(&line.name)))
}
