//! A batch of steps: one submission, and one read-back of all that the host wants to know of it.

use super::Gpu;
use super::clock::{self, BLOCK, CLEAR_ACTIVITY, Clock, MAX_BATCH};
use super::commands::Command;
use super::device::{Device, STORAGE};
use super::records::Recording;
use super::sizes::frame_ring_size;
use super::slab::Slab;
use super::work::{Fetch, Part, Work, whole};
use crate::error::Result;
use crate::physics::state::conserved::Point;
use crate::solver::quiet::FULL_STEPS;
use crate::solver::totals::Totals;
use crate::solver::{Batch, Outcome, Precision, Problem, Stepping};
use std::time::Instant;
use wgpu::{Buffer, BufferUsages};

/// How long a submission should last: far below the two seconds after which Windows resets a GPU.
pub(super) const SUBMISSION_SECONDS: f64 = 0.1;
/// How many times as long a submission may last if all its skipped cells become active.
const MOST_SLOWDOWN: f64 = 5.0;
/// The most that the probes' samples of one batch may fill.
const SAMPLE_BYTES: u64 = 1 << 20;

/// The small buffers through which the host controls a batch and reads its results.
pub(super) struct Control {
    pub clock: Buffer,
    /// The sizes of the steps taken.
    pub sizes: Buffer,
    /// The first inadmissible cell, and the activity mask.
    pub activity: Buffer,
    /// The probes' cells after each step.
    pub samples: Buffer,
    /// Each slab's share of the history's integrals.
    pub integrals: Vec<Buffer>,
    /// The problem's [measured cells](Problem::measured_cells).
    pub measured: Option<Buffer>,
    /// A time-dependent boundary's ring buffer of frames.
    pub frames: Option<Buffer>,
    sample_bytes_per_step: u64,
    most_steps: usize,
}

impl Control {
    pub fn new(device: &Device, problem: &Problem, precision: Precision, slabs: &[Slab]) -> Self {
        let bytes = |values: usize| (values * precision.bytes()) as u64;
        let sample_bytes_per_step = bytes(2 * problem.variables() * problem.probes.len());
        let most_steps = (SAMPLE_BYTES / sample_bytes_per_step.max(1)).clamp(1, MAX_BATCH as u64);
        let length = problem.integrals_length();
        let measured = 2 * problem.variables() * problem.measured_cells().len();
        let blocks: usize =
            problem.subdomain().shape().map(|cells| cells.div_ceil(BLOCK)).iter().product();
        Control {
            clock: device.buffer(bytes(Clock::VALUES), STORAGE | BufferUsages::UNIFORM),
            sizes: device.storage(bytes(MAX_BATCH)),
            activity: device.storage(4 * (CLEAR_ACTIVITY.len() + blocks) as u64),
            samples: device.storage(most_steps * sample_bytes_per_step),
            integrals: slabs
                .iter()
                .map(|slab| device.storage(bytes(slab.segments() * length)))
                .collect(),
            measured: (measured > 0).then(|| device.storage(bytes(measured))),
            frames: problem.has_timed_boundary.then(|| {
                let [count, length] = frame_ring_size(problem, precision);
                device.storage(bytes(2 * count * length))
            }),
            sample_bytes_per_step,
            most_steps: most_steps as usize,
        }
    }

    /// The most that one batch reads back.
    pub fn bytes(&self) -> u64 {
        let parts =
            self.all_integrals().chain([&self.clock, &self.sizes, &self.samples].map(whole));
        parts.map(|(_, range)| range.end).sum()
    }

    pub fn all_integrals(&self) -> impl Iterator<Item = Part<'_>> {
        self.measured.iter().chain(&self.integrals).map(whole)
    }
}

impl Gpu {
    /// Sets the clock and clears the first inadmissible cell, ahead of the next submission.
    pub(super) fn reset_clock(&mut self, status: f64, dt: f64, budget: f64) {
        // Whole numbers up to here are exact in f32.
        self.clock.resets = (self.clock.resets + 1.0) % 1e6;
        let budget = budget.min(1e30);
        let (steps, computed, highest, tension) = (0.0, 0.0, -1e38, -1e38);
        let clock = [Clock { status, dt, budget, steps, computed, highest, tension, ..self.clock }];
        let bytes = self.precision.to_bytes(bytemuck::cast_slice(&clock));
        self.device.write(&self.control.clock, 0, &bytes);
        self.device.write(&self.control.activity, 0, bytemuck::bytes_of(&CLEAR_ACTIVITY));
    }

    /// Does some work, and returns the clock after it.
    pub(super) fn read_clock(&self, work: Work) -> Result<Clock> {
        Ok(self.receive_clock(self.fetch_clock(work, Vec::new()))?.0)
    }

    fn fetch_clock(&self, work: Work, parts: Vec<Part>) -> Fetch {
        work.fetch(
            &self.staging,
            [&self.control.clock, &self.control.sizes].map(whole).into_iter().chain(parts),
        )
    }

