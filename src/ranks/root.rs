//! Rank 0's handle on all ranks. Each call is broadcast to the others, and then made by all.

use super::placement::Placement;
use super::rank::{Array, Command, Rank};
use crate::case::{Case, SerialisedCase};
use crate::error::Result;
use crate::field::Field;
use crate::output::checkpoint::Checkpoint;
use crate::output::picture::{self, Shown};
use crate::physics::state::conserved::Point;
use crate::simulation::handle::{Distributed, PendingPicture, SolverHandle};
use crate::simulation::limit::StepLimit;
use crate::simulation::options::Options;
use crate::simulation::stored::Stored;
use crate::simulation::{Progress, Simulation};
use crate::snapshot::{Moment, Sink, Source, of_neighbours};
use crate::solver::frame::Frame;
use crate::solver::totals::Totals;
use crate::solver::units::Units;
use crate::solver::{Batch, Outcome, Problem, Proposal, Sharing, Stepper};
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// It may be used only on the thread that has started MPI.
#[derive(Clone)]
pub(crate) struct Root(Arc<Mutex<Rank>>);

/// The state that the ranks keep on their hosts until their next step.
struct DistributedState(Root, Units);

impl Root {
    /// Sets up a case on all ranks, at its start or at a checkpoint.
    pub fn start(
        placement: &Placement,
        case: &Case,
        options: &Options,
        checkpoint: Option<&mut Checkpoint>,
    ) -> Result<Simulation> {
        let saved = checkpoint.as_ref().map(|checkpoint| checkpoint.header.progress);
        let resumed_at = saved.map(|progress| progress.time);
        let (rank, choice, initial) = placement.collectively(|| {
            Command::Start {
                case: SerialisedCase::of(case),
                precision: options.precision,
                resumed_at,
            }
            .broadcast(placement);
            Rank::start(placement, Ok(case.clone()), options, resumed_at, checkpoint)
        })?;
        let solver = SolverHandle::Distributed(Box::new(Root(Arc::new(rank.into()))));
        Simulation::loaded(case, choice, solver, initial, saved.unwrap_or(Progress::at_start(case)))
    }

    fn rank(&self) -> MutexGuard<'_, Rank> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Has the other ranks carry out a command, and does this rank's `part` of it.
    fn call<T>(&self, command: Command, part: impl FnOnce(&mut Rank) -> Result<T>) -> Result<T> {
        let mut rank = self.rank();
        let placement = rank.placement.clone();
        placement.collectively(|| {
            command.broadcast(&placement);
            part(&mut rank)
        })
    }

    fn stream(&self, array: Array, sink: Sink) -> io::Result<()> {
        self.call(Command::Stream(array), |rank| Ok(rank.receive(array, sink)))
            .map_err(io::Error::other)?
    }
}

impl Stepper for Root {
    fn proposal(&self) -> Proposal {
        self.rank().solver.proposal()
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        self.call(Command::Advance(batch), |rank| rank.advance(batch, outcome))
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        self.call(Command::Diagnose(dt), |rank| rank.solver.diagnose(dt))
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        self.call(Command::Points(cells.to_vec()), |rank| rank.solver.points(cells))
    }

    fn totals(&mut self) -> Result<Totals> {
        self.call(Command::Totals, |rank| rank.solver.totals())
    }

    fn bytes(&self) -> u64 {
        self.rank().solver.bytes()
    }

    fn sharing(&self) -> Sharing {
        self.rank().solver.sharing()
    }
}

impl Distributed for Root {
    fn stored(&mut self) -> Result<Arc<dyn Stored>> {
        let units = self.call(Command::FetchState, |rank| Ok(rank.fetch_state()?.units))?;
        Ok(Arc::new(DistributedState(self.clone(), units)))
    }

    fn paint(&mut self, moment: Moment) -> Result<Vec<PendingPicture>> {
        let case = self.rank().case.clone();
        if case.plan().content.has_views() {
            let pending = |(index, shown): (usize, Shown)| -> PendingPicture {
                let case = case.clone();
                Box::new(move |path| {
                    shown.draw(&case, &case.plan().content.images[index], moment).save(path)
                })
            };
            return Ok(self
                .call(Command::Views, Rank::views)?
                .into_iter()
                .enumerate()
                .map(pending)
                .collect());
        }
        let (pictures, liquid) = self.call(Command::Paint, Rank::paint)?;
        let liquid = Arc::new(liquid);
        let pending = |(index, halves)| -> PendingPicture {
            let (case, liquid) = (case.clone(), liquid.clone());
            Box::new(move |path| {
                let image = &case.plan().content.images[index];
                picture::assemble(&case, image, moment, halves, &liquid).save(path)
            })
        };
        Ok(pictures.into_iter().enumerate().map(pending).collect())
    }

    fn step_limit(&mut self) -> Result<StepLimit> {
        self.call(Command::StepLimit, Rank::step_limit)
    }

    fn change_frame(&mut self, frame: Frame) -> Result<()> {
        self.call(Command::ChangeFrame(frame), |rank| rank.change_frame(frame))
    }
}

impl Source for DistributedState {
    fn values(&self, case: &Case, field: Field) -> Result<Vec<f64>> {
        if let Some(values) = of_neighbours(self, case, field)? {
            return Ok(values);
        }
        let mut values = Vec::new();
        let streamed = self.stream_field(case, field, &mut |some| {
            values.extend_from_slice(some);
            Ok(())
        });
        streamed.map(|()| values).map_err(|cause| crate::Error::run(cause.to_string()))
    }

    fn stream_field(&self, _: &Case, field: Field, sink: Sink) -> io::Result<()> {
        self.0.stream(Array::Field(field), sink)
    }
}

impl Stored for DistributedState {
    fn units(&self) -> Units {
        self.1
    }

    fn is_admissible(&self, _: &Problem) -> Result<bool> {
        self.0.call(Command::CheckState, |rank| Ok(rank.is_admissible()))
    }

    fn stream(&self, compensation: bool, sink: Sink) -> io::Result<()> {
        self.0.stream(Array::Stored { compensation }, sink)
    }
}
