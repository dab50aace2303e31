//! Everything that the device will be asked to do, bound before the first step.

use super::batch::Logbook;
use super::clock::BLOCK;
use super::commands::Command;
use super::device::{Device, Pipeline};
use super::pipelines::Pipelines;
use super::reel;
use super::shaders::{GROUP, Shaders};
use super::slab::{SURVEY_GROUPS, Slab};
use crate::error::Result;
use crate::solver::grid::GHOSTS;
use crate::solver::{Increment, Precision};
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
    pub totals: Vec<Command>,
    /// One for each slab.
    pub picture: Vec<Command>,
    /// Puts back what a picture has covered.
    pub wipe: Vec<Command>,
}

impl Program {
    pub fn step(&self) -> impl Iterator<Item = &Command> {
        self.opening.iter().chain(self.stages.iter().flatten()).chain(&self.finish)
    }
}

/// A slab with the small buffers that only its commands use.
struct Site<'a> {
    slab: &'a Slab,
    /// One for each stage. Kernels outside the stages take the first.
    uniforms: Vec<Buffer>,
    /// With halos, those of the first stage on the interior, and then on each side of it.
    first_stage: Vec<Buffer>,
    /// Its driven ghosts, if it has any, and their number.
    driven: Option<(Buffer, usize)>,
}

pub(super) struct Builder<'a> {
    device: &'a Device,
    shaders: Shaders<'a>,
    sites: Vec<Site<'a>>,
    logbook: &'a Logbook,
    pipelines: Pipelines,
    /// The most workgroups along one dimension of a dispatch.
    most_groups: usize,
    survey_groups: usize,
    /// What each of the survey's workgroups finds.
    partials: Buffer,
    /// What one part of a stage leaves for the next.
    kept_faces: Option<Buffer>,
}

impl<'a> Builder<'a> {
    pub fn new(
        device: &'a Device,
        shaders: Shaders<'a>,
        slabs: &'a [Slab],
        logbook: &'a Logbook,
        kept_faces: Option<Buffer>,
        most_groups: usize,
    ) -> Result<Self> {
        let (problem, bytes) = (shaders.problem, shaders.precision.bytes());
        let survey_groups =
            slabs[0].cells().div_ceil(4 * GROUP * BLOCK).min(SURVEY_GROUPS).min(most_groups);
        let site = |(index, slab): (usize, &'a Slab)| {
            let uniform = |stage, rows| {
                let uniform = slab.uniform(problem, (stage, rows), index * survey_groups);
                device.uniform(bytemuck::bytes_of(&uniform))
            };
            let (portion, stages) = (problem.portion(), 0..problem.integrator.weights().len());
            let (interior, all) = (portion.interior(), portion.swept(0));
            let sides = [all.start..interior.start, interior.end..all.end];
            let parts =
                [interior].into_iter().chain(sides.into_iter().filter(|rows| !rows.is_empty()));
            let spots = problem.is_driven.then(|| reel::spots(problem, slab));
            Site {
                slab,
                uniforms: stages.map(|stage| uniform(stage, portion.swept(stage))).collect(),
                first_stage: parts
                    .filter(|_| portion.has_halos())
                    .map(|rows| uniform(0, rows))
                    .collect(),
                driven: (spots.filter(|spots| !spots.is_empty()))
                    .map(|spots| (device.storage_with(bytemuck::cast_slice(&spots)), spots.len())),
            }
        };
        Ok(Builder {
            sites: slabs.iter().enumerate().map(site).collect(),
            pipelines: Pipelines::compile(device, &shaders, &slabs[0])?,
            partials: device.storage((slabs.len() * survey_groups * 4 * bytes) as u64),
            kept_faces,
            device,
            shaders,
            logbook,
            most_groups,
            survey_groups,
        })
    }

