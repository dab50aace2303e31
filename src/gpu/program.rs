//! Everything that the device will be asked to do, bound before the first step.

use super::batch::Control;
use super::clock::BLOCK;
use super::commands::Command;
use super::device::Device;
use super::kernels::Kernels;
use super::pipeline::Pipeline;
use super::shaders::{GROUP, Shaders};
use super::sizes::maxima_bytes;
use super::slab::{MAXIMA_GROUPS, Slab, SlabUniform, TimedGhost};
use crate::error::Result;
use crate::solver::grid::GHOSTS;
use crate::solver::{Increment, Precision};
use std::ops::Range;
use wgpu::Buffer;

/// The commands for a state of one parity. A step moves the state to the other.
pub(super) struct Program {
    /// Fills a new state's ghost rows and finds its wave speeds.
    pub start: Vec<Command>,
    /// Decides what a step computes and, if there are halos, does what needs none.
    pub opening: Vec<Command>,
    /// Passes new halos on to the slabs' ghost rows.
    pub after_halos: Vec<Command>,
    pub stages: Vec<Vec<Command>>,
    /// Samples the next state's probes, finds its wave speeds, and keeps or rejects the step.
    pub finish: Vec<Command>,
    pub integrals: Vec<Command>,
    /// In 1D and 2D, one for each slab.
    pub picture: Vec<Command>,
    /// Puts back what a picture has covered.
    pub restore: Vec<Command>,
}

impl Program {
    pub fn step(&self) -> impl Iterator<Item = &Command> {
        self.opening.iter().chain(self.stages.iter().flatten()).chain(&self.finish)
    }
}

/// A slab with the small buffers that only its commands use.
struct BoundSlab<'a> {
    slab: &'a Slab,
    /// One for each stage. Kernels outside the stages take the first.
    uniforms: Vec<Buffer>,
    /// With halos, the rows of the first stage: the interior, and then each side of it.
    first_stage: Vec<Range<usize>>,
}

/// What one sweep of a stage leaves for the next. All slabs share it.
pub(super) struct Scratch {
    /// The tiles that it has room for, and those that one dispatch covers.
    pub slots: usize,
    pub band: usize,
    pub buffers: Vec<Buffer>,
}

pub(super) struct Builder<'a> {
    device: &'a Device,
    shaders: Shaders<'a>,
    slabs: Vec<BoundSlab<'a>>,
    control: &'a Control,
    kernels: Kernels,
    /// The most workgroups along one dimension of a dispatch.
    most_groups: usize,
    maxima_groups: usize,
    /// What each workgroup of the `maxima` kernel finds.
    partials: Buffer,
    scratch: Scratch,
}

impl<'a> Builder<'a> {
    pub fn new(
        device: &'a Device,
        shaders: Shaders<'a>,
        slabs: &'a [Slab],
        control: &'a Control,
        scratch: Scratch,
        most_groups: usize,
    ) -> Result<Self> {
        let (problem, bytes) = (shaders.problem, maxima_bytes(shaders.problem, shaders.precision));
        let maxima_groups =
            slabs[0].cells().div_ceil(4 * GROUP * BLOCK).min(MAXIMA_GROUPS).min(most_groups);
        let bound = |(index, slab): (usize, &'a Slab)| {
            let uniform = |stage, rows| {
                let uniform = slab.uniform(problem, (stage, rows), index * maxima_groups);
                device.uniform(bytemuck::bytes_of(&uniform))
            };
            let (subdomain, stages) = (problem.subdomain(), 0..problem.integrator.weights().len());
            let (interior, all) = (subdomain.interior(), subdomain.swept(0));
            let sides = [all.start..interior.start, interior.end..all.end];
            let parts =
                [interior].into_iter().chain(sides.into_iter().filter(|rows| !rows.is_empty()));
            BoundSlab {
                slab,
                uniforms: stages.map(|stage| uniform(stage, subdomain.swept(stage))).collect(),
                first_stage: parts.filter(|_| subdomain.has_halos()).collect(),
            }
        };
        Ok(Builder {
            slabs: slabs.iter().enumerate().map(bound).collect(),
            kernels: Kernels::compile(device, &shaders, &slabs[0])?,
            partials: device.storage((slabs.len() * maxima_groups * bytes) as u64),
            scratch,
            device,
            shaders,
            control,
            most_groups,
            maxima_groups,
        })
    }

    pub fn build(&self, parity: usize) -> Program {
        let (problem, control) = (self.shaders.problem, self.control);
        let stages = 0..problem.integrator.weights().len();
        let samples = self.sample(1 - parity, &problem.probes, true, &control.samples);
        let restore =
            |BoundSlab { slab, .. }: &BoundSlab| slab.restore(parity, 4 * slab.cells() as u64);
        // All before any stage, because the stages write to the activity mask.
        let marks = self.slabs.iter().map(|bound| self.mark_active(bound));
        let interiors = (self.slabs.iter().filter(|bound| !bound.first_stage.is_empty()))
            .flat_map(|bound| self.sweep(bound, parity, 0, &bound.first_stage[..1]));
        Program {
            opening: marks.chain(interiors).collect(),
            after_halos: self.exchange_state(parity),
            start: self.exchange_state(parity).into_iter().chain(self.maxima(parity)).collect(),
            stages: stages.map(|stage| self.stage(parity, stage)).collect(),
            finish: samples.into_iter().chain(self.maxima(1 - parity)).collect(),
            integrals: self.integrals(parity),
            picture: self.slabs.iter().filter_map(|bound| self.picture(bound, parity)).collect(),
            restore: self.slabs.iter().map(restore).collect(),
        }
    }