    /// With the numbers that follow it: the sizes of its steps, and then the other parts.
    fn receive_clock(&self, fetch: Fetch) -> Result<(Clock, Vec<f64>)> {
        let mut values = fetch.read(|bytes| self.precision.read_bytes(bytes))?;
        let rest = values.split_off(Clock::VALUES);
        let clock: Clock = bytemuck::cast_slice(&values)[0];
        if clock.resets != self.clock.resets {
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
        // Steps beyond the budget would do nothing. An eighth is left for them to grow.
        let fitting = (batch.budget / batch.first) as u64;
        let most = (self.steps_in_time as u64).min(batch.steps).min(fitting - fitting / 8);
        (most as usize).clamp(1, self.control.most_steps)
    }

    /// The cells in what the probe kernel has written.
    pub(super) fn sampled(&self, samples: &[f64]) -> impl Iterator<Item = Point> {
        let cells = samples.chunks(2 * self.problem.variables());
        cells.map(|terms| self.problem.point(|v| terms[2 * v] + terms[2 * v + 1]))
    }

    /// Resets the clock for a batch, and returns when that was.
    pub(super) fn reset_clock_for(&mut self, batch: Batch) -> Instant {
        self.before = self.clock;
        self.reset_clock(clock::RUNNING, batch.first, batch.budget);
        self.plan_frame_times(batch, self.steps_of(batch));
        Instant::now()
    }

    /// What must be put back before the next step.
    pub(super) fn restore(&self) -> impl Iterator<Item = &Command> {
        self.programs[self.parity].restore.iter().filter(|_| self.holds_picture)
    }

    pub(super) fn run_batch(&mut self, batch: Batch) -> Result<Outcome> {
        let (steps, begun) = (self.steps_of(batch), self.begun.take());
        let started = begun.unwrap_or_else(|| self.reset_clock_for(batch));
        let is_output = |done: u64| {
            batch
                .outputs
                .is_some_and(|[first, every]| done >= first && (done - first).is_multiple_of(every))
        };
        // A step that must be split, or that has halos, is encoded as it is submitted.
        let encodes_ahead = self.steps_in_time >= 2.0 && begun.is_none();
        let mut encoded = std::mem::take(&mut self.encoded);
        let mut recording =
            (1..=steps as u64).any(is_output).then(|| Recording::new(self)).transpose()?;
        let mut work = Work::on(&self.device).run(self.restore());
        for step in 0..steps {
            let parity = (self.parity + step) % 2;
            let done = if begun.is_some() { self.programs[parity].opening.len() } else { 0 };
            work = match encodes_ahead.then(|| encoded[parity].pop_front()).flatten() {
                Some(ready) => work.append(ready),
                None => {
                    work.run_in_parts(self.programs[parity].step().skip(done), self.most_cells())
                }
            };
            if let Some(recording) = recording.as_mut().filter(|_| is_output(step as u64 + 1)) {
                // The outputs are encoded while the first step runs.
                work = recording
                    .add(if step == 0 && steps > 1 { work.start() } else { work }, step + 1);
            }
        }
        let sampled = steps as u64 * self.control.sample_bytes_per_step;
        let mut parts = vec![(&self.control.samples, 0..sampled)];
        let measures = batch.measure && steps as u64 == batch.steps && !is_output(batch.steps);
        if measures {
            work = work.run(&self.programs[(self.parity + steps) % 2].integrals);
            parts.extend(self.control.all_integrals());
        }
        let fetch = self.fetch_clock(work, parts);
        let recording = recording.map(|recording| (recording.map(), recording));
        for (ready, program) in encoded.iter_mut().zip(&self.programs).filter(|_| encodes_ahead) {
            let missing = steps.div_ceil(2).saturating_sub(ready.len());
            ready.extend((0..missing).map(|_| Work::on(&self.device).run(program.step()).encode()));
        }
        let (clock, values) = self.receive_clock(fetch)?;
        let records =
            recording.map(|(mapping, recording)| recording.finish(mapping, clock.steps as usize));
        let records = records.transpose()?.unwrap_or_default();
        self.encoded = encoded;
        let (sizes, rest) = values.split_at(MAX_BATCH);
        let (samples, integrals) = rest.split_at(sampled as usize / self.precision.bytes());

        let count = clock.steps as usize;
        if count > steps || (count < steps && clock.status == clock::RUNNING) {
            return Err(self.device.health.dropped_work());
        }
        // The host's time must not pick up the f32 rounding of sizes that it knows exactly.
        let size = |step: usize| match self.problem.stepping {
            _ if step == 0 => batch.first,
            Stepping::Fixed(dt) => dt,
            _ => sizes[step],
        };
        let outcome = Outcome {
            taken: (0..count).map(size).collect(),
            failed: clock.status == clock::FAILED,
            computed: clock.computed,
            highest_pressure: clock.highest,
            highest_tension: clock.tension,
            probed: self.sampled(samples).take(count * self.problem.probes.len()).collect(),
            // A batch that halted early has measured some other buffer.
            totals: (measures && count == steps)
                .then(|| {
                    self.own_integrals(integrals)
                        .map(|integrals| Totals::of(&self.problem, &integrals))
                })
                .transpose()?,
            records: records.into(),
        };
        if count > 0 {
            // Skipped cells may become active at any step.
            let whole_steps = clock.computed / self.subdomain.cells() as f64;
            self.steps_in_time = SUBMISSION_SECONDS * whole_steps.max(count as f64 / MOST_SLOWDOWN)
                / started.elapsed().as_secs_f64();
        }
        self.parity = (self.parity + count) % 2;
        let full_steps = if outcome.failed { FULL_STEPS.into() } else { clock.full_steps };
        (self.clock, self.holds_picture) = (Clock { full_steps, ..clock }, false);
        Ok(outcome)
    }
}
