//! The page of a run that is not going on, from the files in its folder.

use super::folder::{self, Folder};
use crate::case::Case;
use crate::error::Result;
use crate::output::csv;
use crate::output::file::{entries, numbered, numbered_in};
use crate::output::page::{ImageSeries, Page};
use crate::simulation::schedule::next_output_time;
use serde_json::json;
use std::path::Path;

/// Returns whether it was written: a run that is going on keeps its own.
pub(crate) fn write(path: &Path, case: &Case) -> Result<bool> {
    if Folder::is_in_use(path) {
        return Ok(false);
    }
    let mut run = folder::last_report(path).unwrap_or(json!({}));
    if run["status"] == "running" || run["status"].is_null() {
        run["status"] = "stopped".into();
    }

    let count = |pictures: &Path| numbered_in(pictures).last().map_or(0, |(number, _)| number + 1);
    let (counted, firsts) = folder::newest_header(path)
        .map(|header| (header.outputs, header.first_outputs))
        .unwrap_or_default();
    let mut times = output_times(path, case, counted);
    let images =
        case.plan().content.images.iter().map(|image| count(&folder::pictures(path, image)));
    // A run that was killed may have left its last outputs undrawn.
    times.truncate(images.max().filter(|&drawn| drawn > 0).unwrap_or(usize::MAX));
    let changed = |file: &Path| file.metadata().and_then(|about| about.modified()).ok();
    let mut series: Vec<_> = folder::image_series(case, &firsts).collect();
    let first_snapshot = numbered_in(&path.join(folder::FIELDS)).first().map_or(0, |file| file.0);
    let shown = rendered_series(path);
    for drawn in entries(&path.join(folder::RENDERS)) {
        let Some(name) = drawn.file_name().and_then(|name| name.to_str()) else { continue };
        // What is older may be of a run that was replaced, unless the page still shows it.
        let is_fresh = changed(&numbered(&drawn, 0, "png")) >= changed(&path.join(folder::HISTORY));
        // A lone picture is of the final state, and others begin with the first snapshot.
        if let (count @ 1.., outputs @ 1.., true) = (count(&drawn), times.len(), is_fresh) {
            let path = [folder::RENDERS.into(), name.into()];
            let first = if count == 1 { outputs - 1 } else { first_snapshot };
            series.push(ImageSeries {
                name: format!("{name} (rendered)"),
                path,
                first,
                offset: first,
            });
        } else {
            series.extend(shown.iter().find(|one| one.path[1] == name).cloned());
        }
    }

    let mut page = Page::create(path, case, series, &times)?;
    page.follow_history(&path.join(folder::HISTORY))?;
    page.publish(&run).map(|()| true)
}

/// Those under `renders/` that the page shows. They stay true when the run is resumed.
pub(super) fn rendered_series(path: &Path) -> Vec<ImageSeries> {
    let drawn = entries(&path.join(folder::RENDERS));
    let is_rendered =
        |one: &ImageSeries| one.path[0] == folder::RENDERS && drawn.contains(&one.folder(path));
    Page::last_series(path).into_iter().filter(is_rendered).collect()
}

/// Those that the checkpoint counts, and then the schedule's, each of which has a row in the history.
fn output_times(path: &Path, case: &Case, counted: Vec<f64>) -> Vec<f64> {
    let mut times = if counted.is_empty() { vec![case.start_time()] } else { counted };
    let columns = csv::read_columns(&path.join(folder::HISTORY)).unwrap_or_default();
    let [(_, row_times), (_, steps), ..] = &columns[..] else { return times };
    let has_ended = path.join(folder::FINAL).exists();
    for (row, (&time, &step)) in row_times.iter().zip(steps).enumerate() {
        let last = times[times.len() - 1];
        let is_due = time >= next_output_time(case, last)
            || case.plan().every_steps.is_some_and(|every| (step as u64).is_multiple_of(every))
            || (has_ended && row + 1 == steps.len());
        if time > last && is_due {
            times.push(time);
        }
    }
    times
}
