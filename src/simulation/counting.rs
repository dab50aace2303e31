//! Takes in the steps of a batch.
//!
//! A back end that paints may run through several outputs in one batch. The simulation then stops at each of
//! them in turn, with what the back end has recorded there, while the state itself is already further on.

use super::notices::Notices;
use super::{Simulation, tension};
use crate::error::Result;

impl Simulation {
    /// Whether the back end's state is later than [`Simulation::time`]. It must not be saved then.
    pub(crate) fn is_behind(&self) -> bool {
        self.counted < self.outcome.taken.len()
    }

    /// The size of the step after this state, if nothing shortens it.
    pub(crate) fn next_step(&self) -> f64 {
        self.outcome.taken.get(self.counted).copied().unwrap_or_else(|| self.solver.proposal().size)
    }

    /// For a back end that paints: the steps to the next output, and from one to the next.
    pub(super) fn outputs_ahead(&self) -> Option<[u64; 2]> {
        let every = self.case.plan().every_steps.filter(|_| self.outputs_at_once > 0)?;
        Some([every - self.steps() % every, every])
    }

    /// Goes on to the batch's next output, or to its end.
    pub(super) fn count_steps(&mut self) -> Result<()> {
        let record = self.outcome.records.pop_front();
        let steps =
            self.counted..record.as_ref().map_or(self.outcome.taken.len(), |record| record.steps);
        if steps.is_empty() {
            return Ok(());
        }
        for &size in &self.outcome.taken[steps.clone()] {
            self.progress.time += size;
            self.progress.steps += 1;
            self.progress.safe_steps = self.progress.safe_steps.saturating_sub(1);
            self.effort.steps += 1;
            self.last_step = size;
        }
        self.counted = steps.end;
        if self.progress.frame.is_some() && !self.probed.is_empty() {
            self.outcome.probed = self.read_probes()?;
        }
        let (outcome, probes) = (&mut self.outcome, self.probed.len());
        let [pressure, tension];
        (pressure, tension, self.totals, self.layers) = match record {
            Some(at) => (at.highest_pressure, at.highest_tension, Some(at.totals), Some(at.layers)),
            None => {
                (outcome.highest_pressure, outcome.highest_tension, outcome.totals.take(), None)
            }
        };
        let probed = &outcome.probed[steps.start * probes..steps.end * probes];
        self.peaks.include(self.case.problem(), pressure, probed);
        self.probed.copy_from_slice(&probed[probed.len() - probes..]);
        if self.watched_pressure.take_if(|watched| -tension <= *watched).is_some() {
            let stretched = Some(tension::warning(self.case.problem(), self.time()));
            self.notice(Notices { unresolved: None, stretched });
        }
        Ok(())
    }
}