    fn stage(&self, parity: usize, stage: usize) -> Vec<Command> {
        let (problem, Control { clock, activity, .. }) = (self.shaders.problem, self.control);
        let stages = problem.integrator.weights().len();
        let (written, last) = (Increment::of_stage(stage, stages).1, stage + 1 == stages);
        let mut commands = Vec::new();
        for bound @ BoundSlab { slab, uniforms, first_stage, .. } in &self.slabs {
            let sides = first_stage.get(1..).filter(|_| stage == 0);
            commands.extend(self.sweep(
                bound,
                parity,
                stage,
                sides.unwrap_or(&[problem.subdomain().swept(stage)]),
            ));
            if let Some(change_phase) = self.kernels.change_phase.as_ref().filter(|_| last) {
                let [next_base, after] = [slab.base(1 - parity), slab.increment(parity, written)];
                let buffers = [&uniforms[0], clock, next_base, after, activity];
                commands.push(self.dispatch(
                    change_phase,
                    &buffers,
                    slab.cells().div_ceil(GROUP),
                    0,
                ));
            }
        }
        commands.extend(match last {
            true => self.exchange_state(1 - parity),
            false => self.exchange(|slab| slab.increment(parity, written)),
        });
        commands
    }

    /// A stage on one slab, on each of some ranges of held `rows`.
    fn sweep(
        &self,
        bound: &BoundSlab,
        parity: usize,
        stage: usize,
        rows: &[Range<usize>],
    ) -> Vec<Command> {
        let (problem, Control { clock, activity, .. }, slab) =
            (self.shaders.problem, self.control, bound.slab);
        let (read, written) = Increment::of_stage(stage, problem.integrator.weights().len());
        let [base, compensation] = [slab.base(parity), slab.compensation(parity)];
        let [next_base, after] = [slab.base(1 - parity), slab.increment(parity, written)];
        let increment = read.map_or(compensation, |read| slab.increment(parity, read));
        let mut commands = Vec::from_iter(self.timed_boundary(bound, stage, [base, increment]));
        let own = [
            &bound.uniforms[stage],
            base,
            compensation,
            clock,
            increment,
            after,
            next_base,
            activity,
            &slab.active_rows,
        ];
        let mut buffers = slab.with_geometry(&own);
        buffers.extend(&slab.surface);
        for (ghosts, curvatures) in &self.kernels.curvatures {
            let cells: usize = slab.size()[..problem.grid.dimensions]
                .iter()
                .map(|cells| cells + 2 * ghosts)
                .product();
            commands.push(self.dispatch(curvatures, &buffers, cells.div_ceil(GROUP), 0));
        }
        buffers.extend(&self.scratch.buffers);
        let (tile, kernels) = (self.shaders.tile(), &self.kernels.stage);
        let tiles = tile.count(slab.size());
        for rows in rows {
            for first in (0..tiles).step_by(self.scratch.band) {
                let count = self.scratch.band.min(tiles - first);
                let (band, slots) = ([first as i32, count as i32], self.scratch.slots.min(count));
                let uniform = SlabUniform {
                    band,
                    slots: slots as i32,
                    ..slab.uniform(problem, (stage, rows.clone()), 0)
                };
                let uniform = self.device.uniform(bytemuck::bytes_of(&uniform));
                let (buffers, cells) = (
                    [&[&uniform], &buffers[1..]].concat(),
                    slab.cells() * count / (tiles * kernels.len()),
                );
                commands.extend(
                    kernels
                        .iter()
                        .map(|kernel| self.dispatch(kernel, &buffers, slots * tile.groups, cells)),
                );
            }
        }
        commands
    }

    fn mark_active(&self, BoundSlab { slab, uniforms, .. }: &BoundSlab) -> Command {
        let buffers =
            [&uniforms[0], &self.control.clock, &self.control.activity, &slab.active_rows];
        let groups = self.shaders.tile().count(slab.size()).div_ceil(GROUP);
        self.dispatch(&self.kernels.mark_active, &buffers, groups, 0)
    }

