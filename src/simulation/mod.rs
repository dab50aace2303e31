//! The time loop, the same for both back ends: step sizes, landing on times, and retries.

mod counting;
mod failure;
#[cfg(test)]
pub(crate) mod faulty;
mod follow;
pub(crate) mod handle;
pub(crate) mod limit;
mod lines;
pub(crate) mod notices;
pub(crate) mod options;
pub(crate) mod peaks;
mod progress;
pub(crate) mod schedule;
pub(crate) mod stored;
mod tension;

pub(crate) use progress::Progress;

use crate::case::Case;
use crate::case::initial::Initial;
use crate::error::{Error, ErrorKind, Result};
use crate::panic;
use crate::physics::state::conserved::Point;
use crate::snapshot::Snapshot;
use crate::solver::boundary::Surroundings;
use crate::solver::guarded::Guarded;
use crate::solver::layer::PendingLayers;
use crate::solver::resolution::Watched;
use crate::solver::state::State;
use crate::solver::totals::Totals;
use crate::solver::{Batch, Outcome, Precision, SAFE_CFL, Solver};
use crate::text;
use handle::SolverHandle;
use notices::Notices;
use options::{Backend, Choice, Options};
use peaks::Peaks;
use progress::Effort;
use std::time::Instant;

/// A step may stretch by this share to land on a time, rather than leave a sliver.
const STRETCH: f64 = 1e-6;
/// Halving ends at this share of the stable step: below it, the step size is not the cause.
const SMALLEST_RETRY: f64 = 1.0 / 64.0;
/// After a failure at least this many steps keep to the CFL number of the proof. More do, until the run has
/// `STEPS_A_RETRY` for each that it has redone and for one more.
const SAFE_STEPS: u64 = 10;
const STEPS_A_RETRY: u64 = 100;
/// A step this many times shorter than the first gets a warning.
const SLOWDOWN: f64 = 100.0;
/// A stable step this many times shorter than at the start means that the run has blown up.
const COLLAPSE: f64 = 1e6;

/// A case being solved on one device. It writes no files.
pub struct Simulation {
    pub(crate) case: Case,
    pub(crate) choice: Choice,
    pub(crate) solver: SolverHandle,
    pub(crate) progress: Progress,
    /// The size of the last step; before the first, the size proposed.
    pub(crate) last_step: f64,
    pub(crate) effort: Effort,
    pub(crate) peaks: Peaks,
    /// The probes' cells now.
    pub(crate) probed: Vec<Point>,
    /// Whether [`Simulation::totals`] is wanted after each [`Simulation::advance`] that gets as far
    /// as it was asked to.
    pub(crate) measuring: bool,
    pub(crate) warnings: Vec<String>,
    /// What limits the step at the case's start.
    pub(crate) limit: &'static str,
    /// The current state's, once they are known.
    totals: Option<Totals>,
    initial_rate: f64,
    surroundings: Surroundings,
    has_warned_of_slowdown: bool,
    watched: Vec<Watched>,
    watched_pressure: Option<f64>,
    pub(crate) notices: Notices,
    /// That of the last batch.
    outcome: Outcome,
    /// How many of its steps the progress has reached.
    counted: usize,
    /// If the back end paints, the outputs that one batch may have. Otherwise 0.
    pub(crate) outputs_at_once: u64,
    /// The current state's, if they came with the last steps.
    pub(crate) layers: Option<PendingLayers>,
}

impl Simulation {
    /// Sets up a case at its start time.
    pub fn new(case: &Case, options: &Options) -> Result<Simulation> {
        Simulation::resume(case, options, None)
    }

    /// Sets up a case at its start, or at a saved point, on the best device that works.
    pub(crate) fn resume(
        case: &Case,
        options: &Options,
        saved: Option<(&State, Progress)>,
    ) -> Result<Simulation> {
        let choices =
            panic::catch(|| Choice::candidates(options, case.problem().scheme.needs_f64()))??;
        let attempt = |choice: &Choice| {
            let solver = choice.solver(case.problem()).map_err(|error| (error, true))?;
            let loaded = panic::catch(|| Simulation::load(case, choice.clone(), solver, saved));
            loaded.flatten().map_err(|error| (error, false))
        };
        let (mut outcome, mut notes) = (attempt(&choices[0]), Vec::new());
        for (failed, next) in choices.iter().zip(&choices[1..]) {
            // A wrong case is for the user to mend, and so is a grid too large for a GPU that was asked for.
            let Err((error, is_of_the_device)) = &outcome else { break };
            if error.kind() == ErrorKind::Input
                && !(*is_of_the_device && options.backend == Backend::Auto)
            {
                break;
            }
            let [failed, instead] = [failed, next].map(Choice::full_device_name);
            notes.push(format!("{failed} cannot run this case, so {instead} is used: {error}"));
            outcome = attempt(next);
        }
        let mut simulation = outcome.map_err(|failure| failure.0)?;
        simulation.warnings.extend(simulation.choice.warning.clone());
        simulation.warnings.extend(notes);
        Ok(simulation)
    }

