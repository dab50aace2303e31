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
        let ending = self.march(last_step, watch).and_then(|ending| {
            match ending {
                Ending::Done => self.close()?,
                Ending::Interrupted => drop(self.recorder.checkpoint(&mut self.simulation)?),
            }
            Ok(ending)
        });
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
            if let Err(error) = self
                .simulation
                .advance(target, steps_to_next_record(&case, step).min(last_step - step))
            {
                return Err(self.salvage(error));
            }
            let Run { simulation, recorder, .. } = self;
            let on_multiple = |every: u64| simulation.steps().is_multiple_of(every);
            let output_due =
                simulation.time() == target || case.plan().every_steps.is_some_and(on_multiple);
            if output_due || on_multiple(case.plan().history_steps) {
                recorder.history_row(simulation)?;
            }
            if output_due {
                recorder.output(simulation)?;
            }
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
        npz::write(&recorder.folder.file(folder::FINAL), &recorder.checkpoint(simulation)?)?;
        if !recorder.has_output_at(simulation.time()) {
            if !simulation.steps().is_multiple_of(simulation.case.plan().history_steps) {
                recorder.history_row(simulation)?;
            }
            recorder.output(simulation)?;
            recorder.flush(simulation)?;
        }
        recorder.plot_history(simulation)
    }

    /// Saves the last good state after a failure, if the device still answers.
    fn salvage(&mut self, error: Error) -> Error {
        let [saved, checkpoint] =
            [folder::FINAL, folder::CHECKPOINT].map(|name| self.recorder.folder.file(name));
        Error::run(match self.close() {
            Ok(()) => format!(
                "{error}\n  the last good state is saved in {} and {}",
                saved.display(),
                checkpoint.display()
            ),
            Err(_) if checkpoint.exists() => {
                format!("{error}\n  `--resume` continues from {}", checkpoint.display())
            }
            Err(_) => error.to_string(),
        })
    }
}
