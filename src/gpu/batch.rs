//! A batch of steps: one submission, and one read-back of all that the host wants to know of it.

use super::Gpu;
use super::clock::{self, BLOCK, CLEAR_WATCH, Clock, MAX_BATCH};
use super::commands::Command;
use super::device::{Device, STORAGE};
use super::sizes::reel_dimensions;
use super::slab::Slab;
use super::work::{Part, Work, whole};
use crate::error::Result;
use crate::physics::measure::tally::tally_length;
use crate::physics::state::conserved::Point;
use crate::solver::quiet::WAKEFUL_STEPS;
use crate::solver::totals::Totals;
use crate::solver::{Batch, Outcome, Precision, Problem, Stepping};
use std::time::Instant;
use wgpu::{Buffer, BufferUsages};

/// How long a submission should last: far below the two seconds after which Windows resets a GPU.
pub(super) const SUBMISSION_SECONDS: f64 = 0.1;
/// A submission of quiet cells that all woke up could last this many times as long.
const MOST_SLOWING: f64 = 5.0;
/// The most that the probes' samples of one batch may fill.
const SAMPLE_BYTES: u64 = 1 << 20;

/// The small buffers through which the host steers a batch and hears of it.
pub(super) struct Logbook {
    pub clock: Buffer,
    /// The sizes of the steps taken.
    pub sizes: Buffer,
    /// The first inadmissible cell, and the blocks that have stirred.
    pub watch: Buffer,
    /// The probes' cells after each step.
    pub samples: Buffer,
    /// Each slab's share of the history's sums.
    pub tallies: Vec<Buffer>,
    /// The cell of each piece of the bodies' walls.
    pub walls: Option<Buffer>,
    /// The drive's ring of frames.
    pub frames: Option<Buffer>,
    sample_bytes_per_step: u64,
    most_steps: usize,
}

impl Logbook {
    pub fn new(device: &Device, problem: &Problem, precision: Precision, slabs: &[Slab]) -> Self {
        let bytes = |values: usize| (values * precision.bytes()) as u64;
        let sample_bytes_per_step = bytes(2 * problem.variables() * problem.probes.len());
        let most_steps = (SAMPLE_BYTES / sample_bytes_per_step.max(1)).clamp(1, MAX_BATCH as u64);
        let tally = tally_length(problem.fluids.len());
        let blocks: usize =
            problem.portion().shape().map(|cells| cells.div_ceil(BLOCK)).iter().product();
        Logbook {
            clock: device.buffer(bytes(Clock::VALUES), STORAGE | BufferUsages::UNIFORM),
            sizes: device.storage(bytes(MAX_BATCH)),
            watch: device.storage(4 * (CLEAR_WATCH.len() + blocks) as u64),
            samples: device.storage(most_steps * sample_bytes_per_step),
            tallies: slabs
                .iter()
                .map(|slab| device.storage(bytes(slab.segments() * tally)))
                .collect(),
            walls: (!problem.walls().is_empty())
                .then(|| device.storage(bytes(2 * problem.variables() * problem.walls().len()))),
            frames: problem.is_driven.then(|| {
                let [count, length] = reel_dimensions(problem, precision);
                device.storage(bytes(2 * count * length))
            }),
            sample_bytes_per_step,
            most_steps: most_steps as usize,
        }
    }

    /// The most that one batch reads back.
    pub fn bytes(&self) -> u64 {
        let parts = self.all_tallies().chain([&self.clock, &self.sizes, &self.samples].map(whole));
        parts.map(|(_, range)| range.end).sum()
    }

    pub fn all_tallies(&self) -> impl Iterator<Item = Part<'_>> {
        self.walls.iter().chain(&self.tallies).map(whole)
    }
}

impl Gpu {
    /// Sets the clock and clears the verdict, ahead of the next submission.
    pub(super) fn wind(&mut self, status: f64, dt: f64, budget: f64) {
        // Whole numbers up to here are exact in f32.
        self.clock.winding = (self.clock.winding + 1.0) % 1e6;
        let budget = budget.min(1e30);
        let (steps, computed) = (0.0, 0.0);
        let clock = [Clock { status, dt, budget, steps, computed, highest: -1e38, ..self.clock }];
        let bytes = self.precision.to_bytes(bytemuck::cast_slice(&clock));
        self.device.queue.write_buffer(&self.logbook.clock, 0, &bytes);
        self.device.queue.write_buffer(&self.logbook.watch, 0, bytemuck::bytes_of(&CLEAR_WATCH));
    }

