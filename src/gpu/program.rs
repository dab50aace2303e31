//! Everything that the device will be asked to do, compiled and bound before the first step.

use super::batch::Logbook;
use super::commands::Command;
use super::device::{Access, Access::*, Device, Pipeline};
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
    pub stages: Vec<Vec<Command>>,
    /// Samples the next state's probes, finds its wave speeds, and keeps or rejects the step.
    pub finish: Vec<Command>,
    pub totals: Vec<Command>,
    /// One for each slab.
    pub picture: Vec<Command>,
}

impl Program {
    pub fn step(&self) -> impl Iterator<Item = &Command> {
        self.stages.iter().flatten().chain(&self.finish)
    }
}

pub(super) struct Builder<'a> {
    pub device: &'a Device,
    pub shaders: Shaders<'a>,
    pub slabs: &'a [Slab],
    pub logbook: &'a Logbook,
    /// The most workgroups along one dimension of a dispatch.
    pub most_groups: usize,
}

impl Builder<'_> {
    pub fn build(&self) -> Result<[Program; 2]> {
        let Builder { device, shaders, slabs, logbook, .. } = self;
        let Logbook { clock, verdict, .. } = logbook;
        let stages = shaders.problem.integrator.weights().len();
        let problem = shaders.problem;
        let with_setting = |name, source: String, own: &[Access]| {
            device.compile(name, &source, &[own, &vec![Read; slabs[0].setting.len()]].concat())
        };
        let mut bindings = vec![Uniform, Read, Read, Read, Read, Write, Write, Write];
        bindings.extend(
            slabs[0].setting.iter().map(|_| Read).chain(slabs[0].surface.iter().map(|_| Write)),
        );
        let climb = device.compile("stage", &shaders.stage(), &bindings)?;
        let contour =
            |ghosts| Ok((ghosts, device.compile("contour", &shaders.contour(ghosts), &bindings)?));
        let contours = slabs[0].surface.iter().flat_map(|_| [GHOSTS, 1]).map(contour);
        let contours = contours.collect::<Result<Vec<_>>>()?;
        let boil = (problem.effects.boiling.is_some())
            .then(|| device.compile("boil", &shaders.boil(), &[Uniform, Read, Write, Write]))
            .transpose()?;
        let survey = with_setting("survey", shaders.survey(), &[Uniform, Read, Read, Write])?;
        let totals = with_setting("totals", shaders.totals(), &[Uniform, Read, Read, Write])?;
        let picture =
            with_setting("picture", shaders.picture(), &[Uniform, Read, Read, Write, Read])?;
        let bindings = [Write, Read, Read, Read];
        let tick = device.compile(
            "tick",
            &shaders.tick(),
            &bindings[..3 + usize::from(problem.is_driven)],
        )?;
        let bindings = [Uniform, Read, Read, Read, Read, Write];
        let probe = (!problem.probes.is_empty() || logbook.walls.is_some())
            .then(|| device.compile("probe", &shaders.probe(), &bindings))
            .transpose()?;
        let bindings = [Uniform, Read, Read, Read, Write, Write];
        let drive = problem
            .is_driven
            .then(|| device.compile("drive", &shaders.drive(), &bindings))
            .transpose()?;

        let survey_groups = slabs[0].segments().min(SURVEY_GROUPS).min(self.most_groups);
        let partials =
            device.storage((slabs.len() * survey_groups * 4 * shaders.precision.bytes()) as u64);
        let uniforms = |(index, slab): (usize, &Slab)| {
            let uniform = |stage| {
                device.uniform(bytemuck::bytes_of(&slab.uniform(
                    problem,
                    stage,
                    index * survey_groups,
                )))
            };
            (0..stages).map(uniform).collect::<Vec<_>>()
        };
        let uniforms: Vec<_> = slabs.iter().enumerate().map(uniforms).collect();
        let each_slab = || slabs.iter().zip(&uniforms);

        let stage = |parity: usize, stage: usize| {
            let (read, written) = Increment::of_stage(stage, stages);
            let mut commands = Vec::new();
            for (slab, uniforms) in each_slab() {
                commands.extend(self.follow(drive.as_ref(), slab, &uniforms[stage], parity));
                let buffers = [
                    &uniforms[stage],
                    slab.base(parity),
                    slab.carry(parity),
                    clock,
                    // The first stage does not use this binding.
                    read.map_or(slab.base(parity), |read| slab.increment(parity, read)),
                    slab.increment(parity, written),
                    slab.base(1 - parity),
                    verdict,
                ];
                let mut buffers = slab.with_setting(&buffers);
                buffers.extend(&slab.surface);
                for (ghosts, contour) in &contours {
                    let ([columns, rows], across) = (slab.size(), problem.grid.dimensions - 1);
                    let cells = (columns + 2 * ghosts) * (rows + 2 * ghosts * across);
                    commands.push(self.dispatch(contour, &buffers, cells.div_ceil(GROUP), 0));
                }
                let groups = shaders.band().groups(slab.size());
                commands.push(self.dispatch(&climb, &buffers, groups, slab.cells()));
                if let Some(boil) = boil.as_ref().filter(|_| stage + 1 == stages) {
                    let buffers = [
                        &uniforms[0],
                        clock,
                        slab.base(1 - parity),
                        slab.increment(parity, written),
                    ];
                    commands.push(self.dispatch(boil, &buffers, slab.cells().div_ceil(GROUP), 0));
                }
            }
            commands.extend(if stage + 1 < stages {
                self.exchange(|slab| slab.increment(parity, written))
            } else {
                self.exchange_state(1 - parity)
            });
            commands
        };
        let measure_speeds = |parity: usize| {
            let surveys = each_slab().map(|(slab, uniforms)| {
                self.dispatch(
                    &survey,
                    &slab.with_setting(&[
                        &uniforms[0],
                        slab.base(parity),
                        slab.carry(parity),
                        &partials,
                    ]),
                    survey_groups,
                    0,
                )
            });
            let buffers: Vec<_> =
                [clock, &partials, verdict].into_iter().chain(&logbook.frames).collect();
            surveys.chain([self.dispatch(&tick, &buffers, 1, 0)]).collect::<Vec<_>>()
        };
        let sample = |parity: usize, cells: &[usize], logged: bool, into: &Buffer| {
            let sample = |(slab, uniforms): (&Slab, &Vec<Buffer>)| {
                let spots =
                    Some(slab.spots(problem, cells, logged)).filter(|spots| !spots.is_empty())?;
                let spots = device.storage_with(bytemuck::cast_slice(&spots));
                let [base, carry] = [slab.base(parity), slab.carry(parity)];
                let buffers = [&uniforms[0], base, carry, clock, &spots, into];
                Some(self.dispatch(probe.as_ref()?, &buffers, 1, 0))
            };
            each_slab().filter_map(sample).collect::<Vec<_>>()
        };
        Ok([0, 1].map(|parity| {
            let walls: Vec<_> = problem.walls().iter().map(|wall| wall.cell).collect();
            let walls = logbook.walls.as_ref().map(|into| sample(parity, &walls, false, into));
            let (mut tallies, mut pictures) = (walls.unwrap_or_default(), Vec::new());
            for ((slab, uniforms), sums) in each_slab().zip(&logbook.tallies) {
                let (uniform, base, carry) = (&uniforms[0], slab.base(parity), slab.carry(parity));
                let buffers = slab.with_setting(&[uniform, base, carry, slab.canvas(), clock]);
                let [columns, rows] = slab.size();
                tallies.push(self.dispatch(
                    &totals,
                    &slab.with_setting(&[uniform, base, carry, sums]),
                    slab.segments(),
                    0,
                ));
                pictures.push(self.dispatch(&picture, &buffers, columns.div_ceil(GROUP) * rows, 0));
            }
            Program {
                start: self
                    .exchange_state(parity)
                    .into_iter()
                    .chain(measure_speeds(parity))
                    .collect(),
                stages: (0..stages).map(|index| stage(parity, index)).collect(),
                finish: sample(1 - parity, &problem.probes, true, &logbook.samples)
                    .into_iter()
                    .chain(measure_speeds(1 - parity))
                    .collect(),
                totals: tallies,
                picture: pictures,
            }
        }))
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
    fn follow(
        &self,
        drive: Option<&Pipeline>,
        slab: &Slab,
        uniform: &Buffer,
        parity: usize,
    ) -> Option<Command> {
        let (drive, frames) = (drive?, self.logbook.frames.as_ref()?);
        let spots =
            Some(reel::spots(self.shaders.problem, slab)).filter(|spots| !spots.is_empty())?;
        let list = self.device.storage_with(bytemuck::cast_slice(&spots));
        // f64 writes no carry, and one buffer may not be bound twice for writing.
        let carry = match self.shaders.precision {
            Precision::F32 => slab.carry(parity),
            Precision::F64 => slab.canvas(),
        };
        let buffers = [uniform, &self.logbook.clock, frames, &list, slab.base(parity), carry];
        Some(self.dispatch(drive, &buffers, spots.len().div_ceil(GROUP), 0))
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
        for slab in self.slabs {
            for (end, neighbour) in slab.neighbours.iter().enumerate() {
                let Some(neighbour) = neighbour.map(|index| &self.slabs[index]) else { continue };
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
