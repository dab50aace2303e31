//! A simulation with a folder: outputs on schedule, checkpoints, and resuming.

pub(crate) mod folder;
mod queue;
mod recorder;
mod start;

use crate::error::{Error, Result};
use crate::output::{npz, summary};
use crate::simulation::Simulation;
use crate::simulation::schedule::{next_output_time, steps_to_next_record};
use recorder::Recorder;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Done,
    Interrupted,
}

pub(crate) struct Run {
    pub simulation: Simulation,
    /// What the user should know about how it was opened.
    pub notes: Vec<String>,
    recorder: Recorder,
    started: Instant,
}

impl Run {
    pub fn path(&self) -> &Path {
        &self.recorder.folder.path
    }

    /// Runs to the end time or to `last_step`. `watch` is called between steps, and may interrupt.
    pub fn finish(
        &mut self,
        last_step: u64,
        watch: impl FnMut(&Simulation) -> ControlFlow<()>,
    ) -> Result<Ending> {
        let marched = self.march(last_step, watch).and_then(|ending| {
            match ending {
                Ending::Done => self.close()?,
                Ending::Interrupted => {
                    // The state goes first: a closing console leaves only seconds.
                    let snapshot = self.simulation.snapshot()?;
                    self.recorder.save(&self.simulation, &snapshot)?;
                    self.recorder.flush(&self.simulation)?;
                }
            }
            Ok(ending)
        });
        let ending = marched.map_err(|error| self.salvage(error));
        let status = match ending {
            Ok(Ending::Done) => "done",
            Ok(Ending::Interrupted) => "interrupted",
            Err(_) => "failed",
        };
        let path = self.recorder.folder.file(folder::SUMMARY);
        let summarised = summary::write(
            &path,
            &self.simulation,
            status,
            ending.as_ref().err(),
            self.started.elapsed().as_secs_f64(),
        );
        ending.and_then(|ending| summarised.map(|()| ending))
    }

    fn march(
        &mut self,
        last_step: u64,
        mut watch: impl FnMut(&Simulation) -> ControlFlow<()>,
    ) -> Result<Ending> {
        let case = self.simulation.case.clone();
        let mut checkpointed = Instant::now();
        while !self.simulation.is_finished() && self.simulation.steps() < last_step {
            if watch(&self.simulation).is_break() {
                return Ok(Ending::Interrupted);
            }
            let (target, step) =
                (next_output_time(&case, self.simulation.time()), self.simulation.steps());
            let most = steps_to_next_record(&case, step).min(last_step - step);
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
            // A resumed run would not come back for the output, so it is made even if the row fails.
            let row = if row_due { recorder.history_row(simulation) } else { Ok(()) };
            row.and(if output_due { recorder.output(simulation) } else { Ok(()) })?;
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
        // No file that fails keeps another from being written.
        let flushed = recorder.flush(simulation);
        let snapshot = simulation.snapshot()?;
        let saved = recorder.save(simulation, &snapshot);
        flushed.and(saved).and(npz::write(&recorder.folder.file(folder::FINAL), &snapshot))?;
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
    fn salvage(&mut self, error: Error) -> Error {
        let Run { simulation, recorder, .. } = self;
        let step = simulation.steps();
        if recorder.saved_step != Some(step) {
            // The first failure is the one to report.
            let _ = recorder.checkpoint(simulation);
        }
        let path = recorder.folder.file(folder::CHECKPOINT);
        Error::run(if recorder.saved_step == Some(step) {
            format!("{error}\n  {} holds step {step}; `--resume` continues from it", path.display())
        } else if folder::checkpoints(&recorder.folder.path).iter().any(|path| path.is_file()) {
            format!("{error}\n  `--resume` continues from the last checkpoint")
        } else {
            error.to_string()
        })
    }
}
