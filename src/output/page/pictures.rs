//! The page's copies of the pictures. From disk a browser shows a PNG, but lets no script read its pixels or save
//! them. So each is also written as a call, with its layout.

use super::ImageSeries;
use super::call::{ascii, write_parts};
use crate::error::Result;
use crate::output::file::{entries, numbered, remove, remove_numbered};
use crate::output::picture::stored_layout;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::fs;
use std::path::{Path, PathBuf};

const FOLDER: &str = "pictures";
const ENDING: &str = "jsonp";

impl ImageSeries {
    pub fn folder(&self, within: &Path) -> PathBuf {
        within.join(&self.path[0]).join(&self.path[1])
    }
}

/// Removes from the page's `data` all copies but those of the first `frames` of some series.
pub(super) fn keep_only(data: &Path, series: &[ImageSeries], frames: usize) -> Result<()> {
    let root = data.join(FOLDER);
    for folder in entries(&root).iter().flat_map(|kind| entries(kind)) {
        let own = series.iter().find(|one| one.folder(&root) == folder);
        remove_numbered(&folder, own.map_or(0, |one| frames.saturating_sub(one.offset)), ENDING)?;
        // This fails, as it should, if anything is left.
        let _ = fs::remove_dir(folder);
    }
    Ok(())
}

/// Copies the picture of a frame from a `run`'s folder, unless that is done.
pub(super) fn copy([run, data]: [&Path; 2], series: &ImageSeries, frame: usize) -> Result<()> {
    let Some(number) = frame.checked_sub(series.offset) else { return Ok(()) };
    let picture = numbered(&series.folder(run), number, "png");
    let copy = numbered(&series.folder(&data.join(FOLDER)), number, ENDING);
    let changed = |file: &Path| file.metadata().and_then(|about| about.modified()).ok();
    if changed(&picture).is_some_and(|drawn| changed(&copy) > Some(drawn)) {
        return Ok(());
    }
    let Ok(bytes) = fs::read(&picture) else { return remove(&copy) };
    let layout = stored_layout(&bytes).unwrap_or_default();
    // The page draws a profile from its points.
    let png =
        if layout["profile"].is_null() { BASE64_STANDARD.encode(bytes) } else { String::new() };
    // Base64 needs no escapes, and looking for them would take longer than all the rest.
    write_parts(&copy, &[r#"{"layout":"#, &ascii(&layout), r#","png":""#, &png, r#""}"#])
}
