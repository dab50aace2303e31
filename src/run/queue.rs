//! A bounded queue of writing jobs, done beside the stepping.

use crate::error::{Error, Result};
use crate::panic;
use std::num::NonZeroUsize;
use std::sync::mpsc::{Receiver, Sender, channel};

pub(super) struct Queue {
    workers: rayon::ThreadPool,
    results: (Sender<Result<()>>, Receiver<Result<()>>),
    unfinished: usize,
    /// The most jobs that may be unfinished, which bounds the memory that they hold.
    capacity: NonZeroUsize,
}

impl Queue {
    pub fn new(capacity: NonZeroUsize) -> Result<Queue> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let workers =
            rayon::ThreadPoolBuilder::new().num_threads(cores.min(capacity.get())).build();
        let workers = workers
            .map_err(|cause| Error::run(format!("cannot start the writing threads: {cause}")))?;
        Ok(Queue { workers, results: channel(), unfinished: 0, capacity })
    }

    /// Waits until another job fits. Fails if an earlier job did.
    pub fn make_room(&mut self) -> Result<()> {
        self.wait_until(self.capacity.get() - 1)
    }

    /// Starts a job, without waiting.
    pub fn push(&mut self, job: impl FnOnce() -> Result<()> + Send + 'static) {
        let done = self.results.0.clone();
        self.workers.spawn_fifo(move || drop(done.send(panic::catch(job).flatten())));
        self.unfinished += 1;
    }

    /// Waits for all jobs.
    pub fn drain(&mut self) -> Result<()> {
        self.wait_until(0)
    }

    /// Waits until at `most` so many jobs are unfinished.
    fn wait_until(&mut self, most: usize) -> Result<()> {
        let mut outcome = Ok(());
        loop {
            let results = &self.results.1;
            let result =
                if self.unfinished > most { results.recv().ok() } else { results.try_recv().ok() };
            let Some(result) = result else { return outcome };
            self.unfinished -= 1;
            outcome = outcome.and(result);
        }
    }
}
