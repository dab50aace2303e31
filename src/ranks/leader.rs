//! The first rank's handle on all ranks. Each call is announced to the others, and then made by all.

use super::member::{Layer, Member, Order};
use super::outputs::Pictures;
use super::seat::Seat;
use crate::case::{Case, SerialisedCase};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::output::checkpoint::{Checkpoint, Stored};
use crate::physics::state::conserved::Point;
use crate::simulation::options::Options;
use crate::simulation::{Progress, Simulation};
use crate::snapshot::{Sink, Source};
use crate::solver::drive::Surroundings;
use crate::solver::state::State;
use crate::solver::totals::Totals;
use crate::solver::units::Units;
use crate::solver::{Batch, Outcome, PendingField, Problem, Proposal, Sharing, Solver};
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// It may be used only on the thread that has joined the world.
#[derive(Clone)]
pub(crate) struct Leader(Arc<Mutex<Member>>);

/// The state that the ranks hold until their next step.
struct Held(Leader, Units);

fn never_whole<T>() -> Result<T> {
    Err(Error::run("no rank holds the whole grid"))
}

impl Leader {
    /// Sets up a case on all ranks, at its start or at a checkpoint.
    pub fn start(
        seat: &Seat,
        case: &Case,
        options: &Options,
        checkpoint: Option<&mut Checkpoint>,
    ) -> Result<(Simulation, Leader)> {
        let saved = checkpoint.as_ref().map(|checkpoint| checkpoint.header.progress);
        let resumed_at = saved.map(|progress| progress.time);
        Order::Start { case: SerialisedCase::of(case), precision: options.precision, resumed_at }
            .give(seat);
        let (member, choice, initial) =
            Member::start(seat, Ok(case.clone()), options, resumed_at, checkpoint)?;
        let (leader, progress) =
            (Leader(Arc::new(member.into())), saved.unwrap_or(Progress::at_start(case)));
        Ok((Simulation::loaded(case, choice, Box::new(leader.clone()), initial, progress)?, leader))
    }

    fn member(&self) -> MutexGuard<'_, Member> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn order(&self, order: Order) -> MutexGuard<'_, Member> {
        let member = self.member();
        order.give(&member.seat);
        member
    }

    /// The current state, for the writers.
    pub fn hold(&self) -> Result<Arc<dyn Stored>> {
        let units = self.order(Order::Hold).hold()?.units;
        Ok(Arc::new(Held(self.clone(), units)))
    }

    pub fn paint(&self) -> Result<Pictures> {
        self.order(Order::Paint).paint()
    }

    fn pour(&self, layer: Layer, sink: Sink) -> io::Result<()> {
        self.order(Order::Pour(layer)).pour(layer, sink)
    }
}

impl Solver for Leader {
    fn load(&mut self, _: &State, _: &Surroundings, _: f64) -> Result<()> {
        never_whole()
    }

    fn proposal(&self) -> Proposal {
        self.member().solver.proposal()
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        self.order(Order::Advance(batch)).advance(batch, outcome)
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        self.order(Order::Diagnose(dt)).solver.diagnose(dt)
    }

    fn state(&mut self) -> Result<State> {
        never_whole()
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        self.order(Order::Points(cells.to_vec())).solver.points(cells)
    }

    fn fastest_cell(&mut self, _: &Problem) -> Result<(usize, f64)> {
        self.order(Order::FastestCell).fastest_cell()
    }

    fn totals(&mut self) -> Result<Totals> {
        self.order(Order::Totals).solver.totals()
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        never_whole()
    }

    fn bytes(&self) -> u64 {
        self.member().solver.bytes()
    }

    fn sharing(&self) -> Sharing {
        self.member().solver.sharing()
    }
}

impl Source for Held {
    fn values(&self, _: &Case, _: Field) -> Result<Vec<f64>> {
        never_whole()
    }

    fn pour(&self, _: &Case, field: Field, sink: Sink) -> io::Result<()> {
        self.0.pour(Layer::Field(field), sink)
    }
}

impl Stored for Held {
    fn units(&self) -> Units {
        self.1
    }

    fn is_sound(&self, _: &Problem) -> bool {
        self.0.order(Order::Inspect).is_sound()
    }

    fn pour_stored(&self, carry: bool, sink: Sink) -> io::Result<()> {
        self.0.pour(Layer::Stored { carry }, sink)
    }
}
