//! Back ends on subdomains, seen as one [`Solver`].
//!
//! Every rank makes each call, and all get the same answer or the same error. Only states and
//! fields are those of a rank's own rows.

use super::balance::{self, Partition};
use super::workload::Workload;
use crate::error::{Error, Result};
use crate::peers::{Peers, World, decode, encode, stop};
use crate::physics::state::conserved::Point;
use crate::solver::boundary::Surroundings;
use crate::solver::guarded::Guarded;
use crate::solver::state::{Speeds, State, faster};
use crate::solver::subdomain::SubdomainSolver;
use crate::solver::totals::{PartialIntegrals, Totals};
use crate::solver::{
    Batch, Outcome, PendingField, Problem, Proposal, Sharing, Solver, Stepper, UNRELIABLE,
};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

/// Makes the back end for a subdomain. All ranks call it at once.
pub(crate) type BackEndFactory = Box<dyn Fn(&Problem) -> Result<Box<dyn SubdomainSolver>> + Send>;

/// What one rank tells the others of its step.
#[derive(Serialize, Deserialize)]
struct StepReport {
    failed: bool,
    speeds: Speeds,
    highest_pressure: f64,
    highest_tension: f64,
    computed: f64,
    seconds: f64,
    wants_to_stop: bool,
    probed: Vec<f64>,
}

pub(crate) struct Decomposed {
    world: Arc<dyn World>,
    problem: Problem,
    make: BackEndFactory,
    partition: Partition,
    /// An error, if no back end could be made for a new partition.
    inner: Result<Box<dyn SubdomainSolver>>,
    outgoing: [Vec<u8>; 2],
    halos: [Vec<u8>; 2],
    surroundings: Surroundings,
    bytes: u64,
    workload: Workload,
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Option<Range<usize>> {
    Some(a.start.max(b.start)..a.end.min(b.end)).filter(|rows| !rows.is_empty())
}

impl Decomposed {
    pub fn new(
        world: Arc<dyn World>,
        problem: &Problem,
        partition: Partition,
        make: BackEndFactory,
    ) -> Result<Decomposed> {
        let mut decomposed = Decomposed {
            world,
            problem: problem.clone(),
            make,
            partition: Vec::new(),
            inner: Err(Error::run("no subdomain has been set up")),
            outgoing: Default::default(),
            halos: Default::default(),
            surroundings: Surroundings::default(),
            bytes: 0,
            workload: Workload::default(),
        };
        let started = Instant::now();
        decomposed.build(partition)?;
        decomposed.workload.record_partition(decomposed.seconds_since(started));
        Ok(decomposed)
    }

    fn peers(&self) -> &dyn Peers {
        &*self.world
    }

    fn inner(&mut self) -> Result<&mut dyn SubdomainSolver> {
        match &mut self.inner {
            Ok(inner) => Ok(&mut **inner),
            Err(error) => Err(error.clone()),
        }
    }

    fn own(&self) -> Range<usize> {
        self.partition[self.world.rank()].clone()
    }

    /// Replaces the back end by an empty one for another partition.
    fn build(&mut self, partition: Partition) -> Result<()> {
        let problem = self.problem.on_subdomain(partition[self.world.rank()].clone());
        // The old one's memory is freed first.
        self.inner = Err(Error::run("the grid is being repartitioned"));
        let made = (self.make)(&problem).map(|made| Box::new(Guarded::new(made)) as _);
        self.inner = self.peers().agree(made);
        let (bytes, halo) = self.inner().map(|inner| (inner.bytes(), inner.halo_bytes()))?;
        self.bytes = self.peers().share(&bytes).into_iter().sum();
        self.outgoing = problem.subdomain().halos.map(|rows| vec![0; rows.min(1) * halo]);
        (self.partition, self.halos) = (partition, self.outgoing.clone());
        Ok(())
    }

