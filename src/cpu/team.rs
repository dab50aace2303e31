//! Threads that share out the lines of the grid.

use super::storage::Layout;
use crate::error::{Error, Result};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// With fewer cells than this for each thread, waking the threads costs more than they save.
const CELLS_PER_THREAD: usize = 2048;
/// Starting a band costs about as much as one more row.
const SHORTEST_BAND: usize = 4;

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
    /// Bands get shorter towards the end, so that the threads finish together even if one is
    /// held up. No result may depend on where they are cut.
    pub fn share<T: Send, const OUTPUTS: usize, R: Send>(
        &mut self,
        outputs: [&mut [T]; OUTPUTS],
        work: impl Fn(&mut Scratch, Range<usize>, [&mut [T]; OUTPUTS]) -> R + Sync,
    ) -> Vec<R> {
        let (lines, rows, threads) = (self.layout.lines(), self.layout.rows, self.scratch.len());
        let per_line = outputs.each_ref().map(|output| output.len() / lines);
        let remaining = Mutex::new((0, outputs));
        let next_band = || {
            let (start, outputs) = &mut *remaining.lock().unwrap_or_else(PoisonError::into_inner);
            let fair = ((lines - *start) / (2 * threads - 1)).max(SHORTEST_BAND);
            let band = *start..lines.min(*start + fair.min(rows - *start % rows));
            *start = band.end;
            let parts = std::array::from_fn(|i| {
                outputs[i].split_off_mut(..band.len() * per_line[i]).unwrap_or_default()
            });
            (!band.is_empty()).then_some((band, parts))
        };
        let results = Mutex::new(Vec::new());
        let toil = |scratch: &mut Scratch| {
            while let Some((band, parts)) = next_band() {
                let result = work(scratch, band, parts);
                results.lock().unwrap_or_else(PoisonError::into_inner).push(result);
            }
        };
        let (own, others) = self.scratch.split_at_mut(1);
        match &self.helpers {
            Some(helpers) => helpers.in_place_scope(|scope| {
                others.iter_mut().for_each(|scratch| scope.spawn(|_| toil(scratch)));
                toil(&mut own[0]);
            }),
            None => toil(&mut own[0]),
        }
        results.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
