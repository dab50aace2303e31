//! The GPU back end: the kernels of `shaders/` on buffers that stay on the device.

mod adapter;
pub(crate) mod assigned;
mod batch;
mod clock;
mod commands;
mod device;
mod evaluate;
mod frames;
mod halos;
mod health;
mod kernels;
mod open;
mod painter;
mod pipeline;
mod pool;
mod preprocess;
mod program;
mod reachable;
mod records;
mod shaders;
mod shared;
mod sizes;
mod slab;
mod tile;
mod transfer;
mod upload;
mod work;

pub(crate) use adapter::{Adapter, NO_ADAPTER};
pub(crate) use evaluate::{bandwidth, evaluate};

use crate::error::Result;
use crate::physics::state::conserved::Point;
use crate::solver::boundary::Surroundings;
use crate::solver::layer::{Layer, PendingLayers};
use crate::solver::memory::too_large;
use crate::solver::quiet::FULL_STEPS;
use crate::solver::state::State;
use crate::solver::subdomain::{Subdomain, SubdomainSolver};
use crate::solver::totals::Totals;
use crate::solver::{
    Batch, Outcome, PendingField, Precision, Problem, Proposal, Solver, Stepper, Stepping,
    UNRELIABLE,
};
use batch::{Control, SUBMISSION_SECONDS};
use clock::{Clock, quad};
use device::Device;
use frames::FrameRing;
use painter::Painter;
use program::{Builder, Program, Scratch};
use shaders::Shaders;
use slab::Slab;
use std::collections::VecDeque;
use std::time::Instant;
pub use tile::Kernel;
use tile::{Compiler, Shape};
use wgpu::Buffer;
use work::{Encoded, Work};

/// A state up to this size comes back in one piece for each buffer, and a larger one in four in all.
const SMALL_STATE: u64 = 1 << 20;
/// A piece is no larger than this, though.
const LARGEST_PIECE: u64 = 129 << 20;

/// What the device's limits decide. Tests lower them.
#[derive(Clone, Copy)]
struct Tuning {
    shape: Shape,
    binding_bytes: u64,
    most_groups: usize,
}

impl Tuning {
    fn of(adapter: &Adapter, problem: &Problem, kernel: Option<Kernel>) -> Tuning {
        let is_3d = problem.grid.dimensions == 3;
        let limits = adapter.inner.limits();
        let memory = limits.max_compute_workgroup_storage_size.min(32 << 10) as usize;
        let compiler = match adapter.info.backend {
            wgpu::Backend::Dx12 => Compiler::Fxc,
            _ if adapter.is_software() => Compiler::Software,
            _ => Compiler::Card,
        };
        let usual = if compiler == Compiler::Card { Kernel::Tiled } else { Kernel::Sweeps };
        Tuning {
            shape: match kernel.unwrap_or(usual) {
                // Six planes of a tile do not fit shared memory.
                Kernel::Tiled if !is_3d => Shape::Tiled { memory },
                _ => Shape::Sweeps(compiler),
            },
            // Small slabs keep addresses within i32, and one dispatch short on a slow card. In 3D they need
            // more rows than that allows, or their ghosts would take up much of the memory.
            binding_bytes: limits
                .max_storage_buffer_binding_size
                .min(limits.max_buffer_size)
                .min(if is_3d { 1 << 30 } else { 256 << 20 }),
            most_groups: limits.max_compute_workgroups_per_dimension as usize,
        }
    }
}

pub(crate) fn solver(
    adapter: &Adapter,
    problem: &Problem,
    precision: Precision,
    kernel: Option<Kernel>,
) -> Result<Box<dyn SubdomainSolver>> {
    Ok(Box::new(Gpu::new(adapter, problem, precision, Tuning::of(adapter, problem, kernel))?))
}

