//! What the time loop needs of whatever holds the state: one back end, or the ranks of a run.

use super::totals::Totals;
use super::{Batch, Outcome, Proposal, Sharing};
use crate::error::Result;
use crate::physics::state::conserved::Point;

/// Takes steps and answers small questions. No call here moves a whole field, so it can be
/// implemented where no process holds the whole grid.
///
/// The steps depend on the state alone, not on how they are batched, so a resumed run repeats
/// an unbroken one bit for bit.
pub(crate) trait Stepper: Send {
    fn proposal(&self) -> Proposal;
    /// Overwrites the `outcome`, whose lists keep their memory from one call to the next.
    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()>;
    /// Repeats a step that failed, and returns the first cell that it makes inadmissible.
    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)>;
    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>>;
    fn totals(&mut self) -> Result<Totals>;
    /// The size of the solver's buffers.
    fn bytes(&self) -> u64;
    fn sharing(&self) -> Sharing {
        Sharing { ranks: 1, imbalance: 1.0, balancings: 0 }
    }
}