    pub fn build(&self, parity: usize) -> Program {
        let (problem, logbook) = (self.shaders.problem, self.logbook);
        let stages = 0..problem.integrator.weights().len();
        let samples = self.sample(1 - parity, &problem.probes, true, &logbook.samples);
        let wipe = |Site { slab, .. }: &Site| {
            let spare = slab.increment(parity, Increment::Spare);
            Command::mirror(spare, slab.picture_bytes(), slab.canvas())
        };
        // All before any stage, which notes in the watch what has stirred since.
        let rolls = self.sites.iter().map(|site| self.roll(site));
        let interiors = (self.sites.iter().filter(|site| !site.first_stage.is_empty()))
            .flat_map(|site| self.sweep(site, parity, 0, &site.first_stage[..1]));
        Program {
            opening: rolls.chain(interiors).collect(),
            after_halos: self.exchange_state(parity),
            start: self.exchange_state(parity).into_iter().chain(self.survey(parity)).collect(),
            stages: stages.map(|stage| self.stage(parity, stage)).collect(),
            finish: samples.into_iter().chain(self.survey(1 - parity)).collect(),
            totals: self.totals(parity),
            picture: self.sites.iter().map(|site| self.picture(site, parity)).collect(),
            wipe: self.sites.iter().map(wipe).collect(),
        }
    }

    fn stage(&self, parity: usize, stage: usize) -> Vec<Command> {
        let (problem, Logbook { clock, watch, .. }) = (self.shaders.problem, self.logbook);
        let stages = problem.integrator.weights().len();
        let (written, last) = (Increment::of_stage(stage, stages).1, stage + 1 == stages);
        let mut commands = Vec::new();
        for site @ Site { slab, uniforms, first_stage, .. } in &self.sites {
            let sides = first_stage.get(1..).filter(|_| stage == 0);
            commands.extend(self.sweep(
                site,
                parity,
                stage,
                sides.unwrap_or(&uniforms[stage..=stage]),
            ));
            if let Some(boil) = self.pipelines.boil.as_ref().filter(|_| last) {
                let [next_base, after] = [slab.base(1 - parity), slab.increment(parity, written)];
                let buffers = [&uniforms[0], clock, next_base, after, watch];
                commands.push(self.dispatch(boil, &buffers, slab.cells().div_ceil(GROUP), 0));
            }
        }
        commands.extend(match last {
            true => self.exchange_state(1 - parity),
            false => self.exchange(|slab| slab.increment(parity, written)),
        });
        commands
    }

    /// A stage on one slab, on the rows that each of some `uniforms` names.
    fn sweep(&self, site: &Site, parity: usize, stage: usize, uniforms: &[Buffer]) -> Vec<Command> {
        let (problem, Logbook { clock, watch, .. }, slab) =
            (self.shaders.problem, self.logbook, site.slab);
        let (read, written) = Increment::of_stage(stage, problem.integrator.weights().len());
        let [base, carry] = [slab.base(parity), slab.carry(parity)];
        let [next_base, after] = [slab.base(1 - parity), slab.increment(parity, written)];
        let owed = read.map_or(carry, |read| slab.increment(parity, read));
        let mut commands = Vec::from_iter(self.follow(site, stage, [base, owed]));
        let own = [&uniforms[0], base, carry, clock, owed, after, next_base, watch, &slab.spans];
        let mut buffers = slab.with_setting(&own);
        buffers.extend(&slab.surface);
        for (ghosts, contour) in &self.pipelines.contours {
            let ([columns, rows], across) = (slab.size(), problem.grid.dimensions - 1);
            let cells = (columns + 2 * ghosts) * (rows + 2 * ghosts * across);
            commands.push(self.dispatch(contour, &buffers, cells.div_ceil(GROUP), 0));
        }
        buffers.extend(&self.kept_faces);
        let (groups, parts) = (self.shaders.band().groups(slab.size()), &self.pipelines.stage);
        let cells = slab.cells() / parts.len();
        for uniform in uniforms {
            buffers[0] = uniform;
            commands.extend(parts.iter().map(|part| self.dispatch(part, &buffers, groups, cells)));
        }
        commands
    }

    fn roll(&self, Site { slab, uniforms, .. }: &Site) -> Command {
        let buffers = [&uniforms[0], &self.logbook.clock, &self.logbook.watch, &slab.spans];
        let groups = self.shaders.band().count(slab.size()).div_ceil(GROUP);
        self.dispatch(&self.pipelines.roll, &buffers, groups, 0)
    }