struct Gpu {
    device: Device,
    problem: Problem,
    subdomain: Subdomain,
    shape: Shape,
    most_groups: usize,
    precision: Precision,
    slabs: Vec<Slab>,
    programs: [Program; 2],
    /// Which buffers hold the state now.
    parity: usize,
    /// Whether a picture lies in the slabs' picture buffers.
    holds_picture: bool,
    /// The device's clock as last read.
    clock: Clock,
    /// The same before the last batch.
    before: Clock,
    /// When the interior of the next step was begun, if it was.
    begun: Option<Instant>,
    control: Control,
    frame_ring: Option<FrameRing>,
    /// The size of all these buffers.
    bytes: u64,
    /// In the host's memory.
    staging: Buffer,
    painter: Option<Painter>,
    /// For each parity, steps that were encoded while the device was busy.
    encoded: [VecDeque<Encoded>; 2],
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
        sizes::require_room_for_frames(problem, precision, adapter)?;
        let device = open::open(adapter)?;
        let shaders = Shaders { problem, precision, shape: tuning.shape };
        let tile = shaders.tile();
        let reserved = device.reserve(|device| {
            let slabs = Slab::split(device, &shaders, tuning.binding_bytes)?;
            let control = Control::new(device, problem, precision, &slabs);
            let bands = slabs
                .iter()
                .map(|slab| tile.band(slab.size(), (problem, precision), tuning.binding_bytes));
            let [slots, band] = bands.max().unwrap_or([1; 2]);
            let buffers = tile.scratch_bytes(slots, precision).into_iter();
            let scratch = Scratch {
                slots,
                band,
                buffers: buffers.map(|bytes| device.storage(bytes)).collect(),
            };
            let bytes = device.requested_bytes();
            let rows = slabs[0].rows.len() + 1;
            let pieces = if slabs[0].bytes_of(0..rows).end <= SMALL_STATE {
                1
            } else {
                precision.bytes() / 2
            };
            // Both halos to send, each with its compensation.
            let most = (LARGEST_PIECE / slabs[0].row_bytes).max(1) as usize;
            let rows = rows
                .div_ceil(pieces)
                .min(most)
                .max(2 * problem.subdomain().halos.iter().sum::<usize>());
            let staging = device.staging(slabs[0].bytes_of(0..rows).end.max(control.bytes()));
            Ok((slabs, control, staging, scratch, bytes))
        });
        if device.health.is_out_of_memory() {
            let but = format!("{} has less than that free", adapter.info.name);
            return Err(too_large(problem, device.requested_bytes(), &but));
        }
        let (slabs, control, staging, scratch, bytes) = reserved?;
        let programs = device.guarded(|| {
            slabs.iter().try_for_each(|slab| slab.upload_tables(&device, &shaders, &staging))?;
            let builder =
                Builder::new(&device, shaders, &slabs, &control, scratch, tuning.most_groups)?;
            Ok([0, 1].map(|parity| builder.build(parity)))
        })?;
        Ok(Gpu {
            programs,
            problem: problem.clone(),
            subdomain: problem.subdomain(),
            shape: tuning.shape,
            most_groups: tuning.most_groups,
            before: Clock::default(),
            begun: None,
            parity: 0,
            holds_picture: false,
            frame_ring: None,
            clock: Clock::default(),
            // Until it is measured, assume a very slow device.
            steps_in_time: SUBMISSION_SECONDS / (1e-7 * problem.cell_stages()),
            device,
            precision,
            slabs,
            control,
            staging,
            painter: None,
            encoded: Default::default(),
            bytes,
        })
    }
}

impl Solver for Gpu {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        let Surroundings { ghosts, timed_boundary } = surroundings;
        let (cfl, fixed_step) = match self.problem.stepping {
            Stepping::Fixed(dt) => (0.0, dt),
            by_speed => (by_speed.size(1.0), 0.0),
        };
        self.clock = Clock {
            per_spacing: quad(self.problem.grid.per_spacing()),
            ghost_speeds: quad(if timed_boundary.is_some() {
                [0.0; _]
            } else {
                ghosts.wave_speeds(&self.problem)
            }),
            cfl,
            limiter_cfl: self.problem.stepping.limiter_cfl(),
            frame_velocity: state.frame_velocity / state.units.velocity,
            fixed_step,
            full_steps: FULL_STEPS.into(),
            every_cell: self.problem.every_cell.into(),
            ..self.clock
        };
        self.frame_ring = timed_boundary.clone().map(FrameRing::new);
        self.upload_frames([time; 2])?;
        self.clock = self.device.clone().guarded(|| {
            self.upload(state, ghosts)?;
            self.reset_clock(clock::STARTING, 0.0, 0.0);
            let work = Work::on(&self.device).run(&self.programs[self.parity].start);
            self.read_clock(work)
        })?;
        Ok(())
    }

    fn state(&mut self) -> Result<State> {
        self.device.guarded(|| self.download())
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        self.holds_picture = true;
        let field = self.device.guarded(|| self.read_schlieren())?;
        Ok(Box::new(|| Ok(field)))
    }

    fn prepare_layers(&mut self, layers: &[Layer], most: usize) -> Result<usize> {
        self.painter = Painter::new(self, layers, most)?;
        Ok(self.painter.as_ref().map_or(0, |painter| painter.at_once))
    }

    fn paint(&mut self) -> Result<PendingLayers> {
        self.device.guarded(|| self.paint_now())
    }

    /// Takes one step that the caller does not see, so use it last.
    fn profile(&mut self) -> Result<Vec<(&'static str, f64)>> {
        let mut times: Vec<(&'static str, f64)> = Vec::new();
        if self.device.shared.inner.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            let size = self.proposal().size;
            self.device.clone().guarded(|| {
                self.reset_clock(clock::RUNNING, size, 0.0);
                Ok(())
            })?;
            for command in self.programs[self.parity].step() {
                let seconds =
                    self.device.guarded(|| Work::on(&self.device).time(command, &self.staging))?;
                match times.iter_mut().find(|(name, _)| *name == command.name()) {
                    Some((_, total)) => *total += seconds,
                    None => times.push((command.name(), seconds)),
                }
            }
        }
        Ok(times)
    }
}

impl Stepper for Gpu {
    fn proposal(&self) -> Proposal {
        let size = self.problem.stepping.fixed().unwrap_or(self.clock.dt);
        Proposal { size, rate: self.problem.step_rate(self.clock.speeds()) }
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        // A formula that fails is no failure of the device.
        let batch = self.upload_frames_for(batch)?;
        *outcome = self.device.clone().guarded(|| self.run_batch(batch))?;
        Ok(())
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        let fault = self.fault(dt)?.ok_or_else(|| self.device.health.fail(UNRELIABLE))?;
        Ok((fault.cell, fault.point))
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        let held: Vec<_> = cells.iter().map(|&cell| self.subdomain.held(cell)).collect();
        self.device.guarded(|| self.read_points(None, &held))
    }

    fn totals(&mut self) -> Result<Totals> {
        self.partial_integrals()
            .map(|partial_integrals| Totals::of(&self.problem, &partial_integrals))
    }

    fn bytes(&self) -> u64 {
        self.bytes
    }
}

#[cfg(test)]
pub(crate) mod tests;
