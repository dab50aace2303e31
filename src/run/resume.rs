//! Continues a run from the newest checkpoint that is whole and has all outputs before it.

use super::folder::{self, Folder};
use super::gaps::Gaps;
use super::{Run, set_up};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::output::checkpoint::{self, Checkpoint, Unreadable};
use crate::output::file::remove;
use crate::output::history::abandoned_column;
use crate::ranks::Placement;
use crate::simulation::options::Options;
use crate::solver::{SAFE_CFL, Stepping};
use crate::text;
use std::path::Path;

/// A checkpoint, with its index in [`folder::checkpoints`].
type Found = (usize, Checkpoint);

impl Run {
    /// Nothing in the folder changes until all input has been accepted.
    pub(crate) fn resume(
        asked: &Case,
        options: &Options,
        placement: Option<&Placement>,
        path: &Path,
    ) -> Result<Run> {
        if !folder::holds_a_run(path) {
            return Err(Error::input(format!(
                "{} holds no run to resume; leave out `--resume` to start one",
                path.display()
            )));
        }
        let (folder, mut warnings) = (Folder::lock(path)?, Vec::new());
        let Some(newest) = newest_checkpoint(path, &mut warnings)? else {
            require_same(&Case::from_file(folder.file(folder::CASE))?, asked, path)?;
            if folder::has_ended(path) {
                return Err(Error::input(format!(
                    "{} holds a run that has ended, but no checkpoint; start again with `--force`",
                    path.display()
                )));
            }
            warnings
                .push("the run had not reached its first checkpoint, so it starts again".into());
            return Run::restart(asked, options, placement, folder, warnings);
        };
        let case = &continuing(asked, &newest.1, path, &mut warnings)?;
        let options =
            options.clone().precision(options.precision.unwrap_or(newest.1.header.precision));
        let Some(((index, mut checkpoint), gaps)) = before_any_gap(path, newest, &mut warnings)
        else {
            return Run::restart(case, &options, placement, folder, warnings);
        };
        let mut simulation = set_up(case, &options, placement, Some(&mut checkpoint))?;
        let mut header = checkpoint.header.clone();
        let saved = checkpoint.case.clone();
        drop(checkpoint);
        if simulation.precision() == header.precision {
            simulation.choice.why_precision = "as in the checkpoint";
        }
        let earlier_seconds = folder::wall_seconds(path);
        let files = folder::checkpoints(path);
        // Otherwise a newer one would take this one's place at the next checkpoint.
        files[..index].iter().try_for_each(|file| remove(file))?;
        if index == 0 {
            checkpoint::promote(&files[0], &files[1], &files[2])?;
        }
        header.outputs.pop_if(|time| gaps.current && *time == header.progress.time);
        let (outputs, contents) =
            (header.outputs.len(), [&saved, case].map(|it| &it.plan().content));
        header.first_outputs.change(contents, outputs);
        header.peaks =
            header.peaks.map(|peaks| peaks.carried_over(contents.map(|it| &it.probes[..])));
        // The run may have gone on from this checkpoint before, with outputs of its own.
        let last = Case::from_file(folder.file(folder::CASE));
        for case in last.iter().chain([case]) {
            folder.rewind(case, &header.first_outputs, outputs)?;
        }
        warnings.extend(gaps.warnings);
        let mut run = Run::open(simulation, folder, Some((header, earlier_seconds)), warnings)?;
        if gaps.current {
            run.recorder.output(&mut run.simulation)?;
        }
        Ok(run)
    }

    fn restart(
        case: &Case,
        options: &Options,
        placement: Option<&Placement>,
        folder: Folder,
        warnings: Vec<String>,
    ) -> Result<Run> {
        let simulation = set_up(case, options, placement, None)?;
        folder.clear(case)?;
        Run::open(simulation, folder, None, warnings)
    }
}