    /// Finds a state's wave speeds, and from them the size of its step.
    fn survey(&self, parity: usize) -> Vec<Command> {
        let Logbook { clock, watch, sizes, frames, .. } = self.logbook;
        let surveys = self.sites.iter().map(|Site { slab, uniforms, .. }| {
            let [base, carry] = [slab.base(parity), slab.carry(parity)];
            let own = [&uniforms[0], base, carry, &self.partials, clock, watch, &slab.stacks];
            self.dispatch(&self.pipelines.survey, &slab.with_setting(&own), self.survey_groups, 0)
        });
        let buffers: Vec<_> =
            [clock, &self.partials, watch, sizes].into_iter().chain(frames).collect();
        surveys.chain([self.dispatch(&self.pipelines.tick, &buffers, 1, 0)]).collect()
    }

    /// Copies some cells `into` a buffer: after those of the batch's earlier steps, if `logged`.
    fn sample(&self, parity: usize, cells: &[usize], logged: bool, into: &Buffer) -> Vec<Command> {
        let sample = |Site { slab, uniforms, .. }: &Site| {
            let spots = slab.spots(self.shaders.problem, cells, logged);
            let probe = self.pipelines.probe.as_ref().filter(|_| !spots.is_empty())?;
            let spots = self.device.storage_with(bytemuck::cast_slice(&spots));
            let [base, carry] = [slab.base(parity), slab.carry(parity)];
            let buffers = [&uniforms[0], base, carry, &self.logbook.clock, &spots, into];
            Some(self.dispatch(probe, &buffers, 1, 0))
        };
        self.sites.iter().filter_map(sample).collect()
    }

    fn totals(&self, parity: usize) -> Vec<Command> {
        let cells: Vec<_> = self.shaders.problem.walls().iter().map(|wall| wall.cell).collect();
        let walls =
            self.logbook.walls.iter().flat_map(|into| self.sample(parity, &cells, false, into));
        let tally = |(Site { slab, uniforms, .. }, sums): (&Site, _)| {
            let own = [&uniforms[0], slab.base(parity), slab.carry(parity), sums];
            self.dispatch(&self.pipelines.totals, &slab.with_setting(&own), slab.segments(), 0)
        };
        walls.chain(self.sites.iter().zip(&self.logbook.tallies).map(tally)).collect()
    }

    fn picture(&self, Site { slab, uniforms, .. }: &Site, parity: usize) -> Command {
        let [base, carry] = [slab.base(parity), slab.carry(parity)];
        let own = [&uniforms[0], base, carry, slab.canvas(), &self.logbook.clock];
        let groups = slab.size()[0].div_ceil(GROUP) * slab.size()[1];
        self.dispatch(&self.pipelines.picture, &slab.with_setting(&own), groups, 0)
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

    /// Brings a slab's fixed ghosts to a stage's time, if they are driven.
    fn follow(&self, site: &Site, stage: usize, [base, owed]: [&Buffer; 2]) -> Option<Command> {
        let (Site { slab, uniforms, .. }, (spots, count)) = (site, site.driven.as_ref()?);
        let (drive, frames) = (self.pipelines.drive.as_ref()?, self.logbook.frames.as_ref()?);
        // f64 writes no carry, and one buffer may not be bound twice for writing.
        let carry = match self.shaders.precision {
            Precision::F32 => owed,
            Precision::F64 => slab.canvas(),
        };
        let buffers = [&uniforms[stage], &self.logbook.clock, frames, spots, base, carry];
        Some(self.dispatch(drive, &buffers, count.div_ceil(GROUP), 0))
    }

    fn exchange_state(&self, parity: usize) -> Vec<Command> {
        let mut copies = self.exchange(|slab| slab.base(parity));
        if self.shaders.precision == Precision::F32 {
            copies.extend(self.exchange(|slab| slab.carry(parity)));
        }
        copies
    }

    /// Copies the edge rows of one buffer of each slab into its neighbours' ghost rows.
    fn exchange(&self, buffer: impl Fn(&Slab) -> &Buffer) -> Vec<Command> {
        let mut copies = Vec::new();
        for Site { slab, .. } in &self.sites {
            for (end, neighbour) in slab.neighbours.iter().enumerate() {
                let Some(neighbour) = neighbour.map(|index| self.sites[index].slab) else {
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