    /// Gives the back end its halos. A rank that fails still takes part, so that none waits.
    fn exchange(
        &mut self,
        meanwhile: impl Fn(&mut dyn SubdomainSolver) -> Result<()>,
    ) -> Result<()> {
        let inner = &mut **self.inner.as_mut().map_err(|error| error.clone())?;
        let (rank, count) = (self.world.rank(), self.world.count());
        let neighbours = [(0, rank + count - 1), (1, rank + 1)]
            .map(|(end, other)| (!self.outgoing[end].is_empty()).then_some(other % count));
        let mut outcome = inner.halos_to_send(&mut self.outgoing);
        self.world.exchange(neighbours, &self.outgoing, &mut self.halos, &mut || {
            outcome = outcome.clone().and_then(|()| meanwhile(inner));
        });
        outcome.and_then(|()| inner.set_halos(&self.halos))
    }

    fn adopt(&mut self, all: impl Iterator<Item = Speeds>) -> Result<()> {
        let adopted = self.inner()?.adopt(all.fold([0.0; _], faster));
        self.peers().agree(adopted)
    }

    /// Some cells in their order, from the variables of those that each rank owns.
    fn in_order<'a>(&self, cells: &[usize], each: impl Iterator<Item = &'a [f64]>) -> Vec<Point> {
        let mut each: Vec<_> = each.map(|values| self.problem.unflatten(values)).collect();
        let owner = |cell| {
            self.partition.partition_point(|rows| rows.end <= self.problem.grid.row_of(cell))
        };
        cells.iter().filter_map(|&cell| each[owner(cell)].next()).collect()
    }

    /// That of the slowest rank.
    fn seconds_since(&self, started: Instant) -> f64 {
        self.peers().share(&started.elapsed().as_secs_f64()).into_iter().fold(0.0, f64::max)
    }

    /// The cells computed in each row of the grid.
    fn work(&mut self) -> Result<Vec<usize>> {
        let [below, above] = self.problem.on_subdomain(self.own()).subdomain().halos;
        // The rows beside a halo are always computed, wherever the subdomain ends.
        let without_edges = |work: Vec<usize>| match work.len().checked_sub(above + 1) {
            Some(last) if last >= below => {
                (0..work.len()).map(|row| work[row.clamp(below, last)]).collect()
            }
            _ => work,
        };
        let own = self.inner()?.work().map(without_edges);
        Ok(self.peers().gather(own)?.concat())
    }

    /// Moves the state at `time` to a partition of more even work, if there is one.
    fn balance(&mut self, time: f64) -> Result<()> {
        let (started, work) = (Instant::now(), self.work()?);
        let Some(partition) = balance::better(&self.problem, &work, &self.partition) else {
            return Ok(());
        };
        let (before, speeds, mut state) =
            (self.partition.clone(), self.inner()?.speeds(), self.state()?);
        // A larger subdomain may not fit its device. Then the old partition stays for good.
        let fits = self.build(partition).is_ok();
        if fits {
            self.workload.balancings += 1;
            state = self.moved(state, &before);
        } else {
            self.build(before)?;
        }
        self.load(&state, &self.surroundings.clone(), time)?;
        let seconds = if fits { self.seconds_since(started) } else { f64::INFINITY };
        self.workload.record_partition(seconds);
        self.adopt([speeds].into_iter())
    }

