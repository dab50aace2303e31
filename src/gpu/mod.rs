//! The GPU back end: the kernels of `shaders/` on buffers that stay on the device.

mod adapter;
mod clock;
mod commands;
mod device;
mod evaluate;
mod program;
mod shaders;
mod slab;
mod transfer;

pub(crate) use adapter::{Adapter, NO_ADAPTER};
pub(crate) use evaluate::{bandwidth, evaluate};

use crate::error::{Error, Result};
use crate::physics::state::Point;
use crate::solver::memory::{solver_bytes, too_large};
use crate::solver::state::{Ghosts, State};
use crate::solver::totals::Totals;
use crate::solver::{
    Batch, Outcome, PendingField, Precision, Problem, Proposal, Solver, Stepping, stage_buffers,
};
use clock::{Clock, MAX_BATCH, NO_CELL};
use commands::submit;
use device::Device;
use program::{Builder, Program};
use shaders::{Shaders, Shape};
use slab::Slab;
use std::sync::mpsc;
use std::time::Instant;
use wgpu::Buffer;

/// How long a submission should last: far below the two seconds after which Windows resets a GPU.
const SUBMISSION_SECONDS: f64 = 0.1;
/// The memory that must be left beside the slabs, for staging and pipelines.
const HEADROOM: u64 = 32 << 20;
/// Pictures that may be on their way from the device at once.
const PICTURES_IN_FLIGHT: usize = 2;

/// What the device's limits decide. Tests lower them.
#[derive(Clone, Copy)]
struct Tuning {
    shape: Shape,
    binding_bytes: u64,
    most_groups: usize,
}

impl Tuning {
    fn of(adapter: &Adapter) -> Tuning {
        let limits = adapter.inner.limits();
        let memory = limits.max_compute_workgroup_storage_size.min(32 << 10) as usize;
        Tuning {
            shape: if adapter.is_software() { Shape::Marching } else { Shape::Tiled { memory } },
            // Small slabs keep addresses within i32, and one dispatch short on a slow card.
            binding_bytes: limits
                .max_storage_buffer_binding_size
                .min(limits.max_buffer_size)
                .min(256 << 20),
            most_groups: limits.max_compute_workgroups_per_dimension as usize,
        }
    }
}

pub(crate) fn solver(
    adapter: &Adapter,
    problem: &Problem,
    precision: Precision,
) -> Result<Box<dyn Solver>> {
    Ok(Box::new(Gpu::new(adapter, problem, precision, Tuning::of(adapter))?))
}

struct Gpu {
    device: Device,
    problem: Problem,
    precision: Precision,
    slabs: Vec<Slab>,
    programs: [Program; 2],
    /// Which buffers hold the state now.
    parity: usize,
    /// The device's clock as last read.
    clock: Clock,
    clock_buffer: Buffer,
    verdict: Buffer,
    staging: Buffer,
    picture_staging: (mpsc::Sender<Vec<Buffer>>, mpsc::Receiver<Vec<Buffer>>),
    /// How many steps fit [`SUBMISSION_SECONDS`], as last measured.
    steps_in_time: f64,
}

impl Gpu {
    fn new(
        adapter: &Adapter,
        problem: &Problem,
        precision: Precision,
        tuning: Tuning,
    ) -> Result<Gpu> {
        let device = Device::open(adapter, precision)?;
        let slabs = Slab::split(&device, problem, precision, tuning.binding_bytes)?;
        let picture_staging = mpsc::channel();
        for _ in 0..PICTURES_IN_FLIGHT {
            let buffers = slabs.iter().map(|slab| device.staging(4 * slab.cells() as u64));
            let _ = picture_staging.0.send(buffers.collect());
        }
        // Running out later, in an upload, would lose the device instead of refusing the grid.
        device.storage(HEADROOM).destroy();
        if device.check().is_err() {
            let but = format!("{} has less than that free", adapter.info.name);
            return Err(too_large(problem, solver_bytes(problem, precision), &but));
        }
        let clock_buffer = device.storage(((Clock::VALUES + MAX_BATCH) * precision.bytes()) as u64);
        let verdict = device.storage(4);
        let share = (slabs[0].states[0].size() / 32 * 8).min(8 << 20);
        let staging = device.staging(share.max(slabs[0].row_bytes).max(clock_buffer.size()));
        let builder = Builder {
            device: &device,
            shaders: Shaders { problem, precision, shape: tuning.shape },
            slabs: &slabs,
            clock: &clock_buffer,
            verdict: &verdict,
            most_groups: tuning.most_groups,
        };
        Ok(Gpu {
            programs: device.guarded(|| builder.build())?,
            problem: problem.clone(),
            parity: 0,
            clock: Clock::default(),
            // Until it is measured, assume a very slow device.
            steps_in_time: SUBMISSION_SECONDS / (1e-7 * problem.cell_stages()),
            device,
            precision,
            slabs,
            clock_buffer,
            verdict,
            staging,
            picture_staging,
        })
    }

    /// Sets the clock and clears the verdict, ahead of the next submission.
    fn wind(&self, status: f64, dt: f64, budget: f64) {
        let clock = [Clock { status, dt, budget: budget.min(1e30), steps: 0.0, ..self.clock }];
        self.device.queue.write_buffer(
            &self.clock_buffer,
            0,
            &self.precision.to_bytes(bytemuck::cast_slice(&clock)),
        );
        self.device.queue.write_buffer(&self.verdict, 0, &NO_CELL.to_le_bytes());
    }

