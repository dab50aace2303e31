//! Opens a run, new or resumed. Nothing in its folder changes until all input has been accepted.

use super::Run;
use super::folder::{self, Folder};
use super::recorder::Recorder;
use super::reporter::Reporter;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::output::checkpoint::{self, Checkpoint, Header, Unreadable};
use crate::output::file::remove;
use crate::output::history::History;
use crate::ranks::{Leader, Seat};
use crate::simulation::Simulation;
use crate::simulation::options::Options;
use crate::text;
use std::path::Path;
use std::time::Instant;

/// What a [`Run`] does about the run that its folder may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// There must be none.
    New,
    /// It is replaced, as by `--force`.
    Replace,
    /// It is continued from its last checkpoint, as by `--resume`.
    Resume,
}

/// A simulation, with the other ranks that step it if there are any.
pub(crate) struct Crew(Simulation, Option<Leader>);

impl Crew {
    pub fn new(
        case: &Case,
        options: &Options,
        seat: Option<&Seat>,
        saved: Option<&mut Checkpoint>,
    ) -> Result<Crew> {
        if let Some(seat) = seat {
            let (simulation, leader) = Leader::start(seat, case, options, saved)?;
            return Ok(Crew(simulation, Some(leader)));
        }
        let Some(saved) = saved else { return Ok(Crew(Simulation::new(case, options)?, None)) };
        let state = saved.state(case.problem().portion().own)?;
        Ok(Crew(Simulation::resume(case, options, Some((&state, saved.header.progress)))?, None))
    }
}

impl Run {
    /// Sets up a run in `folder`. Without one it takes a new folder under `runs/`, or to resume the
    /// case's latest there. If this fails on bad input, nothing has been changed.
    pub fn new(case: &Case, options: &Options, folder: Option<&Path>, start: Start) -> Result<Run> {
        if start == Start::Resume {
            return Run::resume(case, options, None, &folder::to_resume(folder, case.name())?);
        }
        let force = start == Start::Replace;
        folder.map(|path| folder::claim(path, case, force)).transpose()?;
        Run::start(Crew::new(case, options, None, None)?, folder, case.name(), force)
    }

    /// Starts in `out`, which the caller has claimed, or in a new folder named after `name`.
    pub(crate) fn start(crew: Crew, out: Option<&Path>, name: &str, force: bool) -> Result<Run> {
        let folder = out.map_or_else(|| Folder::create_numbered(name), Folder::lock)?;
        // Another run may have come and gone while this one was set up.
        folder::claim(&folder.path, &crew.0.case, force)?;
        folder.clear(&crew.0.case)?;
        Run::open(crew, folder, None, Vec::new())
    }

    /// Continues the run in `path` from its last whole checkpoint.
    pub(crate) fn resume(
        case: &Case,
        options: &Options,
        seat: Option<&Seat>,
        path: &Path,
    ) -> Result<Run> {
        if !folder::holds_a_run(path) {
            return Err(Error::input(format!(
                "{} holds no run to resume; leave out `--resume` to start one",
                path.display()
            )));
        }
        let (folder, mut notes) = (Folder::lock(path)?, Vec::new());
        let [aside, newest, previous] = folder::checkpoints(path);
        let unnamed = checkpoint::read(&aside).ok();
        let must_promote = unnamed.is_some();
        let found = if must_promote { unnamed } else { last_checkpoint(&folder, &mut notes)? };
        let Some(mut checkpoint) = found else {
            require_same(&Case::from_file(folder.file(folder::CASE))?, case, path)?;
            if folder.file(folder::FINAL).exists() {
                return Err(Error::input(format!(
                    "{} holds a run that has ended, but no checkpoint; start again with `--force`",
                    path.display()
                )));
            }
            notes.push("the run had not reached its first checkpoint, so it starts again".into());
            let crew = Crew::new(case, options, seat, None)?;
            folder.clear(case)?;
            return Run::open(crew, folder, None, notes);
        };
        let (header, saved) = (checkpoint.header.clone(), checkpoint.case.clone());
        let (damaged, asked, case) = (!notes.is_empty(), case, &case.continuing(&saved)?);
        if case.problem().scheme != asked.problem().scheme {
            notes.push(
                "the run began with the paper's numerics, and keeps them: `as_published = true`"
                    .into(),
            );
        }
        require_same(&saved, case, path)?;
        if header.progress.time > case.end_time() {
            let [now, end] = [header.progress.time, case.end_time()].map(text::seconds);
            return Err(Error::input(format!(
                "the run is already at {now}, past the end time of {end}; set a later `time.end`"
            )));
        }
        let options = options.clone().precision(options.precision.unwrap_or(header.precision));
        let mut crew = Crew::new(case, &options, seat, Some(&mut checkpoint))?;
        drop(checkpoint);
        if crew.0.precision() == header.precision {
            crew.0.choice.why_precision = "as in the checkpoint";
        }
        if damaged {
            // Otherwise the damaged one would take the whole one's place at the next checkpoint.
            remove(&newest)?;
        } else if must_promote {
            checkpoint::promote(&aside, &newest, &previous)?;
        }
        folder.rewind(case, header.outputs.len())?;
        Run::open(crew, folder, Some(header), notes)
    }

