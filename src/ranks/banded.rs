//! Back ends on bands of rows, seen as one [`Solver`].
//!
//! Every rank makes each call, and all get the same answer or the same error. Only states and
//! fields are those of a rank's own rows.

use super::account::Account;
use super::balance::{self, Bands};
use crate::error::{Error, Result};
use crate::peers::{Peers, World, decode, encode, stop};
use crate::physics::state::conserved::Point;
use crate::solver::drive::Surroundings;
use crate::solver::portion::BandSolver;
use crate::solver::state::{State, faster};
use crate::solver::totals::Totals;
use crate::solver::{Batch, Outcome, PendingField, Problem, Proposal, Sharing, Solver, UNRELIABLE};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

/// Makes the back end for a band. All ranks call it at once.
pub(crate) type Maker = Box<dyn Fn(&Problem) -> Result<Box<dyn BandSolver>> + Send>;

/// What one rank tells the others of its step.
#[derive(Serialize, Deserialize)]
struct Verdict {
    failed: bool,
    speeds: [f64; 2],
    highest_pressure: f64,
    computed: f64,
    seconds: f64,
    wants_to_stop: bool,
    probed: Vec<f64>,
}

pub(crate) struct Banded {
    world: Arc<dyn World>,
    problem: Problem,
    make: Maker,
    bands: Bands,
    /// An error, if no back end could be made for new bands.
    inner: Result<Box<dyn BandSolver>>,
    rims: [Vec<u8>; 2],
    halos: [Vec<u8>; 2],
    surroundings: Surroundings,
    bytes: u64,
    account: Account,
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Option<Range<usize>> {
    Some(a.start.max(b.start)..a.end.min(b.end)).filter(|rows| !rows.is_empty())
}

impl Banded {
    pub fn new(
        world: Arc<dyn World>,
        problem: &Problem,
        bands: Bands,
        make: Maker,
    ) -> Result<Banded> {
        let mut banded = Banded {
            world,
            problem: problem.clone(),
            make,
            bands: Vec::new(),
            inner: Err(Error::run("no band has been set up")),
            rims: Default::default(),
            halos: Default::default(),
            surroundings: Surroundings::default(),
            bytes: 0,
            account: Account::default(),
        };
        let started = Instant::now();
        banded.build(bands)?;
        banded.account.cut(banded.seconds_since(started));
        Ok(banded)
    }

    fn peers(&self) -> &dyn Peers {
        &*self.world
    }

    fn inner(&mut self) -> Result<&mut dyn BandSolver> {
        match &mut self.inner {
            Ok(inner) => Ok(&mut **inner),
            Err(error) => Err(error.clone()),
        }
    }

    fn own(&self) -> Range<usize> {
        self.bands[self.world.rank()].clone()
    }

    /// Replaces the back end by an empty one for other bands.
    fn build(&mut self, bands: Bands) -> Result<()> {
        let problem = self.problem.on_band(bands[self.world.rank()].clone());
        // The old one's memory is freed first.
        self.inner = Err(Error::run("the bands are being cut anew"));
        self.inner = self.peers().agree((self.make)(&problem));
        let (bytes, halo) = self.inner().map(|inner| (inner.bytes(), inner.halo_bytes()))?;
        self.bytes = self.peers().share(&bytes).into_iter().sum();
        self.rims = problem.portion().halos.map(|rows| vec![0; rows.min(1) * halo]);
        (self.bands, self.halos) = (bands, self.rims.clone());
        Ok(())
    }

    /// Gives the back end its neighbours' rims. A rank that fails still takes part, so that none waits.
    fn exchange(&mut self, meanwhile: impl Fn(&mut dyn BandSolver) -> Result<()>) -> Result<()> {
        let inner = &mut **self.inner.as_mut().map_err(|error| error.clone())?;
        let (rank, count) = (self.world.rank(), self.world.count());
        let neighbours = [(0, rank + count - 1), (1, rank + 1)]
            .map(|(end, other)| (!self.rims[end].is_empty()).then_some(other % count));
        let mut outcome = inner.rims(&mut self.rims);
        self.world.exchange(neighbours, &self.rims, &mut self.halos, &mut || {
            outcome = outcome.clone().and_then(|()| meanwhile(inner));
        });
        outcome.and_then(|()| inner.set_halos(&self.halos))
    }

    fn adopt(&mut self, all: impl Iterator<Item = [f64; 2]>) -> Result<()> {
        let adopted = self.inner()?.adopt(all.fold([0.0; 2], faster));
        self.peers().agree(adopted)
    }

    /// Some cells in their order, from the variables of those that each rank owns.
    fn in_order<'a>(&self, cells: &[usize], each: impl Iterator<Item = &'a [f64]>) -> Vec<Point> {
        let mut each: Vec<_> = each.map(|values| self.problem.unflatten(values)).collect();
        let owner = |cell| {
            self.bands.partition_point(|band| band.end <= self.problem.grid.indices(cell)[1])
        };
        cells.iter().filter_map(|&cell| each[owner(cell)].next()).collect()
    }

    /// That of the slowest rank.
    fn seconds_since(&self, started: Instant) -> f64 {
        self.peers().share(&started.elapsed().as_secs_f64()).into_iter().fold(0.0, f64::max)
    }

    /// The cells computed in each row of the grid.
    fn work(&mut self) -> Result<Vec<usize>> {
        let [below, above] = self.problem.on_band(self.own()).portion().halos;
        // The rims are computed because of the cuts, and would move with them.
        let without_rims = |work: Vec<usize>| match work.len().checked_sub(above + 1) {
            Some(last) if last >= below => {
                (0..work.len()).map(|row| work[row.clamp(below, last)]).collect()
            }
            _ => work,
        };
        let own = self.inner()?.work().map(without_rims);
        Ok(self.peers().gather(own)?.concat())
    }

