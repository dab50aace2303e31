//! Where a simulation's state is: in a back end of this process, or spread over ranks.

use super::limit::StepLimit;
use super::stored::Stored;
use crate::error::Result;
use crate::snapshot::Moment;
use crate::solver::boundary::Surroundings;
use crate::solver::frame::Frame;
use crate::solver::{Problem, Solver, Stepper};
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;

/// Finishes a picture and saves it under a path.
pub(crate) type PendingPicture = Box<dyn FnOnce(&Path) -> Result<()> + Send>;

/// The ranks of a run. None has a whole field, so they make its outputs together.
pub(crate) trait Distributed: Stepper {
    /// The current state. It can be read until the next step.
    fn stored(&mut self) -> Result<Arc<dyn Stored>>;
    /// Each of the case's images of the current state, which is that at a `moment`.
    fn paint(&mut self, moment: Moment) -> Result<Vec<PendingPicture>>;
    fn step_limit(&mut self) -> Result<StepLimit>;
    fn change_frame(&mut self, frame: Frame) -> Result<()>;
}

/// Puts a back end's state into a frame, at that frame's time.
pub(crate) fn change_frame(
    solver: &mut dyn Solver,
    (problem, surroundings): (&Problem, &Surroundings),
    frame: Frame,
) -> Result<()> {
    let state = solver.state()?.into_frame(problem, frame.velocity);
    solver.load(&state, surroundings, frame.time)
}

/// The time loop sees either as a [`Stepper`].
pub(crate) enum SolverHandle {
    Local(Box<dyn Solver>),
    Distributed(Box<dyn Distributed>),
}

impl SolverHandle {
    /// The current state, for writers.
    pub fn stored(&mut self) -> Result<Arc<dyn Stored>> {
        match self {
            SolverHandle::Local(solver) => Ok(Arc::new(solver.state()?)),
            SolverHandle::Distributed(ranks) => ranks.stored(),
        }
    }

    pub fn change_frame(
        &mut self,
        problem: &Problem,
        sides: &Surroundings,
        frame: Frame,
    ) -> Result<()> {
        match self {
            SolverHandle::Local(solver) => change_frame(&mut **solver, (problem, sides), frame),
            SolverHandle::Distributed(ranks) => ranks.change_frame(frame),
        }
    }

    /// The cell that limits the step most.
    pub fn step_limit(&mut self, problem: &Problem) -> Result<StepLimit> {
        match self {
            SolverHandle::Local(solver) => Ok(StepLimit::of_state(problem, &solver.state()?)),
            SolverHandle::Distributed(ranks) => ranks.step_limit(),
        }
    }
}

impl Deref for SolverHandle {
    type Target = dyn Stepper;

    fn deref(&self) -> &Self::Target {
        match self {
            SolverHandle::Local(solver) => &**solver,
            SolverHandle::Distributed(ranks) => &**ranks,
        }
    }
}

impl DerefMut for SolverHandle {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            SolverHandle::Local(solver) => &mut **solver,
            SolverHandle::Distributed(ranks) => &mut **ranks,
        }
    }
}

/// For tests of one back end.
#[cfg(test)]
impl SolverHandle {
    pub fn local(&mut self) -> &mut dyn Solver {
        let SolverHandle::Local(solver) = self else { panic!("this simulation has ranks") };
        &mut **solver
    }

    pub fn into_local(self) -> Box<dyn Solver> {
        let SolverHandle::Local(solver) = self else { panic!("this simulation has ranks") };
        solver
    }

    pub fn state(&mut self) -> Result<crate::solver::state::State> {
        self.local().state()
    }

    pub fn schlieren(&mut self) -> Result<crate::solver::PendingField> {
        self.local().schlieren()
    }
}
