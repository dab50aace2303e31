//! Keeps a run's page up to date. It has a thread of its own, so that it reports within a long step too.

use super::estimate::{Estimate, WallClock};
use super::folder::{self, Folder};
use super::static_page::rendered_series;
use crate::error::{Error, Result};
use crate::output::file::numbered;
use crate::output::page::Page;
use crate::output::series::FirstOutputs;
use crate::output::summary;
use crate::panic;
use crate::simulation::Simulation;
use serde_json::Value;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

const PERIOD: Duration = Duration::from_millis(500);

#[derive(Default)]
struct Status {
    steps: u64,
    retried_steps: u64,
    time: f64,
    done: f64,
    seconds_left: Option<f64>,
    /// The time of each output, written or still queued.
    outputs: Vec<f64>,
    warnings: Vec<String>,
}

pub(super) struct Reporter {
    status: Arc<Mutex<Status>>,
    /// The thread, and the channel for the run's summary.
    thread: Option<(JoinHandle<Result<()>>, mpsc::Sender<Value>)>,
}

struct PageWriter {
    page: Page,
    folder: PathBuf,
    /// The folders of the pictures.
    pictures: Vec<PathBuf>,
    status: Arc<Mutex<Status>>,
    run: Value,
    clock: WallClock,
}

fn lock(status: &Mutex<Status>) -> MutexGuard<'_, Status> {
    status.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Reporter {
    /// Writes the page, with the `outputs` that the folder holds. `clock` is the run's.
    pub fn start(
        folder: &Folder,
        simulation: &Simulation,
        (outputs, firsts): (&[f64], &FirstOutputs),
        clock: WallClock,
    ) -> Result<Reporter> {
        let (case, folder) = (&simulation.case, folder.path.clone());
        let mut series: Vec<_> = folder::image_series(case, firsts).collect();
        let pictures = series.iter().map(|one| one.folder(&folder)).collect();
        if !outputs.is_empty() {
            series.extend(rendered_series(&folder));
        }
        let page = Page::create(&folder, case, series, outputs)?;
        let mut reporter = Reporter { status: Arc::default(), thread: None };
        reporter.update(simulation, &Estimate::new(simulation, u64::MAX), outputs);
        let mut writer = PageWriter {
            page,
            pictures,
            clock,
            folder,
            status: reporter.status.clone(),
            run: summary::describe(simulation, "running", None, clock.read()),
        };
        writer.report(false)?;
        let (sender, receiver) = mpsc::channel();
        let thread =
            std::thread::Builder::new().spawn(move || panic::catch(|| writer.work(receiver))?);
        let thread = thread.map_err(|cause| Error::run(cause.to_string()))?;
        reporter.thread = Some((thread, sender));
        Ok(reporter)
    }

    pub fn update(&self, simulation: &Simulation, estimate: &Estimate, outputs: &[f64]) {
        let status = &mut *lock(&self.status);
        (status.steps, status.retried_steps) = (simulation.steps(), simulation.retried_steps());
        (status.time, status.done) = (simulation.time(), estimate.done(simulation));
        status.seconds_left = estimate.seconds_left(simulation);
        let known = status.warnings.len();
        status.warnings.extend_from_slice(&simulation.warnings()[known..]);
        let known = status.outputs.len();
        status.outputs.extend(&outputs[known..]);
    }

    /// Waits until the page is complete.
    pub fn end(mut self, summary: Value) -> Result<()> {
        let Some((thread, sender)) = self.thread.take() else { return Ok(()) };
        // If the thread has ended, its result says why.
        let _ = sender.send(summary);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Reporter {
    /// Nothing may be written once the folder's lock is gone.
    fn drop(&mut self) {
        if let Some((thread, sender)) = self.thread.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

impl PageWriter {
    /// A report that cannot be written is made up for by the next, so only the last one counts.
    fn work(mut self, summaries: mpsc::Receiver<Value>) -> Result<()> {
        loop {
            match summaries.recv_timeout(PERIOD) {
                Err(RecvTimeoutError::Timeout) => drop(self.report(false)),
                Err(RecvTimeoutError::Disconnected) => {
                    break self.run["status"] = "interrupted".into();
                }
                Ok(summary) => break self.run = summary,
            }
        }
        self.report(true)
    }

    fn report(&mut self, has_ended: bool) -> Result<()> {
        if self.run["status"] == "running" {
            summary::set_wall_seconds(&mut self.run, self.clock.read());
        }
        let status = lock(&self.status);
        (self.run["steps"], self.run["retried_steps"]) =
            (status.steps.into(), status.retried_steps.into());
        (self.run["time"], self.run["done"]) = (status.time.into(), status.done.into());
        self.run["seconds_left"] = status.seconds_left.into();
        self.run["warnings"] = status.warnings.clone().into();
        let unshown = status.outputs[self.page.frames()..].to_vec();
        drop(status);
        for time in unshown {
            let is_drawn = |folder: &PathBuf| numbered(folder, self.page.frames(), "png").exists();
            if !has_ended && !self.pictures.iter().all(is_drawn) {
                break;
            }
            self.page.add_frame(time)?;
        }
        self.page.follow_history(&self.folder.join(folder::HISTORY))?;
        self.page.publish(&self.run)
    }
}