    /// Moves the state at `time` to bands of more even work, if there are any.
    fn balance(&mut self, time: f64) -> Result<()> {
        let (started, work) = (Instant::now(), self.work()?);
        let Some(bands) = balance::better(&self.problem, &work, &self.bands) else { return Ok(()) };
        let (before, speeds, mut state) =
            (self.bands.clone(), self.inner()?.speeds(), self.state()?);
        // A larger band may not fit its device. Then the old ones stay for good.
        let fits = self.build(bands).is_ok();
        if fits {
            self.account.balancings += 1;
            state = self.moved(state, &before);
        } else {
            self.build(before)?;
        }
        self.load(&state, &self.surroundings.clone(), time)?;
        let seconds = if fits { self.seconds_since(started) } else { f64::INFINITY };
        self.account.cut(seconds);
        self.adopt([speeds].into_iter())
    }

    /// This rank's rows, gathered from the states that all had `before`.
    fn moved(&self, old: State, before: &Bands) -> State {
        let (problem, rank) = (&self.problem, self.world.rank());
        let mut state = State::zeros_on(problem, self.own(), !old.carry.is_empty());
        // All ranks go through the pairs in one order, so none waits for one that waits for it.
        for (from, to) in
            (0..before.len()).flat_map(|from| (0..before.len()).map(move |to| (from, to)))
        {
            let Some(rows) = overlap(&before[from], &self.bands[to]) else { continue };
            match (from == rank, to == rank) {
                (true, true) => state.insert(problem, &old.part(problem, rows)),
                (true, false) => self.world.send(to, &encode(&old.part(problem, rows))),
                (false, true) => state.insert(problem, &decode(&self.world.receive(from))),
                (false, false) => {}
            }
        }
        state
    }
}

impl Solver for Banded {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        self.surroundings = surroundings.clone();
        let inner = self.inner()?;
        let speeds = inner.load(state, surroundings, time).map(|()| inner.speeds());
        let all = self.peers().gather(speeds)?;
        self.adopt(all.into_iter())
    }

    fn proposal(&self) -> Proposal {
        self.inner.as_ref().map_or(Proposal { size: 0.0, rate: 0.0 }, |inner| inner.proposal())
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        if self.account.falls_due() {
            self.balance(batch.time)?;
        }
        let (step, started) = (Batch::single(batch.time, batch.first), Instant::now());
        let stepped = self
            .exchange(|inner| inner.begin(step))
            .and_then(|()| self.inner()?.advance(step, outcome));
        let (was_kept, speeds) = (stepped.is_ok() && !outcome.failed, self.inner()?.speeds());
        let verdicts = self.peers().gather(stepped.map(|()| Verdict {
            failed: outcome.failed,
            speeds,
            highest_pressure: outcome.highest_pressure,
            computed: outcome.computed,
            seconds: started.elapsed().as_secs_f64(),
            wants_to_stop: stop::is_asked(),
            probed: self.problem.flatten(outcome.probed.drain(..)),
        }));
        let stands = verdicts.as_ref().is_ok_and(|all| all.iter().all(|one| !one.failed));
        if was_kept && !stands {
            self.inner()?.undo();
        }
        let verdicts = verdicts?;
        if verdicts.iter().any(|one| one.wants_to_stop) {
            stop::ask();
        }
        if !stands {
            *outcome = Outcome { failed: true, ..Outcome::default() };
            return Ok(());
        }
        self.account.book(verdicts.iter().map(|one| (one.computed, one.seconds)));
        outcome.computed = verdicts.iter().map(|one| one.computed).sum();
        outcome.highest_pressure =
            verdicts.iter().map(|one| one.highest_pressure).fold(f64::MIN, f64::max);
        outcome.probed =
            self.in_order(&self.problem.probes, verdicts.iter().map(|one| &one.probed[..]));
        self.adopt(verdicts.iter().map(|one| one.speeds))
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        let fault = self.inner()?.fault(dt);
        let own = fault
            .map(|fault| fault.map(|at| (at.stage, at.cell, self.problem.flatten([at.point]))));
        let first = self.peers().gather(own)?.into_iter().flatten().min_by_key(|at| (at.0, at.1));
        let (_, cell, values) = first.ok_or_else(|| Error::run(UNRELIABLE))?;
        Ok((cell, self.problem.point(|variable| values[variable])))
    }

    fn state(&mut self) -> Result<State> {
        let state = self.inner()?.state();
        self.peers().agree(state)
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        let (grid, rows) = (self.problem.grid, self.own());
        let own: Vec<_> =
            cells.iter().copied().filter(|&cell| rows.contains(&grid.indices(cell)[1])).collect();
        let points = self.inner()?.points(&own);
        let each = self.peers().gather(points.map(|points| self.problem.flatten(points)))?;
        Ok(self.in_order(cells, each.iter().map(Vec::as_slice)))
    }

    fn totals(&mut self) -> Result<Totals> {
        let own = self.inner()?.tallies();
        let mut each = self.peers().gather(own)?;
        let mut all = each.remove(0);
        for above in each {
            all.sums.extend(above.sums);
            all.walls.extend(above.walls);
        }
        Ok(Totals::of(&self.problem, &all))
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        let field = self.exchange(|_| Ok(())).and_then(|()| self.inner()?.schlieren()?());
        let field = self.peers().agree(field)?;
        Ok(Box::new(|| Ok(field)))
    }

    fn bytes(&self) -> u64 {
        self.bytes
    }

    fn sharing(&self) -> Sharing {
        let (imbalance, balancings) = (self.account.imbalance(), self.account.balancings);
        Sharing { ranks: self.bands.len(), imbalance, balancings }
    }
}