    /// Waits for the device, and returns its clock and the steps that it took.
    fn read_clock(&self) -> Result<(Clock, Vec<f64>)> {
        let fetch =
            self.device.fetch(&self.staging, [(&self.clock_buffer, 0..self.clock_buffer.size())]);
        let values = fetch.read(|bytes| self.precision.read_bytes(bytes))?;
        let (clock, taken) = values.split_at(Clock::VALUES);
        let clock: Clock = bytemuck::cast_slice(clock)[0];
        Ok((clock, taken.iter().take(clock.steps as usize).copied().collect()))
    }

    /// The sweeps' work that fits one submission.
    fn most_work(&self) -> usize {
        (self.steps_in_time * self.problem.cell_stages() * self.problem.grid.dimensions as f64)
            as usize
            + 1
    }

    fn run_batch(&mut self, batch: Batch) -> Result<Outcome> {
        let steps = (self.steps_in_time as usize).min(batch.steps as usize).clamp(1, MAX_BATCH);
        let started = Instant::now();
        self.wind(clock::RUNNING, batch.first, batch.budget);
        let commands = (0..steps).flat_map(|step| self.programs[(self.parity + step) % 2].step());
        submit(&self.device, commands, self.most_work());
        let (clock, mut taken) = self.read_clock()?;
        // Metal can report work that it aborted as done.
        if clock.status == clock::RUNNING && taken.len() != steps {
            return Err(Error::run(
                "the GPU dropped part of its work; its driver may have reset it",
            ));
        }
        if !taken.is_empty() {
            self.steps_in_time =
                SUBMISSION_SECONDS * taken.len() as f64 / started.elapsed().as_secs_f64();
        }
        // The host's time must not pick up the f32 rounding of sizes that it knows exactly.
        for (index, size) in taken.iter_mut().enumerate() {
            match self.problem.stepping {
                _ if index == 0 => *size = batch.first,
                Stepping::Fixed(dt) => *size = dt,
                Stepping::Cfl(_) => {}
            }
        }
        self.parity = (self.parity + taken.len()) % 2;
        self.clock = clock;
        Ok(Outcome { taken, failed: clock.status == clock::FAILED })
    }
}

impl Solver for Gpu {
    fn load(&mut self, state: &State, ghosts: &Ghosts) -> Result<()> {
        let (cfl, fixed_step) = match self.problem.stepping {
            Stepping::Cfl(cfl) => (cfl, 0.0),
            Stepping::Fixed(dt) => (0.0, dt),
        };
        let per_spacing = [[1.0, 0.0], [0.0, 1.0]].map(|unit| self.problem.grid.rate(unit));
        self.clock = Clock {
            per_spacing,
            ghost_speeds: ghosts.wave_speeds(&self.problem),
            cfl,
            fixed_step,
            ..Clock::default()
        };
        self.clock = self.device.guarded(|| {
            self.upload(state, ghosts)?;
            self.wind(clock::STARTING, 0.0, 0.0);
            submit(&self.device, &self.programs[self.parity].start, usize::MAX);
            Ok(self.read_clock()?.0)
        })?;
        Ok(())
    }

    fn proposal(&self) -> Proposal {
        let size = if let Stepping::Fixed(dt) = self.problem.stepping { dt } else { self.clock.dt };
        Proposal { size, rate: self.problem.grid.rate(self.clock.speeds) }
    }

    fn advance(&mut self, batch: Batch) -> Result<Outcome> {
        self.device.clone().guarded(|| self.run_batch(batch))
    }

    fn diagnose(&mut self, dt: f64) -> Result<Option<(usize, Point)>> {
        self.device.guarded(|| {
            self.wind(clock::RUNNING, dt, 0.0);
            let stages = &self.programs[self.parity].stages;
            for (stage, commands) in stages.iter().enumerate() {
                submit(&self.device, commands, self.most_work());
                let cell: u32 = self
                    .device
                    .fetch(&self.staging, [(&self.verdict, 0..4)])
                    .read(bytemuck::pod_read_unaligned)?;
                if cell != NO_CELL {
                    let points =
                        self.read_points(stage_buffers(stage, stages.len()).1, &[cell as usize])?;
                    return Ok(Some((cell as usize, points[0])));
                }
            }
            Ok(None)
        })
    }

    fn state(&mut self) -> Result<State> {
        self.device.guarded(|| self.download())
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        self.device.guarded(|| self.read_points(0, cells))
    }

    fn totals(&mut self) -> Result<Totals> {
        self.device.guarded(|| self.read_totals())
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        self.device.guarded(|| self.start_picture())
    }

    fn bytes(&self) -> u64 {
        let copy: u64 = self.slabs.iter().map(|slab| slab.states[0].size()).sum();
        let pictures = (4 * PICTURES_IN_FLIGHT * self.problem.grid.cells()) as u64;
        copy * self.precision.copies() as u64 + pictures + self.staging.size()
    }

    fn traffic(&self) -> usize {
        // Each sweep reads the state and rewrites the increment, but the step's first has none to
        // read. Each stage reads the base and its carry, and writes a state. The survey reads one.
        let stage =
            3 * self.problem.grid.dimensions + 2 + usize::from(self.precision == Precision::F32);
        stage
            * self.problem.integrator.weights().len()
            * self.problem.variables()
            * self.precision.bytes()
    }

    /// Takes one step that the caller does not hear of, so use it last.
    fn profile(&mut self) -> Result<Vec<(&'static str, f64)>> {
        let mut times: Vec<(&'static str, f64)> = Vec::new();
        if self.device.inner.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            self.wind(clock::RUNNING, self.proposal().size, 0.0);
            for command in self.programs[self.parity].step() {
                let seconds =
                    self.device.guarded(|| commands::time(&self.device, command, &self.staging))?;
                match times.iter_mut().find(|(name, _)| *name == command.name()) {
                    Some((_, total)) => *total += seconds,
                    None => times.push((command.name(), seconds)),
                }
            }
        }
        Ok(times)
    }
}

#[cfg(test)]
pub(crate) mod tests;
