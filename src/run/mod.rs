//! A simulation with a folder: outputs on schedule, checkpoints, and resuming.

pub(crate) mod estimate;
pub(crate) mod folder;
mod gaps;
mod queue;
mod recorder;
mod reporter;
mod resume;
mod start;
pub(crate) mod static_page;

pub use start::Start;
pub(crate) use start::set_up;

use crate::error::{Error, ErrorKind, Result};
use crate::output::checkpoint::Header;
use crate::output::{npz, summary};
use crate::panic;
use crate::simulation::Simulation;
use crate::simulation::schedule::{next_output_time, steps_to_next_record};
use crate::snapshot::Snapshot;
use estimate::{Estimate, WallClock};
use gaps::Gaps;
use recorder::Recorder;
use reporter::Reporter;
use std::path::Path;
use std::time::Instant;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Done,
    Interrupted,
}

/// A simulation that writes a folder, as `shockdrop run` does: pictures, snapshots, the history,
/// checkpoints and the page.
///
/// ```
/// use shockdrop::{Case, Options, Run, Snapshot, Start};
///
/// let (case, folder) = (Case::shipped("sod")?, tempfile::tempdir().unwrap());
/// let run = Run::new(&case, &Options::default(), Some(folder.path()), Start::New)?;
/// run.finish(None, |_| true)?;
/// assert_eq!(Snapshot::open(&case, folder.path().join("final.npz"))?.time(), case.end_time());
/// # Ok::<(), shockdrop::Error>(())
/// ```
#[must_use]
pub struct Run {
    simulation: Simulation,
    // Before the recorder, which holds the folder's lock.
    reporter: Option<Reporter>,
    recorder: Recorder,
    clock: WallClock,
}

impl std::fmt::Debug for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Run in {} of a {:?}", self.folder().display(), self.simulation)
    }
}

impl Run {
    /// The folder that it writes.
    pub fn folder(&self) -> &Path {
        &self.recorder.folder.path
    }

    /// Its simulation, which also has the warnings about the folder.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// Runs to the end time or to `last_step`, and writes the final outputs.
    ///
    /// `proceed` is asked between steps. If it says no, the run writes a checkpoint and ends as
    /// interrupted. After a failure, a panic too, the folder holds what could be saved.
    pub fn finish(
        mut self,
        last_step: Option<u64>,
        proceed: impl FnMut(&Simulation) -> bool,
    ) -> Result<()> {
        self.run_to(last_step.unwrap_or(u64::MAX), proceed).map(drop)
    }

    pub(crate) fn has_page(&self) -> bool {
        self.reporter.is_some()
    }

    pub(crate) fn run_to(
        &mut self,
        last_step: u64,
        proceed: impl FnMut(&Simulation) -> bool,
    ) -> Result<Ending> {
        let estimate = Estimate::new(&self.simulation, last_step);
        let marched = panic::catch(|| {
            let ending = self.march(last_step, &estimate, proceed)?;
            match ending {
                Ending::Done => self.close()?,
                Ending::Interrupted => {
                    // The state goes first, if the memory allows: a closing console leaves only seconds.
                    let room = self.recorder.make_room();
                    let state = self.simulation.solver.stored()?;
                    self.recorder.save(&self.simulation, &*state)?;
                    room.and(self.recorder.flush(&self.simulation))?;
                }
            }
            Ok(ending)
        });
        let ending = marched.flatten().map_err(|error| self.checkpoint_after_failure(error));
        let seconds = self.clock.read();
        let ending = self.write_summary(ending, seconds);
        match self.finish_page(&estimate, self.summary(&ending, seconds)) {
            Err(error) if ending.is_ok() => self.write_summary(Err(error), seconds),
            _ => ending,
        }
    }

    fn summary(&self, ending: &Result<Ending>, seconds: [f64; 2]) -> serde_json::Value {
        let status = match ending {
            Ok(Ending::Done) => "done",
            Ok(Ending::Interrupted) => "interrupted",
            Err(_) => "failed",
        };
        summary::describe(&self.simulation, status, ending.as_ref().err(), seconds)
    }

    /// Returns the `ending`, unless that was good and the file cannot be written.
    fn write_summary(&self, ending: Result<Ending>, seconds: [f64; 2]) -> Result<Ending> {
        let path = self.recorder.folder.file(folder::SUMMARY);
        let written = summary::write(&path, &self.summary(&ending, seconds));
        ending.and_then(|ending| written.map(|()| ending))
    }