    /// Puts a case into a back end that was made for its [`Problem`](crate::solver::Problem).
    pub(crate) fn load(
        case: &Case,
        choice: Choice,
        solver: Box<dyn Solver>,
        saved: Option<(&State, Progress)>,
    ) -> Result<Simulation> {
        let (initial, mut solver) = (case.initial()?, Box::new(Guarded::new(solver)));
        initial.require_precision(case, choice.precision)?;
        let (state, progress) = saved.unwrap_or((&initial.state, Progress::at_start(case)));
        solver.load(state, &initial.surroundings, progress.time)?;
        Simulation::loaded(case, choice, SolverHandle::Local(solver), initial, progress)
    }

    /// Around a solver that has its state.
    pub(crate) fn loaded(
        case: &Case,
        choice: Choice,
        solver: SolverHandle,
        initial: Initial,
        progress: Progress,
    ) -> Result<Simulation> {
        let mut simulation = Simulation {
            case: case.clone(),
            choice,
            limit: initial.limit,
            watched: case.watched(&initial),
            watched_pressure: tension::watched_pressure(case.problem(), initial.ranges.pressure[0]),
            notices: Notices::default(),
            last_step: solver.proposal().size,
            peaks: Peaks::none(case.problem()),
            probed: Vec::new(),
            measuring: false,
            totals: None,
            outcome: Outcome::default(),
            counted: 0,
            outputs_at_once: 0,
            layers: None,
            solver,
            progress,
            effort: Effort::default(),
            initial_rate: initial.rate,
            surroundings: initial.surroundings,
            has_warned_of_slowdown: false,
            warnings: initial.warnings,
        };
        if progress.frame.is_none() {
            simulation.follow()?;
        }
        simulation.probed = simulation.read_probes()?;
        Ok(simulation)
    }

    /// Takes one step, shortened if it would pass the end time. At the end it does nothing.
    ///
    /// A step that leaves an inadmissible state is redone at half the size. If that does not
    /// help, the error names the cell, and the simulation keeps the last good state.
    pub fn step(&mut self) -> Result<()> {
        if self.is_finished() { Ok(()) } else { self.advance(self.case.end_time(), 1) }
    }

