//! What every rank does: set up its band, and carry out the first rank's orders.

use super::balance;
use super::banded::Banded;
use super::seat::Seat;
use crate::case::initial::{Initial, RankRows};
use crate::case::{Case, SerialisedCase};
use crate::error::Result;
use crate::field::Field;
use crate::output::checkpoint::Checkpoint;
use crate::peers::{decode, encode};
use crate::simulation::options::{Choice, Options};
use crate::solver::rescaled::rescaled;
use crate::solver::state::State;
use crate::solver::{Batch, Outcome, Precision, Solver};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Something that a file holds for every cell.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Layer {
    Field(Field),
    Stored { carry: bool },
}

#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    Start {
        case: SerialisedCase,
        precision: Option<Precision>,
        resumed_at: Option<f64>,
    },
    Advance(Batch),
    Diagnose(f64),
    Points(Vec<usize>),
    FastestCell,
    Totals,
    Hold,
    Inspect,
    Pour(Layer),
    Paint,
    /// With this exit status.
    End(u8),
}

impl Order {
    pub fn give(&self, seat: &Seat) {
        seat.world.broadcast(encode(self));
    }
}

pub(super) struct Member {
    pub seat: Seat,
    pub case: Case,
    pub solver: Box<dyn Solver>,
    /// The own rows, from when outputs want them until the next step.
    pub held: Option<State>,
}

/// Ends the other ranks' [`serve`].
pub(crate) fn dismiss(seat: &Seat, status: u8) {
    Order::End(status).give(seat);
}

/// Follows the first rank to its end, and returns its exit status. That rank hears of every error
/// here, and reports it.
pub(crate) fn serve(seat: &Seat, options: &Options) -> u8 {
    let (mut member, mut outcome): (Option<Member>, _) = (None, Outcome::default());
    loop {
        match (decode(&seat.world.broadcast(Vec::new())), &mut member) {
            (Order::End(status), _) => return status,
            (Order::Start { case, precision, resumed_at }, _) => {
                let options = Options { precision, ..options.clone() };
                member = Member::start(seat, case.open(), &options, resumed_at, None)
                    .ok()
                    .map(|all| all.0);
            }
            (_, None) => unreachable!("a start that fails here fails on the first rank too"),
            (Order::Advance(batch), Some(member)) => drop(member.advance(batch, &mut outcome)),
            (Order::Diagnose(dt), Some(member)) => drop(member.solver.diagnose(dt)),
            (Order::Points(cells), Some(member)) => drop(member.solver.points(&cells)),
            (Order::FastestCell, Some(member)) => drop(member.fastest_cell()),
            (Order::Totals, Some(member)) => drop(member.solver.totals()),
            (Order::Hold, Some(member)) => drop(member.hold()),
            (Order::Inspect, Some(member)) => _ = member.is_sound(),
            (Order::Pour(layer), Some(member)) => member.send(layer),
            (Order::Paint, Some(member)) => drop(member.paint()),
        }
    }
}

impl Member {
    /// Sets up a band. To resume at a time, the first rank has the `checkpoint`.
    pub fn start(
        seat: &Seat,
        case: Result<Case>,
        options: &Options,
        resumed_at: Option<f64>,
        checkpoint: Option<&mut Checkpoint>,
    ) -> Result<(Member, Choice, Initial)> {
        let (peers, world) = (seat.peers(), seat.world.clone());
        let case = peers.agree(case)?;
        let (problem, bands) = (case.problem(), balance::even(case.problem(), world.count())?);
        let (choice, doubts) = seat.choose(&case, options)?;
        let rows = &bands[world.rank()];
        let mut solver = rescaled(problem, |problem| {
            let (seat, choice) = (seat.clone(), choice.clone());
            let make = Box::new(move |band: &_| {
                seat.require_memory(&choice, band).and_then(|()| choice.back_end(band))
            });
            Ok(Box::new(Banded::new(world, problem, bands.clone(), make)?))
        })?;
        let cut = |rows: &Range<usize>| case.excerpts(rows);
        case.cache_excerpts(deal(seat, &bands, (seat.world.rank() == 0).then_some(cut))?);
        let mut initial = case.initial_on(RankRows { rows, peers })?;
        initial.require_precision(&case, choice.precision)?;
        initial.warnings.extend(doubts);
        if resumed_at.is_some() {
            initial.state.values = Vec::new();
            let read = checkpoint.map(|saved| |rows: &Range<usize>| saved.state(rows.clone()));
            initial.state = deal(seat, &bands, read)?;
        }
        solver.load(
            &initial.state,
            &initial.surroundings,
            resumed_at.unwrap_or(case.start_time()),
        )?;
        Ok((Member { seat: seat.clone(), case, solver, held: None }, choice, initial))
    }

    pub fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        self.held = None;
        self.solver.advance(batch, outcome)
    }

    pub fn fastest_cell(&mut self) -> Result<(usize, f64)> {
        let each = self.seat.peers().share(&self.solver.fastest_cell(self.case.problem())?);
        Ok(each.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default())
    }
}

/// This rank's part of something that only the first can `read`, which it does one band at a time.
fn deal<T: Serialize + DeserializeOwned>(
    seat: &Seat,
    bands: &[Range<usize>],
    mut read: Option<impl FnMut(&Range<usize>) -> Result<T>>,
) -> Result<T> {
    let mut own = None;
    for (rank, rows) in bands.iter().enumerate().rev() {
        match seat.peers().agree(read.as_mut().map(|read| read(rows)).transpose())? {
            Some(part) if rank > 0 => seat.world.send(rank, &encode(&part)),
            None if rank == seat.world.rank() => own = Some(decode(&seat.world.receive(0))),
            part => own = own.or(part),
        }
    }
    Ok(own.expect("every rank has a band"))
}