    /// Writes the rest of the page, or all of it if that failed at the start.
    fn finish_page(&mut self, estimate: &Estimate, summary: serde_json::Value) -> Result<()> {
        let Run { simulation, reporter, recorder, clock } = self;
        let start = || {
            Reporter::start(
                &recorder.folder,
                simulation,
                (&recorder.outputs, &recorder.first_outputs),
                *clock,
            )
        };
        match reporter.take().map_or_else(start, Ok) {
            Ok(reporter) => {
                reporter.update(simulation, estimate, &recorder.outputs);
                reporter.end(summary)
            }
            // The folder has an index.html of the user's own.
            Err(error) if error.kind() == ErrorKind::Input => Ok(()),
            Err(error) => Err(error),
        }
    }

    fn march(
        &mut self,
        last_step: u64,
        estimate: &Estimate,
        mut proceed: impl FnMut(&Simulation) -> bool,
    ) -> Result<Ending> {
        let case = self.simulation.case.clone();
        let (mut checkpointed, mut written) = (Instant::now(), Ok(()));
        while !self.simulation.is_finished() && self.simulation.steps() < last_step {
            if let Some(reporter) = &self.reporter {
                reporter.update(&self.simulation, estimate, &self.recorder.outputs);
            }
            if !self.simulation.is_behind() && !proceed(&self.simulation) {
                return Ok(Ending::Interrupted);
            }
            let (target, step) =
                (next_output_time(&case, self.simulation.time()), self.simulation.steps());
            let most = steps_to_next_record(&case, step, self.simulation.outputs_at_once)
                .min(last_step - step);
            if let Err(error) = self.simulation.advance(target, most) {
                // A device that has failed gives no state, so this then writes nothing.
                let path = self.recorder.folder.file(folder::FINAL);
                return Err(match self.close() {
                    Ok(()) => Error::run(format!(
                        "{error}\n  the last good state is saved in {}",
                        path.display()
                    )),
                    Err(_) => error,
                });
            }
            let Run { simulation, recorder, .. } = self;
            let on_multiple = |every: u64| simulation.steps().is_multiple_of(every);
            let output_due =
                simulation.time() == target || case.plan().every_steps.is_some_and(on_multiple);
            let row_due = output_due || on_multiple(case.plan().history_steps);
            // No file that fails keeps another from being written.
            let row = if row_due { recorder.history_row(simulation) } else { Ok(()) };
            written =
                written.and(row).and(if output_due { recorder.output(simulation) } else { Ok(()) });
            if simulation.is_behind() {
                continue;
            }
            written.clone()?;
            if checkpointed.elapsed().as_secs_f64() >= case.plan().checkpoint_seconds {
                recorder.checkpoint(simulation)?;
                checkpointed = Instant::now();
            }
        }
        Ok(Ending::Done)
    }

    /// Writes the final outputs. The checkpoint comes first and does not count a last output that
    /// is off the schedule, so a resumed run replaces it and ends up like an unbroken one.
    fn close(&mut self) -> Result<()> {
        let Run { simulation, recorder, .. } = self;
        let flushed = recorder.flush(simulation);
        let state = simulation.solver.stored()?;
        let saved = recorder.save(simulation, &*state);
        let snapshot = Snapshot::of(&simulation.case, simulation.moment(), state);
        flushed.and(saved).and(npz::write(&recorder.folder.file(folder::FINAL), &snapshot))?;
        // An output fetches a state of its own, and the host may have room for only one.
        drop(snapshot);
        if !recorder.has_output_at(simulation.time()) {
            if !simulation.steps().is_multiple_of(simulation.case.plan().history_steps) {
                recorder.history_row(simulation)?;
            }
            recorder.output(simulation)?;
            recorder.flush(simulation)?;
        }
        recorder.plot_history(simulation)
    }

    /// Tries for a checkpoint after any failure, and adds to the error what can be resumed.
    fn checkpoint_after_failure(&mut self, error: Error) -> Error {
        let Run { simulation, recorder, .. } = self;
        let step = simulation.steps();
        let is_current = |header: &&Header| header.progress.steps == step;
        if recorder.saved.as_ref().filter(is_current).is_none() {
            // The first failure is the one to report.
            let _ = panic::catch(|| recorder.checkpoint(simulation));
        }
        let path = recorder.folder.file(folder::CHECKPOINT);
        Error::run(if let Some(header) = recorder.saved.as_ref().filter(is_current) {
            let resuming = match Gaps::find(&recorder.folder.path, &simulation.case, header).earlier
            {
                Some(_) => "goes back to before what is missing",
                None => "continues from it",
            };
            format!("{error}\n  {} holds step {step}; `--resume` {resuming}", path.display())
        } else if folder::checkpoints(&recorder.folder.path).iter().any(|path| path.is_file()) {
            format!("{error}\n  `--resume` continues from the last checkpoint")
        } else {
            error.to_string()
        })
    }
}

#[cfg(test)]
mod tests;
