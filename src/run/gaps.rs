//! Outputs and history rows that are due by a checkpoint's time, but are not in the folder.
//!
//! A checkpoint also counts outputs that were only queued or had failed, so the files decide.

use super::folder;
use crate::case::Case;
use crate::output::checkpoint::Header;
use crate::output::csv::exact;
use crate::output::file::numbered;
use crate::output::lines;
use crate::simulation::schedule::is_output_time;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

/// A failure costs only the outputs in the queue. More than this many in a row were taken away on
/// purpose, as to make room, and are not worth giving up the checkpoint for.
const LONGEST_GAP: usize = 20;

#[derive(Default)]
pub(super) struct Gaps {
    /// What is missing that only an earlier state can give, in words.
    pub earlier: Option<String>,
    /// Whether the output at the checkpoint's own time has to be made.
    pub current: bool,
    /// Warnings about the long gaps, which stay.
    pub warnings: Vec<String>,
}

impl Gaps {
    /// `case` is the one that the checkpoint was written with.
    pub fn find(run: &Path, case: &Case, header: &Header) -> Gaps {
        let (plan, times, progress) = (case.plan(), &header.outputs, header.progress);
        let on_multiple = |every: u64| progress.steps.is_multiple_of(every);
        let is_counted = times.last() == Some(&progress.time);
        let is_due =
            is_output_time(case, progress.time) || plan.every_steps.is_some_and(on_multiple);
        let mut gaps = Gaps { current: is_due && !is_counted, ..Gaps::default() };

        let (firsts, images, formats) =
            (&header.first_outputs, plan.content.images.iter(), plan.content.formats.iter());
        let pictures = images.map(|one| (folder::pictures(run, one), "png", firsts.of_image(one)));
        let snapshots =
            formats.map(|&one| (run.join(folder::FIELDS), one.extension(), firsts.of_format(one)));
        let mut look = |start, exists: &dyn Fn(usize) -> bool, name: &dyn Fn(usize) -> String| {
            for (first, count) in missing(times.len(), |index| index < start || exists(index)) {
                let name = name(first);
                if count > LONGEST_GAP {
                    gaps.warnings.push(format!(
                        "{name} and the {} after it have been removed, and are not made again",
                        count - 1
                    ));
                } else if is_counted && first + 1 == times.len() {
                    gaps.current = true;
                } else {
                    gaps.earlier.get_or_insert(format!("{name} is missing"));
                }
            }
        };
        for (series, extension, start) in pictures.chain(snapshots) {
            let path = |index| numbered(&series, index, extension);
            // A power cut can leave a picture empty.
            let exists =
                |index| path(index).metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
            look(start, &exists, &|index| path(index).display().to_string());
        }
        for line in &plan.content.lines {
            let path = lines::path(run, &line.name);
            let rows = lines::times(&path);
            let name = |index| format!("output {index} of {}", path.display());
            look(firsts.of_line(line), &|index| has_time(&rows, times[index]), &name);
        }

        let path = run.join(folder::HISTORY);
        if let Some(rows) = row_times(&path, header.history.rows) {
            let has_row = |time: f64| has_time(&rows, time);
            let lacks_earlier = missing(times.len(), |index| has_row(times[index]))
                .iter()
                .any(|&(_, count)| count <= LONGEST_GAP);
            let lacks_current = rows.len() == header.history.rows
                && (is_due || on_multiple(plan.history_steps))
                && !has_row(progress.time);
            if lacks_earlier || lacks_current {
                gaps.earlier.get_or_insert(format!("{} has lost rows", path.display()));
            }
        }
        gaps
    }
}

fn has_time(rising: &[f64], time: f64) -> bool {
    rising.binary_search_by(|row| row.total_cmp(&time)).is_ok()
}

/// The first index and the length of each run of missing entries.
fn missing(count: usize, exists: impl Fn(usize) -> bool) -> Vec<(usize, usize)> {
    let indices: Vec<_> = (0..count).filter(|&index| !exists(index)).collect();
    indices.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run.len())).collect()
}

/// The times of the history's first `count` whole rows. `None` if a spreadsheet has rewritten
/// them, and so may have rounded them.
fn row_times(path: &Path, count: usize) -> Option<Vec<f64>> {
    let (mut times, mut line) = (Vec::new(), String::new());
    let Ok(mut file) = File::open(path).map(BufReader::new) else { return Some(times) };
    file.skip_until(b'\n').ok()?;
    while times.len() < count && file.read_line(&mut line).ok()? > 0 && line.ends_with('\n') {
        let text = line.split(',').next()?;
        times.push(text.parse().ok().filter(|&time| exact(time) == text)?);
        line.clear();
    }
    Some(times)
}