    /// Does some work, and returns the clock after it, with the numbers that follow: the sizes of
    /// its steps, then `parts`.
    pub(super) fn read_clock(&self, work: Work, parts: Vec<Part>) -> Result<(Clock, Vec<f64>)> {
        let parts = [&self.logbook.clock, &self.logbook.sizes].map(whole).into_iter().chain(parts);
        let mut values =
            work.fetch(&self.staging, parts).read(|bytes| self.precision.read_bytes(bytes))?;
        let rest = values.split_off(Clock::VALUES);
        let clock: Clock = bytemuck::cast_slice(&values)[0];
        if clock.winding != self.clock.winding {
            return Err(self.device.health.dropped_work());
        }
        Ok((clock, rest))
    }

    /// The cells that the stages of one submission may cover.
    pub(super) fn most_cells(&self) -> usize {
        (self.steps_in_time * self.problem.cell_stages()) as usize + 1
    }

    /// How many of a batch's steps go into one submission.
    pub(super) fn steps_of(&self, batch: Batch) -> usize {
        ((self.steps_in_time as u64).min(batch.steps) as usize).clamp(1, self.logbook.most_steps)
    }

    /// The cells in what the probe kernel has written.
    pub(super) fn sampled(&self, samples: &[f64]) -> impl Iterator<Item = Point> {
        let cells = samples.chunks(2 * self.problem.variables());
        cells.map(|terms| self.problem.point(|v| terms[2 * v] + terms[2 * v + 1]))
    }

    /// Winds the clock for a batch, and returns when that was.
    pub(super) fn wind_for(&mut self, batch: Batch) -> Instant {
        self.before = self.clock;
        self.wind(clock::RUNNING, batch.first, batch.budget);
        self.plan_moments(batch, self.steps_of(batch));
        Instant::now()
    }

    /// What must be put back before the next step.
    pub(super) fn wipe(&self) -> impl Iterator<Item = &Command> {
        self.programs[self.parity].wipe.iter().filter(|_| self.has_drawn)
    }

    pub(super) fn run_batch(&mut self, batch: Batch) -> Result<Outcome> {
        let (steps, begun) = (self.steps_of(batch), self.begun.take());
        let started = begun.unwrap_or_else(|| self.wind_for(batch));
        let program = |step: usize| &self.programs[(self.parity + step) % 2];
        let done = if begun.is_some() { program(0).opening.len() } else { 0 };
        let commands =
            self.wipe().chain((0..steps).flat_map(|step| program(step).step()).skip(done));
        let mut work = Work::on(&self.device).run_in_parts(commands, self.most_cells());
        let sampled = steps as u64 * self.logbook.sample_bytes_per_step;
        let mut parts = vec![(&self.logbook.samples, 0..sampled)];
        let measures = batch.measure && steps as u64 == batch.steps;
        if measures {
            work = work.run(&program(steps).totals);
            parts.extend(self.logbook.all_tallies());
        }
        let (clock, values) = self.read_clock(work, parts)?;
        let (sizes, rest) = values.split_at(MAX_BATCH);
        let (samples, tallies) = rest.split_at(sampled as usize / self.precision.bytes());

        let count = clock.steps as usize;
        if count > steps || (count < steps && clock.status == clock::RUNNING) {
            return Err(self.device.health.dropped_work());
        }
        // The host's time must not pick up the f32 rounding of sizes that it knows exactly.
        let size = |step: usize| match self.problem.stepping {
            _ if step == 0 => batch.first,
            Stepping::Fixed(dt) => dt,
            Stepping::Cfl(_) => sizes[step],
        };
        let outcome = Outcome {
            taken: (0..count).map(size).collect(),
            failed: clock.status == clock::FAILED,
            computed: clock.computed,
            highest_pressure: clock.highest,
            probed: self.sampled(samples).take(count * self.problem.probes.len()).collect(),
            // A batch that halted early has measured some other buffer.
            totals: (measures && count == steps)
                .then(|| {
                    self.own_tallies(tallies).map(|tallies| Totals::of(&self.problem, &tallies))
                })
                .transpose()?,
        };
        if count > 0 {
            // Quiet cells may wake at any step.
            let whole_steps = clock.computed / self.portion.cells() as f64;
            self.steps_in_time = SUBMISSION_SECONDS * whole_steps.max(count as f64 / MOST_SLOWING)
                / started.elapsed().as_secs_f64();
        }
        self.parity = (self.parity + count) % 2;
        let alarm = if outcome.failed { WAKEFUL_STEPS.into() } else { clock.alarm };
        (self.clock, self.has_drawn) = (Clock { alarm, ..clock }, false);
        Ok(outcome)
    }
}
