//! Keeps a run's page up to date. It has a thread of its own, so that a long step is no silence.

use super::folder::{self, Folder};
use super::pace::Pace;
use crate::error::Result;
use crate::output::file::numbered;
use crate::output::page::{Film, Page};
use crate::output::summary;
use crate::simulation::Simulation;
use serde_json::Value;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

const PERIOD: Duration = Duration::from_millis(500);

#[derive(Default)]
struct News {
    steps: u64,
    retried_steps: u64,
    time: f64,
    done: f64,
    seconds_left: Option<f64>,
    /// The time of each output, written or still queued.
    outputs: Vec<f64>,
}

pub(super) struct Reporter {
    news: Arc<Mutex<News>>,
    /// The thread, and what takes it the run's summary.
    desk: Option<(JoinHandle<()>, mpsc::Sender<Value>)>,
}

struct Desk {
    page: Page,
    folder: PathBuf,
    /// The folders of the pictures.
    films: Vec<PathBuf>,
    news: Arc<Mutex<News>>,
    run: Value,
}

fn lock(news: &Mutex<News>) -> MutexGuard<'_, News> {
    news.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Reporter {
    /// Writes the page, with the `outputs` that the folder holds.
    pub fn start(folder: &Folder, simulation: &Simulation, outputs: &[f64]) -> Result<Reporter> {
        let (case, folder) = (&simulation.case, folder.path.clone());
        let films: Vec<Film> = folder::films(case).collect();
        let mut page = Page::create(&folder, case, &films)?;
        outputs.iter().try_for_each(|&time| page.add_frame(time))?;
        let mut reporter = Reporter { news: Arc::default(), desk: None };
        reporter.note(simulation, &Pace::new(simulation, u64::MAX), outputs);
        let mut desk = Desk {
            page,
            films: films
                .iter()
                .map(|film| folder.join(&film.path[0]).join(&film.path[1]))
                .collect(),
            folder,
            news: reporter.news.clone(),
            run: summary::describe(simulation, "running", None, 0.0),
        };
        desk.report(false)?;
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().spawn(move || desk.work(receiver));
        let thread = thread.map_err(|cause| crate::Error::run(cause.to_string()))?;
        reporter.desk = Some((thread, sender));
        Ok(reporter)
    }

    pub fn note(&self, simulation: &Simulation, pace: &Pace, outputs: &[f64]) {
        let news = &mut *lock(&self.news);
        (news.steps, news.retried_steps) = (simulation.steps(), simulation.retried_steps());
        (news.time, news.done) = (simulation.time(), pace.done(simulation));
        news.seconds_left = pace.seconds_left(simulation);
        let known = news.outputs.len();
        news.outputs.extend(&outputs[known..]);
    }

    pub fn end(self, summary: Value) {
        if let Some((_, sender)) = &self.desk {
            let _ = sender.send(summary);
        }
    }
}

impl Drop for Reporter {
    /// Nothing may be written once the folder's lock is gone.
    fn drop(&mut self) {
        if let Some((thread, sender)) = self.desk.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

impl Desk {
    /// A page that cannot be written goes silent, and the run goes on.
    fn work(mut self, summaries: mpsc::Receiver<Value>) {
        loop {
            match summaries.recv_timeout(PERIOD) {
                Err(RecvTimeoutError::Timeout) => drop(self.report(false)),
                Err(RecvTimeoutError::Disconnected) => {
                    break self.run["status"] = "interrupted".into();
                }
                Ok(summary) => break self.run = summary,
            }
        }
        let _ = self.report(true);
    }

    fn report(&mut self, has_ended: bool) -> Result<()> {
        let news = lock(&self.news);
        (self.run["steps"], self.run["retried_steps"]) =
            (news.steps.into(), news.retried_steps.into());
        (self.run["time"], self.run["done"]) = (news.time.into(), news.done.into());
        self.run["seconds_left"] = news.seconds_left.into();
        let unshown = news.outputs[self.page.frames()..].to_vec();
        drop(news);
        for time in unshown {
            let is_drawn = |film: &PathBuf| numbered(film, self.page.frames(), "png").exists();
            if !has_ended && !self.films.iter().all(is_drawn) {
                break;
            }
            self.page.add_frame(time)?;
        }
        self.page.follow_history(&self.folder.join(folder::HISTORY))?;
        self.page.publish(&self.run)
    }
}
