//! A state as a checkpoint takes it: in memory here, or spread over ranks.

use crate::snapshot::{Sink, Source};
use crate::solver::Problem;
use crate::solver::state::State;
use crate::solver::units::Units;
use std::io;

/// The most values that a sink is given at once.
const CHUNK: usize = 1 << 16;

pub(crate) trait Stored: Source {
    fn units(&self) -> Units;
    /// Fails if the ranks that hold it cannot be asked.
    fn is_admissible(&self, problem: &Problem) -> crate::error::Result<bool>;
    /// Gives the sink all values, or else their `compensation` if they have one.
    fn stream(&self, compensation: bool, sink: Sink) -> io::Result<()>;
}

impl Stored for State {
    fn units(&self) -> Units {
        self.units
    }

    fn is_admissible(&self, problem: &Problem) -> crate::error::Result<bool> {
        Ok(State::is_admissible(self, problem))
    }

    fn stream(&self, compensation: bool, sink: Sink) -> io::Result<()> {
        if !compensation {
            return self.values.chunks(CHUNK).try_for_each(sink);
        }
        let widened = |some: &[f32]| some.iter().copied().map(f64::from).collect::<Vec<_>>();
        self.compensation.chunks(CHUNK).try_for_each(|some| sink(&widened(some)))
    }
}