    /// Steps to exactly `time`, which must lie between now and the case's end time.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.advance_while(time, |_| true)
    }

    /// Like [`Simulation::advance_to`], but stops early once `proceed` says no. That is asked
    /// between steps, on a GPU about ten times a second, and changes no step.
    pub fn advance_while(
        &mut self,
        time: f64,
        mut proceed: impl FnMut(&Simulation) -> bool,
    ) -> Result<()> {
        let (now, end) = (self.time(), self.case.end_time());
        // A sum like 3 × 0.1 may round past the end.
        let time =
            if (time - end).abs() <= 4.0 * f64::EPSILON * end.abs() { time.min(end) } else { time };
        if !(now..=end).contains(&time) {
            return Err(Error::input(format!(
                "cannot advance to {time:e} s: the simulation is at {now:e} s, and the case ends at {end:e} s"
            )));
        }
        while self.time() < time && proceed(self) {
            self.advance(time, u64::MAX)?;
        }
        Ok(())
    }

    /// Whether the case's end time has been reached.
    pub fn is_finished(&self) -> bool {
        self.time() >= self.case.end_time()
    }

    /// The simulated time in seconds.
    pub fn time(&self) -> f64 {
        self.progress.time
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.progress.steps
    }

    /// How many of the steps had to be redone at a smaller size.
    pub fn retried_steps(&self) -> u64 {
        self.progress.retried_steps
    }

    /// The precision in use.
    pub fn precision(&self) -> Precision {
        self.choice.precision
    }

    /// The device in use, for people to read.
    pub fn device(&self) -> String {
        self.choice.device_name()
    }

    /// Warnings about the case, such as a region that covers no cell, and devices passed over. One
    /// is added when the step has fallen to a hundredth of its first size, and one when a liquid
    /// without a tensile strength is stretched to zero pressure.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Copies the current state from the device.
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        let state = self.solver.stored()?;
        Ok(Snapshot::of(&self.case, self.moment(), state))
    }

    /// The totals as the back end gives them. It is asked only once for a state.
    fn measured(&mut self) -> Result<&Totals> {
        let totals = self.totals.take().map_or_else(|| self.solver.totals(), Ok)?;
        Ok(self.totals.insert(totals))
    }

    pub(crate) fn totals(&mut self) -> Result<Totals> {
        let mut totals = self.measured()?.clone();
        // This takes in the first state, and keeps a peak from rounding to below the current value.
        self.peaks.include(self.case.problem(), totals.pressure[1], &self.probed);
        let (problem, time) = (self.case.problem(), self.time());
        let small = self.watched.iter().find_map(|phase| phase.warning(problem, &totals, time));
        self.notice(Notices { unresolved: small, stretched: None });
        let shift = self.moment().frame_position;
        totals.fluids.iter_mut().for_each(|fluid| fluid.moment[0] += fluid.mass * shift);
        Ok(totals)
    }

    /// Gives the first warning of each kind, which may be one from before a resume.
    pub(crate) fn notice(&mut self, new: Notices) {
        self.warnings.extend(self.notices.add(new));
    }

    /// Takes from one to `most` steps towards `target`, and lands on it exactly.
    pub(crate) fn advance(&mut self, target: f64, most: u64) -> Result<()> {
        panic::catch(|| {
            if self.is_behind() {
                return self.count_steps();
            }
            self.take_steps(target, most.min(self.steps_in_frame()))?;
            self.follow()
        })?
    }

    fn take_steps(&mut self, target: f64, mut most: u64) -> Result<()> {
        let (mut proposal, safe_share) =
            (self.solver.proposal(), self.case.problem().stepping.safe_share());
        if self.progress.safe_steps > 0 && safe_share < 1.0 {
            (proposal.size, most) = (proposal.size * safe_share, 1);
        }
        let sane = proposal.rate < COLLAPSE * self.initial_rate;
        if !sane {
            return Err(failure::collapsed(self)?);
        }
        self.check_slowdown(proposal.size, false)?;
        if self.time() + proposal.size <= self.time() {
            let [step, time] = [proposal.size, self.time()].map(text::seconds);
            return Err(Error::run(format!(
                "a step of {step} is too short to advance the time from {time}; check `time.start`, `dt` and `cfl`"
            )));
        }
        let remaining = target - self.time();
        let lands = remaining <= proposal.size * (1.0 + STRETCH);
        let (time, measure) = (self.time(), self.measuring);
        let mut batch = if lands {
            let outputs = (self.outputs_at_once > 0).then_some([1; 2]);
            Batch { measure, outputs, ..Batch::single(time, remaining) }
        } else {
            // The margin covers the device's rounding, so the step that lands is always sized here.
            Batch {
                time,
                first: proposal.size,
                steps: most,
                budget: 0.999 * remaining,
                measure,
                outputs: self.outputs_ahead(),
            }
        };
        if !self.run(batch)?.taken.is_empty() {
            if lands {
                self.progress.time = target;
            }
            // The later steps of a batch were sized on the device.
            let shortest = self.outcome.taken[1..].iter().copied().fold(f64::INFINITY, f64::min);
            return self.check_slowdown(shortest, false);
        }
        // What the step would be if it had not been shortened to land.
        let mut full_size = proposal.size;
        loop {
            (batch, full_size) = (Batch::single(time, 0.5 * batch.first), 0.5 * full_size);
            if !self.run(batch)?.failed {
                self.progress.retried_steps += 1;
                let earned = STEPS_A_RETRY * (self.progress.retried_steps + 1);
                self.progress.safe_steps = earned.saturating_sub(self.steps()).max(SAFE_STEPS);
                return self.check_slowdown(full_size, true);
            }
            if batch.first * proposal.rate <= SMALLEST_RETRY * SAFE_CFL {
                return Err(failure::inadmissible(self, batch.first)?);
            }
        }
    }

    /// Warns once of a step of this `size`, if that is far below the case's first.
    fn check_slowdown(&mut self, size: f64, was_retried: bool) -> Result<()> {
        let first = self.case.problem().stepping.size(self.initial_rate);
        if size <= first / SLOWDOWN && !self.has_warned_of_slowdown {
            let warning = failure::slowdown(self, [first, size], was_retried)?;
            self.warnings.push(warning);
            self.has_warned_of_slowdown = true;
        }
        Ok(())
    }

    fn run(&mut self, batch: Batch) -> Result<&Outcome> {
        let started = Instant::now();
        self.layers = None;
        self.solver.advance(batch, &mut self.outcome)?;
        self.effort.wall_seconds += started.elapsed().as_secs_f64();
        self.effort.computed_cells += self.outcome.computed;
        self.counted = 0;
        self.count_steps()?;
        Ok(&self.outcome)
    }
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "Simulation at {} on {} in {}",
            text::seconds(self.time()),
            self.device(),
            self.precision()
        )
    }
}

#[cfg(test)]
mod tests;
