//! What every rank does: set up its subdomain, and carry out rank 0's commands.

use super::balance;
use super::decomposed::Decomposed;
use super::placement::Placement;
use crate::case::initial::{Initial, RankRows};
use crate::case::{Case, SerialisedCase};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::output::checkpoint::Checkpoint;
use crate::panic;
use crate::peers::{decode, encode};
use crate::simulation::handle::change_frame;
use crate::simulation::limit::StepLimit;
use crate::simulation::options::{Choice, Options};
use crate::solver::boundary::Surroundings;
use crate::solver::frame::Frame;
use crate::solver::rescaled::rescaled;
use crate::solver::state::State;
use crate::solver::{Batch, Outcome, Precision, Solver};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Something that a file holds for every cell.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Array {
    Field(Field),
    Stored { compensation: bool },
}

#[derive(Serialize, Deserialize)]
pub(super) enum Command {
    Start {
        case: SerialisedCase,
        precision: Option<Precision>,
        resumed_at: Option<f64>,
    },
    Advance(Batch),
    ChangeFrame(Frame),
    Diagnose(f64),
    Points(Vec<usize>),
    StepLimit,
    Totals,
    FetchState,
    CheckState,
    Stream(Array),
    Paint,
    Views,
    /// With this exit status.
    End(u8),
}

impl Command {
    pub fn broadcast(&self, placement: &Placement) {
        placement.world.broadcast(encode(self));
    }
}

pub(super) struct Rank {
    pub placement: Placement,
    pub case: Case,
    pub solver: Box<dyn Solver>,
    surroundings: Surroundings,
    /// A copy of the subdomain's state, from when outputs want it until the next step.
    pub fetched: Option<State>,
}

/// Ends the other ranks' [`serve`], by force if a panic has left them waiting within a command.
pub(crate) fn shut_down(placement: &Placement, status: u8) {
    if placement.has_panicked() {
        placement.world.abort(status);
    } else {
        Command::End(status).broadcast(placement);
    }
}

/// Follows rank 0 to its end, and returns its exit status. That rank hears of every error here and
/// reports it, but for a panic outside the back end. That goes to `report`, and aborts all ranks.
pub(crate) fn serve(
    placement: &Placement,
    options: &Options,
    report: impl FnOnce(&Error) -> u8,
) -> u8 {
    panic::catch(|| follow_commands(placement, options)).unwrap_or_else(|error| {
        let status = report(&Error::run(format!("on rank {}: {error}", placement.world.rank())));
        placement.world.abort(status);
        status
    })
}

fn follow_commands(placement: &Placement, options: &Options) -> u8 {
    let (mut rank, mut outcome): (Option<Rank>, _) = (None, Outcome::default());
    loop {
        match (decode(&placement.world.broadcast(Vec::new())), &mut rank) {
            (Command::End(status), _) => return status,
            (Command::Start { case, precision, resumed_at }, _) => {
                let options = Options { precision, ..options.clone() };
                let started = Rank::start(placement, case.open(), &options, resumed_at, None);
                rank = started.ok().map(|all| all.0);
            }
            (_, None) => unreachable!("a start that fails here fails on rank 0 too"),
            (Command::Advance(batch), Some(rank)) => drop(rank.advance(batch, &mut outcome)),
            (Command::ChangeFrame(frame), Some(rank)) => drop(rank.change_frame(frame)),
            (Command::Diagnose(dt), Some(rank)) => drop(rank.solver.diagnose(dt)),
            (Command::Points(cells), Some(rank)) => drop(rank.solver.points(&cells)),
            (Command::StepLimit, Some(rank)) => drop(rank.step_limit()),
            (Command::Totals, Some(rank)) => drop(rank.solver.totals()),
            (Command::FetchState, Some(rank)) => drop(rank.fetch_state()),
            (Command::CheckState, Some(rank)) => _ = rank.is_admissible(),
            (Command::Stream(array), Some(rank)) => rank.send(array),
            (Command::Paint, Some(rank)) => drop(rank.paint()),
            (Command::Views, Some(rank)) => drop(rank.views()),
        }
    }
}

impl Rank {
    /// Sets up a subdomain. To resume at a time, rank 0 has the `checkpoint`.
    pub fn start(
        placement: &Placement,
        case: Result<Case>,
        options: &Options,
        resumed_at: Option<f64>,
        checkpoint: Option<&mut Checkpoint>,
    ) -> Result<(Rank, Choice, Initial)> {
        let (peers, world) = (placement.peers(), placement.world.clone());
        let case = peers.agree(case)?;
        let (problem, partition) = (case.problem(), balance::even(case.problem(), world.count())?);
        let (choice, warnings) = placement.choose(&case, options)?;
        let rows = &partition[world.rank()];
        let mut solver = rescaled(problem, |problem| {
            let (placement, choice) = (placement.clone(), choice.clone());
            let make = Box::new(move |subdomain: &_| {
                placement.require_memory(&choice, subdomain)?;
                choice.back_end(subdomain)
            });
            Ok(Box::new(Decomposed::new(world, problem, partition.clone(), make)?))
        })?;
        let excerpts = |rows: &Range<usize>| case.excerpts(rows);
        let is_root = placement.world.rank() == 0;
        case.cache_excerpts(scatter(placement, &partition, is_root.then_some(excerpts))?);
        let mut initial = case.initial_on(RankRows { rows, peers })?;
        initial.require_precision(&case, choice.precision)?;
        initial.warnings.extend(warnings);
        if resumed_at.is_some() {
            initial.state.values = Vec::new();
            let read = checkpoint.map(|saved| |rows: &Range<usize>| saved.state(rows.clone()));
            initial.state = scatter(placement, &partition, read)?;
        }
        solver.load(
            &initial.state,
            &initial.surroundings,
            resumed_at.unwrap_or(case.start_time()),
        )?;
        let (placement, surroundings) = (placement.clone(), initial.surroundings.clone());
        Ok((Rank { placement, case, solver, surroundings, fetched: None }, choice, initial))
    }

    pub fn change_frame(&mut self, frame: Frame) -> Result<()> {
        self.fetched = None;
        change_frame(&mut *self.solver, (self.case.problem(), &self.surroundings), frame)
    }

    pub fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        self.fetched = None;
        self.solver.advance(batch, outcome)
    }

    pub fn step_limit(&mut self) -> Result<StepLimit> {
        let own = StepLimit::of_state(self.case.problem(), &self.solver.state()?);
        Ok(self
            .placement
            .peers()
            .share(&own)
            .into_iter()
            .reduce(StepLimit::stricter)
            .unwrap_or(own))
    }
}

/// This rank's part of something that only rank 0 can `read`, which it does one subdomain at a time.
fn scatter<T: Serialize + DeserializeOwned>(
    placement: &Placement,
    partition: &[Range<usize>],
    mut read: Option<impl FnMut(&Range<usize>) -> Result<T>>,
) -> Result<T> {
    let (world, mut own) = (&placement.world, None);
    for (rank, rows) in partition.iter().enumerate().rev() {
        match placement.peers().agree(read.as_mut().map(|read| read(rows)).transpose())? {
            Some(part) if rank > 0 => world.send(rank, &encode(&part)),
            None if rank == world.rank() => own = Some(decode(&world.receive(0))),
            part => own = own.or(part),
        }
    }
    Ok(own.expect("every rank has a subdomain"))
}