    fn open(
        Crew(mut simulation, leader): Crew,
        folder: Folder,
        saved: Option<Header>,
        mut notes: Vec<String>,
    ) -> Result<Run> {
        folder.keep(&simulation.case)?;
        let (started, fresh) = (Instant::now(), saved.is_none());
        let (outputs, mark, peaks) =
            saved.map(|header| (header.outputs, header.history, header.peaks)).unwrap_or_default();
        let history = History::open(&folder.file(folder::HISTORY), mark)?;
        if history.rows() < mark.rows {
            notes.push(format!(
                "{} has lost rows since the checkpoint; it is continued with a gap",
                folder::HISTORY
            ));
        }
        simulation.peaks = peaks.unwrap_or_else(|| history.peaks(&simulation.case));
        simulation.measuring = true;
        simulation.warnings.extend(notes);
        let reporter = Reporter::start(&folder, &simulation, &outputs);
        let reporter = reporter
            .inspect_err(|error| simulation.warnings.push(format!("this run has no page: {error}")))
            .ok();
        let mut recorder = Recorder::new(folder, &simulation, leader, outputs, history)?;
        if fresh {
            recorder.history_row(&mut simulation)?;
            recorder.output(&mut simulation)?;
        }
        Ok(Run { simulation, reporter, recorder, started })
    }
}

/// The newest checkpoint that is whole; `None` if the folder has none at all.
fn last_checkpoint(folder: &Folder, notes: &mut Vec<String>) -> Result<Option<Checkpoint>> {
    let read = |name: &str| {
        Some(folder.file(name)).filter(|path| path.exists()).map(|path| checkpoint::read(&path))
    };
    match read(folder::CHECKPOINT) {
        Some(Err(Unreadable::Damaged(damaged))) => {
            let previous = read(folder::PREVIOUS_CHECKPOINT).and_then(|read| read.ok());
            notes.push(format!("{damaged}; continuing from the checkpoint before it"));
            previous.map(Some).ok_or_else(|| {
                Error::input(format!(
                    "{damaged}, and there is no whole one before it; start again with `--force`"
                ))
            })
        }
        newest => newest
            .or_else(|| read(folder::PREVIOUS_CHECKPOINT))
            .transpose()
            .map_err(|(Unreadable::Damaged(error) | Unreadable::Other(error))| error),
    }
}

fn require_same(saved: &Case, case: &Case, path: &Path) -> Result<()> {
    saved.difference(case).map_or(Ok(()), |part| {
        Err(Error::input(format!(
            "the case does not match the run in {}: they differ in {part}. Only the title, the end time and the output times may change; {} is the case as it was run",
            path.display(),
            path.join(folder::CASE).display()
        )))
    })
}