    /// This rank's rows, gathered from the states that all had `before`.
    fn moved(&self, old: State, before: &Partition) -> State {
        let (problem, rank) = (&self.problem, self.world.rank());
        let mut state = State::zeros_on(problem, self.own(), !old.compensation.is_empty());
        // All ranks go through the pairs in one order, so none waits for one that waits for it.
        for (from, to) in
            (0..before.len()).flat_map(|from| (0..before.len()).map(move |to| (from, to)))
        {
            let Some(rows) = overlap(&before[from], &self.partition[to]) else { continue };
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

impl Solver for Decomposed {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        self.surroundings = surroundings.clone();
        let inner = self.inner()?;
        let speeds = inner.load(state, surroundings, time).map(|()| inner.speeds());
        let all = self.peers().gather(speeds)?;
        self.adopt(all.into_iter())
    }

    fn state(&mut self) -> Result<State> {
        let state = self.inner()?.state();
        self.peers().agree(state)
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        let field = self.exchange(|_| Ok(())).and_then(|()| self.inner()?.schlieren()?());
        let field = self.peers().agree(field)?;
        Ok(Box::new(|| Ok(field)))
    }
}

impl Stepper for Decomposed {
    fn proposal(&self) -> Proposal {
        self.inner.as_ref().map_or(Proposal { size: 0.0, rate: 0.0 }, |inner| inner.proposal())
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        if self.workload.take_due_check() {
            self.balance(batch.time)?;
        }
        let (step, started) = (Batch::single(batch.time, batch.first), Instant::now());
        let stepped = self
            .exchange(|inner| inner.begin(step))
            .and_then(|()| self.inner()?.advance(step, outcome));
        let (was_kept, speeds) = (stepped.is_ok() && !outcome.failed, self.inner()?.speeds());
        let reports = self.peers().gather(stepped.map(|()| StepReport {
            failed: outcome.failed,
            speeds,
            highest_pressure: outcome.highest_pressure,
            highest_tension: outcome.highest_tension,
            computed: outcome.computed,
            seconds: started.elapsed().as_secs_f64(),
            wants_to_stop: stop::is_asked(),
            probed: self.problem.flatten(outcome.probed.drain(..)),
        }));
        let is_accepted = reports.as_ref().is_ok_and(|all| all.iter().all(|one| !one.failed));
        if was_kept && !is_accepted {
            self.inner()?.undo();
        }
        let reports = reports?;
        if reports.iter().any(|one| one.wants_to_stop) {
            stop::ask();
        }
        if !is_accepted {
            *outcome = Outcome { failed: true, ..Outcome::default() };
            return Ok(());
        }
        self.workload.record_step(reports.iter().map(|one| (one.computed, one.seconds)));
        outcome.computed = reports.iter().map(|one| one.computed).sum();
        let highest = |of: fn(&StepReport) -> f64| reports.iter().map(of).fold(f64::MIN, f64::max);
        outcome.highest_pressure = highest(|one| one.highest_pressure);
        outcome.highest_tension = highest(|one| one.highest_tension);
        outcome.probed =
            self.in_order(&self.problem.probes, reports.iter().map(|one| &one.probed[..]));
        self.adopt(reports.iter().map(|one| one.speeds))
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        let fault = self.inner()?.fault(dt);
        let own = fault
            .map(|fault| fault.map(|at| (at.stage, at.cell, self.problem.flatten([at.point]))));
        let first = self.peers().gather(own)?.into_iter().flatten().min_by_key(|at| (at.0, at.1));
        let (_, cell, values) = first.ok_or_else(|| Error::run(UNRELIABLE))?;
        Ok((cell, self.problem.point(|variable| values[variable])))
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        let (grid, rows) = (self.problem.grid, self.own());
        let own: Vec<_> =
            cells.iter().copied().filter(|&cell| rows.contains(&grid.row_of(cell))).collect();
        let points = self.inner()?.points(&own);
        let each = self.peers().gather(points.map(|points| self.problem.flatten(points)))?;
        Ok(self.in_order(cells, each.iter().map(Vec::as_slice)))
    }

    fn totals(&mut self) -> Result<Totals> {
        let own = self.inner()?.partial_integrals();
        let mut all = self.peers().agree(own)?;
        // The rows' integrals are many, so only the first rank gets them.
        if self.world.rank() > 0 {
            self.world.send(0, &encode(&all));
            return Ok(decode(&self.world.broadcast(Vec::new())));
        }
        for rank in 1..self.world.count() {
            let above: PartialIntegrals = decode(&self.world.receive(rank));
            all.sums.extend(above.sums);
            all.walls.extend(above.walls);
            all.lines.extend(above.lines);
        }
        Ok(decode(&self.world.broadcast(encode(&Totals::of(&self.problem, &all)))))
    }

    fn bytes(&self) -> u64 {
        self.bytes
    }

    fn sharing(&self) -> Sharing {
        let (imbalance, balancings) = (self.workload.imbalance(), self.workload.balancings);
        Sharing { ranks: self.partition.len(), imbalance, balancings }
    }
}