/// The newest that is whole; `None` if the folder has none at all.
fn newest_checkpoint(path: &Path, warnings: &mut Vec<String>) -> Result<Option<Found>> {
    let files = folder::checkpoints(path);
    let read = |index: usize| {
        files[index].exists().then(|| checkpoint::read(&files[index]).map(|read| (index, read)))
    };
    if let Some(Ok(unnamed)) = read(0) {
        return Ok(Some(unnamed));
    }
    match read(1) {
        Some(Err(Unreadable::Damaged(damaged))) => {
            warnings.push(format!("{damaged}; continuing from the checkpoint before it"));
            read(2).and_then(|read| read.ok()).map(Some).ok_or_else(|| {
                Error::input(format!(
                    "{damaged}, and there is no whole one before it; start again with `--force`"
                ))
            })
        }
        newest => newest
            .or_else(|| read(2))
            .transpose()
            .map_err(|(Unreadable::Damaged(error) | Unreadable::Other(error))| error),
    }
}

/// The `newest` checkpoint or an older one, from which the run will get every output.
fn before_any_gap(path: &Path, newest: Found, warnings: &mut Vec<String>) -> Option<(Found, Gaps)> {
    let gaps_of = |found: &Found| Gaps::find(path, &found.1.case, &found.1.header);
    let (gaps, files) = (gaps_of(&newest), folder::checkpoints(path));
    let Some(missing) = &gaps.earlier else { return Some((newest, gaps)) };
    let older = (newest.0 + 1..files.len()).find_map(|index| {
        let found = (index, checkpoint::read(&files[index]).ok()?);
        let gaps = gaps_of(&found);
        let is_usable = gaps.earlier.is_none() && found.1.case.difference(&newest.1.case).is_none();
        is_usable.then_some((found, gaps))
    });
    let to = older.as_ref().map_or("the start".into(), |((_, older), _)| {
        format!("the checkpoint of step {}", older.header.progress.steps)
    });
    let from = newest.1.header.progress.steps;
    warnings.push(format!("{missing}, so the run goes back from step {from} to {to}"));
    older
}

/// The `asked` case as it continues the run of a checkpoint, if it can.
fn continuing(
    asked: &Case,
    saved: &Checkpoint,
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<Case> {
    let mut case = asked.continuing(&saved.case)?;
    if case.problem().stepping == Stepping::Longest && !saved.header.takes_longest_steps {
        case = case.with(&[&format!("time.cfl={SAFE_CFL}")])?;
    }
    if case.problem().scheme != asked.problem().scheme {
        warnings.push(
            "the run began with the paper's numerics, and keeps them: `as_published = true`".into(),
        );
    }
    require_same(&saved.case, &case, path)?;
    let contents = [&saved.case, &case].map(|it| &it.plan().content);
    if let Some(line) = saved.header.first_outputs.abandoned_line(contents) {
        return Err(Error::input(format!(
            "the run has had a line {} before, whose file would be lost; give this one a new name",
            text::quoted(&line.name)
        )));
    }
    if let Some(name) =
        abandoned_column(&path.join(folder::HISTORY), saved.header.history, contents)
    {
        return Err(Error::input(format!(
            "the history's column {} has values from before it was left out, which may be of another place; give a probe a new name, or start a new run `from` this folder",
            text::quoted(&name)
        )));
    }
    if saved.header.progress.time > case.end_time() {
        let [now, end] = [saved.header.progress.time, case.end_time()].map(text::seconds);
        return Err(Error::input(format!(
            "the run is already at {now}, past the end time of {end}; set a later `time.end`"
        )));
    }
    Ok(case)
}

fn require_same(saved: &Case, case: &Case, path: &Path) -> Result<()> {
    saved.difference(case).map_or(Ok(()), |part| {
        Err(Error::input(format!(
            "the case does not match the run in {}: they differ in {part}. Only the title, the end time, the step and [output] may change; to go on differently, start a new run `from` this folder. {} is the case as it was run",
            path.display(),
            path.join(folder::CASE).display()
        )))
    })
}
