//! Threads that share out the tile rows of the grid.

use super::storage::Layout;
use crate::error::{Error, Result};
use rayon::ThreadPool;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// With fewer cells than this for each thread, waking the threads costs more than they save.
const CELLS_PER_THREAD: usize = 2048;
/// The threads' shares lie on the stack.
pub(crate) const MOST_THREADS: usize = 256;
/// The tile rows that a thread takes at once.
const CHUNK: usize = 4;

pub(super) struct Chunk {
    pub tile_rows: Range<usize>,
    /// Whether this thread's last chunk was just below this one.
    pub continues: bool,
}

/// Tile rows that no thread has taken yet, with their parts of the outputs.
struct Share<'a, T, const OUTPUTS: usize> {
    tile_rows: Range<usize>,
    outputs: [&'a mut [T]; OUTPUTS],
}

impl<T, const OUTPUTS: usize> Share<'_, T, OUTPUTS> {
    /// Splits off the first `count` tile rows.
    fn take(&mut self, count: usize) -> Self {
        let all = self.tile_rows.len().max(1);
        let outputs = self.outputs.each_mut().map(|output| {
            let length = output.len() / all * count;
            output.split_off_mut(..length).unwrap_or_default()
        });
        self.tile_rows.start += count;
        Share { tile_rows: self.tile_rows.start - count..self.tile_rows.start, outputs }
    }
}

pub(super) struct Workers<Scratch> {
    layout: Layout,
    /// With one scratch area there is none, and the caller works.
    pool: Option<Arc<ThreadPool>>,
    scratch: Vec<Scratch>,
}

impl<Scratch: Send> Workers<Scratch> {
    pub fn new(layout: Layout, threads: usize, scratch: impl Fn() -> Scratch) -> Result<Self> {
        let most =
            (layout.columns * layout.row_lines * layout.rows / CELLS_PER_THREAD).min(MOST_THREADS);
        let threads = threads.min(most).max(1);
        let pool = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().map(Arc::new))
            .transpose()
            .map_err(|cause| Error::run(format!("cannot start {threads} threads: {cause}")))?;
        Ok(Workers { layout, pool, scratch: (0..threads).map(|_| scratch()).collect() })
    }

    /// Several calls of [`Workers::share`] within this wake the threads only once.
    pub fn install<R: Send, F: FnOnce() -> R + Send>(
        &self,
    ) -> impl FnOnce(F) -> R + use<R, F, Scratch> {
        let pool = self.pool.clone();
        move |work| match pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Calls `work` on chunks of tile rows within one tile, each with its part of the `outputs`.
    ///
    /// A thread's chunks follow each other, so that it can go on from the last. When it has none
    /// left it takes half of another's. No result may depend on where the chunks are cut.
    pub fn share<T: Send, const OUTPUTS: usize>(
        &mut self,
        outputs: [&mut [T]; OUTPUTS],
        work: impl Fn(&mut Scratch, Chunk, [&mut [T]; OUTPUTS]) + Sync,
    ) {
        let (tile_rows, rows, threads) =
            (self.layout.tile_rows(), self.layout.rows, self.scratch.len());
        let mut rest = Share { tile_rows: 0..tile_rows, outputs };
        let mut shares: [_; MOST_THREADS] = std::array::from_fn(|_| None);
        for (thread, share) in shares[..threads].iter_mut().enumerate() {
            *share = Some(rest.take(rest.tile_rows.len() / (threads - thread)));
        }
        let shares = Mutex::new(&mut shares[..threads]);
        let next_chunk = |thread: usize| {
            let shares = &mut *shares.lock().unwrap_or_else(PoisonError::into_inner);
            if shares[thread].as_ref()?.tile_rows.is_empty() {
                let largest =
                    shares.iter_mut().flatten().max_by_key(|share| share.tile_rows.len())?;
                let kept = largest.take(largest.tile_rows.len() / 2);
                shares[thread] = Some(std::mem::replace(largest, kept));
            }
            let share = shares[thread].as_mut()?;
            let count = share.tile_rows.len().min(CHUNK).min(rows - share.tile_rows.start % rows);
            (count > 0).then(|| share.take(count))
        };
        let work_through = |thread: usize, scratch: &mut Scratch| {
            let mut end = None;
            while let Some(Share { tile_rows, outputs }) = next_chunk(thread) {
                let continues = end.replace(tile_rows.end) == Some(tile_rows.start)
                    && tile_rows.start % rows != 0;
                work(scratch, Chunk { tile_rows, continues }, outputs);
            }
        };
        self.install()(|| fork(0, &mut self.scratch, &work_through));
    }
}

/// Gives each scratch area a thread. Unlike a scope, `join` allocates nothing.
fn fork<S: Send>(first: usize, scratch: &mut [S], work_through: &(dyn Fn(usize, &mut S) + Sync)) {
    if let [alone] = scratch {
        return work_through(first, alone);
    }
    let (lower, upper) = scratch.split_at_mut(scratch.len() / 2);
    let middle = first + lower.len();
    rayon::join(|| fork(first, lower, work_through), || fork(middle, upper, work_through));
}
