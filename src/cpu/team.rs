//! Threads that share out the lines of the grid.

use super::storage::Layout;
use crate::error::{Error, Result};
use rayon::ThreadPool;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// With fewer cells than this for each thread, waking the threads costs more than they save.
const CELLS_PER_THREAD: usize = 2048;
/// The threads' lots lie on the stack.
pub(crate) const MOST_THREADS: usize = 256;
/// The lines that a thread takes at once.
const BAND: usize = 4;

pub(super) struct Band {
    pub lines: Range<usize>,
    /// Whether this thread's last band was just below this one.
    pub continues: bool,
}

/// Lines that no thread has taken yet, with their parts of the outputs.
struct Lot<'a, T, const OUTPUTS: usize> {
    lines: Range<usize>,
    outputs: [&'a mut [T]; OUTPUTS],
}

impl<T, const OUTPUTS: usize> Lot<'_, T, OUTPUTS> {
    /// Splits off the first `count` lines.
    fn take(&mut self, count: usize) -> Self {
        let all = self.lines.len().max(1);
        let outputs = self.outputs.each_mut().map(|output| {
            let length = output.len() / all * count;
            output.split_off_mut(..length).unwrap_or_default()
        });
        self.lines.start += count;
        Lot { lines: self.lines.start - count..self.lines.start, outputs }
    }
}

pub(super) struct Team<Scratch> {
    layout: Layout,
    /// With one scratch area there is none, and the caller works.
    pool: Option<Arc<ThreadPool>>,
    scratch: Vec<Scratch>,
}

impl<Scratch: Send> Team<Scratch> {
    pub fn new(layout: Layout, threads: usize, scratch: impl Fn() -> Scratch) -> Result<Self> {
        let most = (layout.columns * layout.rows / CELLS_PER_THREAD).min(MOST_THREADS);
        let threads = threads.min(most).max(1);
        let pool = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().map(Arc::new))
            .transpose()
            .map_err(|cause| Error::run(format!("cannot start {threads} threads: {cause}")))?;
        Ok(Team { layout, pool, scratch: (0..threads).map(|_| scratch()).collect() })
    }

    /// Several calls of [`Team::share`] within this wake the threads only once.
    pub fn shift<R: Send, F: FnOnce() -> R + Send>(
        &self,
    ) -> impl FnOnce(F) -> R + use<R, F, Scratch> {
        let pool = self.pool.clone();
        move |work| match pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Calls `work` on bands of lines within one strip, each with its part of the `outputs`.
    ///
    /// A thread's bands follow each other, so that it can carry on from the last. When it has none
    /// left it takes half of another's. No result may depend on where the bands are cut.
    pub fn share<T: Send, const OUTPUTS: usize>(
        &mut self,
        outputs: [&mut [T]; OUTPUTS],
        work: impl Fn(&mut Scratch, Band, [&mut [T]; OUTPUTS]) + Sync,
    ) {
        let (lines, rows, threads) = (self.layout.lines(), self.layout.rows, self.scratch.len());
        let mut rest = Lot { lines: 0..lines, outputs };
        let mut lots: [_; MOST_THREADS] = std::array::from_fn(|_| None);
        for (thread, lot) in lots[..threads].iter_mut().enumerate() {
            *lot = Some(rest.take(rest.lines.len() / (threads - thread)));
        }
        let lots = Mutex::new(&mut lots[..threads]);
        let next_band = |thread: usize| {
            let lots = &mut *lots.lock().unwrap_or_else(PoisonError::into_inner);
            if lots[thread].as_ref()?.lines.is_empty() {
                let largest = lots.iter_mut().flatten().max_by_key(|lot| lot.lines.len())?;
                let kept = largest.take(largest.lines.len() / 2);
                lots[thread] = Some(std::mem::replace(largest, kept));
            }
            let lot = lots[thread].as_mut()?;
            let count = lot.lines.len().min(BAND).min(rows - lot.lines.start % rows);
            (count > 0).then(|| lot.take(count))
        };
        let toil = |thread: usize, scratch: &mut Scratch| {
            let mut end = None;
            while let Some(Lot { lines, outputs }) = next_band(thread) {
                let continues =
                    end.replace(lines.end) == Some(lines.start) && lines.start % rows != 0;
                work(scratch, Band { lines, continues }, outputs);
            }
        };
        self.shift()(|| fork(0, &mut self.scratch, &toil));
    }
}

/// Gives each scratch area a thread. Unlike a scope, `join` allocates nothing.
fn fork<S: Send>(first: usize, scratch: &mut [S], toil: &(dyn Fn(usize, &mut S) + Sync)) {
    if let [alone] = scratch {
        return toil(first, alone);
    }
    let (lower, upper) = scratch.split_at_mut(scratch.len() / 2);
    let middle = first + lower.len();
    rayon::join(|| fork(first, lower, toil), || fork(middle, upper, toil));
}
