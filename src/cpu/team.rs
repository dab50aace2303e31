//! Threads that share out the lines of the grid.

use super::storage::Layout;
use crate::error::{Error, Result};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// With fewer cells than this for each thread, waking the threads costs more than they save.
const CELLS_PER_THREAD: usize = 2048;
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
    /// The calling thread works too, so these are one fewer than the scratch areas.
    helpers: Option<rayon::ThreadPool>,
    scratch: Vec<Scratch>,
}

impl<Scratch: Send> Team<Scratch> {
    pub fn new(layout: Layout, threads: usize, scratch: impl Fn() -> Scratch) -> Result<Self> {
        let threads = threads.min(layout.columns * layout.rows / CELLS_PER_THREAD).max(1);
        let helpers = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads - 1).build())
            .transpose()
            .map_err(|cause| Error::run(format!("cannot start {threads} threads: {cause}")))?;
        Ok(Team { layout, helpers, scratch: (0..threads).map(|_| scratch()).collect() })
    }

    /// Calls `work` on bands of lines within one strip, each with its part of the `outputs`.
    ///
    /// A thread's bands follow each other, so that it can carry on from the last. When it has none
    /// left it takes half of another's. No result may depend on where the bands are cut.
    pub fn share<T: Send, const OUTPUTS: usize, R: Send>(
        &mut self,
        outputs: [&mut [T]; OUTPUTS],
        work: impl Fn(&mut Scratch, Band, [&mut [T]; OUTPUTS]) -> R + Sync,
    ) -> Vec<R> {
        let (lines, rows, threads) = (self.layout.lines(), self.layout.rows, self.scratch.len());
        let mut rest = Lot { lines: 0..lines, outputs };
        let lots: Vec<_> =
            (0..threads).map(|thread| rest.take(rest.lines.len() / (threads - thread))).collect();
        let lots = Mutex::new(lots);
        let next_band = |thread: usize| {
            let lots = &mut *lots.lock().unwrap_or_else(PoisonError::into_inner);
            if lots[thread].lines.is_empty() {
                let largest = lots.iter_mut().max_by_key(|lot| lot.lines.len())?;
                let kept = largest.take(largest.lines.len() / 2);
                lots[thread] = std::mem::replace(largest, kept);
            }
            let lot = &mut lots[thread];
            let count = lot.lines.len().min(BAND).min(rows - lot.lines.start % rows);
            (count > 0).then(|| lot.take(count))
        };
        let results = Mutex::new(Vec::new());
        let toil = |thread: usize, scratch: &mut Scratch| {
            let (mut own, mut end) = (Vec::new(), None);
            while let Some(Lot { lines, outputs }) = next_band(thread) {
                let continues =
                    end.replace(lines.end) == Some(lines.start) && lines.start % rows != 0;
                own.push(work(scratch, Band { lines, continues }, outputs));
            }
            results.lock().unwrap_or_else(PoisonError::into_inner).append(&mut own);
        };
        let (own, others) = self.scratch.split_at_mut(1);
        match &self.helpers {
            Some(helpers) => helpers.in_place_scope(|scope| {
                for (thread, scratch) in (1..).zip(others) {
                    scope.spawn(move |_| toil(thread, scratch));
                }
                toil(0, &mut own[0]);
            }),
            None => toil(0, &mut own[0]),
        }
        results.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