    /// Finds a state's wave speeds, and from them the size of its step.
    fn maxima(&self, parity: usize) -> Vec<Command> {
        let Control { clock, activity, sizes, frames, .. } = self.control;
        let maxima = self.slabs.iter().map(|BoundSlab { slab, uniforms, .. }| {
            let [base, compensation] = [slab.base(parity), slab.compensation(parity)];
            let own = [
                &uniforms[0],
                base,
                compensation,
                &self.partials,
                clock,
                activity,
                &slab.column_maxima,
            ];
            self.dispatch(&self.kernels.maxima, &slab.with_geometry(&own), self.maxima_groups, 0)
        });
        let buffers: Vec<_> =
            [clock, &self.partials, activity, sizes].into_iter().chain(frames).collect();
        maxima.chain([self.dispatch(&self.kernels.next_step, &buffers, 1, 0)]).collect()
    }

    /// Copies some cells `into` a buffer: after those of the batch's earlier steps, if `logged`.
    fn sample(&self, parity: usize, cells: &[usize], logged: bool, into: &Buffer) -> Vec<Command> {
        let sample = |BoundSlab { slab, uniforms, .. }: &BoundSlab| {
            let sampled = slab.sampled(self.shaders.problem, cells, logged);
            let probe = self.kernels.probe.as_ref().filter(|_| !sampled.is_empty())?;
            let sampled = self.device.storage_with(bytemuck::cast_slice(&sampled));
            let [base, compensation] = [slab.base(parity), slab.compensation(parity)];
            let buffers = [&uniforms[0], base, compensation, &self.control.clock, &sampled, into];
            Some(self.dispatch(probe, &buffers, 1, 0))
        };
        self.slabs.iter().filter_map(sample).collect()
    }

    fn integrals(&self, parity: usize) -> Vec<Command> {
        let cells = self.shaders.problem.measured_cells();
        let measured =
            self.control.measured.iter().flat_map(|into| self.sample(parity, &cells, false, into));
        let integrate = |(BoundSlab { slab, uniforms, .. }, sums): (&BoundSlab, _)| {
            let own = [&uniforms[0], slab.base(parity), slab.compensation(parity), sums];
            self.dispatch(&self.kernels.integrals, &slab.with_geometry(&own), slab.segments(), 0)
        };
        measured.chain(self.slabs.iter().zip(&self.control.integrals).map(integrate)).collect()
    }

    fn picture(
        &self,
        BoundSlab { slab, uniforms, .. }: &BoundSlab,
        parity: usize,
    ) -> Option<Command> {
        let [base, compensation] = [slab.base(parity), slab.compensation(parity)];
        let own = [&uniforms[0], base, compensation, slab.picture_buffer(), &self.control.clock];
        let groups = slab.size()[0].div_ceil(GROUP) * slab.size()[1];
        Some(self.dispatch(self.kernels.picture.as_ref()?, &slab.with_geometry(&own), groups, 0))
    }

    fn dispatch(
        &self,
        pipeline: &Pipeline,
        buffers: &[&Buffer],
        groups: usize,
        cells: usize,
    ) -> Command {
        Command::dispatch(self.device, pipeline, buffers, groups, self.most_groups, cells)
    }

    /// Brings a slab's fixed ghosts to a stage's time, if they depend on time.
    fn timed_boundary(
        &self,
        bound: &BoundSlab,
        stage: usize,
        [base, increment]: [&Buffer; 2],
    ) -> Option<Command> {
        let (BoundSlab { slab, uniforms, .. }, cells) = (bound, bound.slab.timed_ghosts.as_ref()?);
        let count = cells.size() as usize / size_of::<TimedGhost>();
        let (kernel, frames) =
            (self.kernels.timed_boundary.as_ref()?, self.control.frames.as_ref()?);
        // The first stage in f64 has no increment, and one buffer may not be bound twice for writing.
        let compensation = match self.shaders.precision {
            Precision::F64 if stage == 0 => slab.picture_buffer(),
            _ => increment,
        };
        let buffers = [&uniforms[stage], &self.control.clock, frames, cells, base, compensation];
        Some(self.dispatch(kernel, &buffers, count.div_ceil(GROUP), 0))
    }

    fn exchange_state(&self, parity: usize) -> Vec<Command> {
        let mut copies = self.exchange(|slab| slab.base(parity));
        if self.shaders.precision == Precision::F32 {
            copies.extend(self.exchange(|slab| slab.compensation(parity)));
        }
        copies
    }

    /// Copies the edge rows of one buffer of each slab into its neighbours' ghost rows.
    fn exchange(&self, buffer: impl Fn(&Slab) -> &Buffer) -> Vec<Command> {
        let mut copies = Vec::new();
        for BoundSlab { slab, .. } in &self.slabs {
            for (end, neighbour) in slab.neighbours.iter().enumerate() {
                let Some(neighbour) = neighbour.map(|index| self.slabs[index].slab) else {
                    continue;
                };
                let edge = if end == 0 { neighbour.rows.len() - GHOSTS } else { 0 };
                copies.push(Command::Copy {
                    from: buffer(neighbour).clone(),
                    range: neighbour.bytes_of(edge..edge + GHOSTS),
                    to: buffer(slab).clone(),
                    offset: (slab.rows.len() + end * GHOSTS) as u64 * slab.row_bytes,
                });
            }
        }
        copies
    }
}
