//! The CPU back end: the functions of `physics` on vector lanes, a band of rows to each thread.

mod band;
mod blocks;
mod gather;
mod inflow;
mod kernels;
mod setting;
mod storage;
mod surface;
mod team;
mod watch;

pub(crate) use kernels::instruction_set;
pub(crate) use team::MOST_THREADS;

use crate::error::{Error, Result};
use crate::number::lanes::Float;
use crate::number::single::Single;
use crate::physics::measure::schlieren::marked;
use crate::physics::measure::tally::tally_length;
use crate::physics::state::conserved::Point;
use crate::solver::gradient::schlieren_field;
use crate::solver::state::{State, Surroundings, faster};
use crate::solver::totals::Totals;
use crate::solver::{
    Batch, Increment, Outcome, PendingField, Precision, Problem, Proposal, Solver, UNRELIABLE,
};
use band::{Scratch, Sweep};
use inflow::Inflow;
use kernels::{Kernels, Sources, Stage};
use rayon::prelude::*;
use setting::Setting;
use storage::{Aligned, Layout};
use team::Team;
use watch::Watch;

pub(crate) fn solver(
    problem: &Problem,
    precision: Precision,
    threads: usize,
) -> Result<Box<dyn Solver>> {
    Ok(match precision {
        Precision::F32 => Box::new(Cpu::<f32>::new(problem, threads, kernels::fastest(problem))?),
        Precision::F64 => Box::new(Cpu::<f64>::new(problem, threads, kernels::fastest(problem))?),
    })
}

/// The bytes a second that `threads` threads read and write when they copy memory.
pub(crate) fn bandwidth(threads: usize) -> f64 {
    const BYTES: usize = 512 << 20;
    let (from, mut to) = (vec![1u8; BYTES], vec![2u8; BYTES]);
    let share = BYTES.div_ceil(threads);
    let copy = |_| {
        let started = std::time::Instant::now();
        std::thread::scope(|scope| {
            for (from, to) in from.chunks(share).zip(to.chunks_mut(share)) {
                scope.spawn(|| std::hint::black_box(to).copy_from_slice(from));
            }
        });
        2.0 * BYTES as f64 / started.elapsed().as_secs_f64()
    };
    (0..4).map(copy).fold(0.0, f64::max)
}

struct Cpu<T> {
    problem: Problem,
    layout: Layout,
    inflow: Inflow,
    setting: Setting<T>,
    kernels: Box<dyn Kernels<T>>,
    sources: Box<dyn Sources<T>>,
    team: Team<Scratch<T>>,
    watch: Watch,
    /// The base, and room for the next.
    bases: [Aligned<T>; 2],
    /// Empty in f64.
    carry: Aligned<T>,
    spare: Aligned<T>,
    between: Aligned<T>,
    time: f64,
    speeds: [f64; 2],
}

impl<T: Float> Cpu<T> {
    fn new(problem: &Problem, threads: usize, kernels: Box<dyn Kernels<T>>) -> Result<Self> {
        let layout = Layout::new(problem);
        Ok(Cpu {
            problem: problem.clone(),
            layout,
            time: 0.0,
            inflow: Inflow::default(),
            setting: Setting::new(problem, layout),
            team: Team::new(layout, threads, || Scratch::new(problem, &*kernels))?,
            kernels,
            sources: kernels::sources(problem),
            watch: Watch::new(problem, layout),
            bases: std::array::from_fn(|_| Aligned::zeros(layout.values())),
            carry: Aligned::zeros(if T::SINGLE { layout.values() } else { 0 }),
            spare: Aligned::zeros(layout.values()),
            between: Aligned::zeros(layout.values()),
            speeds: [0.0; 2],
        })
    }

    /// Runs the stages of a step, and returns the number of cells that they computed. Fails with the
    /// first inadmissible cell and the stage that made it so.
    fn try_step(&mut self, dt: f64) -> std::result::Result<usize, (usize, usize)> {
        let computed = self.watch.call_roll();
        self.team.shift()(|| self.run_stages(dt)).inspect_err(|_| self.watch.wake_all())?;
        Ok(computed)
    }

    fn run_stages(&mut self, dt: f64) -> std::result::Result<(), (usize, usize)> {
        let grid = &self.problem.grid;
        let weights = self.problem.integrator.weights();
        for (index, &weight) in weights.iter().enumerate() {
            let (read, written) = Increment::of_stage(index, weights.len());
            let elapsed = dt * self.problem.integrator.stage_time(index);
            self.inflow.follow(&self.problem, self.time, elapsed);
            let [base, next_base] = &mut self.bases;
            let (after, before) = match written {
                Increment::Spare => (&mut self.spare, &self.between),
                Increment::Between => (&mut self.between, &self.spare),
            };
            let sweep = Sweep {
                problem: &self.problem,
                layout: self.layout,
                ghosts: &self.inflow.ghosts,
                setting: &self.setting,
                kernels: &*self.kernels,
                sources: &*self.sources,
                owed: if read.is_some() { before } else { &[] },
                watch: &self.watch,
                base,
                carry: &self.carry,
                courant: self.speeds.map(|speed| dt * grid.rate(self.speeds) / speed),
                stage: Stage {
                    last: index + 1 == weights.len(),
                    weight,
                    reach: grid.spacing().map(|spacing| dt / spacing),
                    dimensions: grid.dimensions,
                },
            };
            self.team.share([&mut **next_base, &mut **after], |scratch, band, outputs| {
                sweep.band(scratch, band, outputs)
            });
            if let Some(cell) = self.watch.failure() {
                return Err((cell, index));
            }
        }
        Ok(())
    }

    /// The base and the carry.
    fn terms(&self) -> [&[T]; 2] {
        [&self.bases[0], &self.carry]
    }

    /// A cell of the sum of some buffers, which may be empty.
    fn point(&self, terms: &[&[T]], cell: usize) -> Point {
        let at = self.problem.grid.indices(cell);
        self.problem.point(|variable| {
            let index = self.layout.index(at, variable);
            terms
                .iter()
                .filter_map(|term| term.get(index))
                .map(|&value| Into::<f64>::into(value))
                .sum()
        })
    }
}

impl<T: Float> Solver for Cpu<T> {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        let (layout, problem) = (self.layout, &self.problem);
        self.team.share([&mut *self.bases[0], &mut *self.carry], |_, band, [base, carry]| {
            for (stored, host) in layout.pairs_with_host(problem, band.lines) {
                let [value, error] = state.split(host);
                base[stored] = value;
                if T::SINGLE {
                    carry[stored] = error;
                }
            }
        });
        (self.time, self.inflow) = (time, Inflow::new(&self.problem, surroundings));
        self.inflow.prepare(&self.problem, [time; 2])?;
        self.watch.wake_all();

        let speeds = |line: usize| {
            self.kernels
                .survey(self.layout.line(self.terms(), line), self.setting.place(line))
                .speeds
        };
        self.speeds = (0..self.layout.lines()).map(speeds).fold(self.inflow.speeds(time), faster);
        Ok(())
    }

    fn proposal(&self) -> Proposal {
        let rate = self.problem.grid.rate(self.speeds);
        let size = match &self.inflow.drive {
            Some(drive) => drive.step_size(self.problem.stepping, rate),
            None => self.problem.stepping.size(rate),
        };
        Proposal { size, rate }
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        self.time = batch.time;
        self.inflow.prepare(&self.problem, [batch.time, batch.time + batch.first])?;
        let stepped = self.try_step(batch.first);
        outcome.taken.clear();
        outcome.probed.clear();
        (outcome.failed, outcome.computed) = (stepped.is_err(), stepped.unwrap_or(0) as f64);
        if outcome.failed {
            return Ok(());
        }
        let survey = self.watch.survey();
        self.time += batch.first;
        self.speeds = faster(survey.speeds, self.inflow.speeds(self.time));
        self.bases.swap(0, 1);
        if T::SINGLE {
            std::mem::swap(&mut self.carry, &mut self.spare);
        }
        outcome.taken.push(batch.first);
        outcome.highest_pressure = survey.pressure;
        outcome.probed.extend(self.problem.probes.iter().map(|&at| self.point(&self.terms(), at)));
        Ok(())
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        let (cell, stage) = self.try_step(dt).err().ok_or_else(|| Error::run(UNRELIABLE))?;
        let (base, stages) = (&*self.bases[0], self.problem.integrator.weights().len());
        let terms: &[&[T]] = match Increment::of_stage(stage, stages).1 {
            _ if stage + 1 == stages => &[&self.bases[1]],
            Increment::Spare => &[base, &self.spare],
            Increment::Between => &[base, &self.between],
        };
        Ok((cell, self.point(terms, cell)))
    }

    fn state(&mut self) -> Result<State> {
        let mut state = State::zeros(&self.problem, T::SINGLE);
        let [base, carry] = self.terms();
        self.layout.to_host(base, &mut state.values, Into::into);
        self.layout.to_host(carry, &mut state.carry, |error| Into::<f64>::into(error) as f32);
        Ok(state)
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        Ok(cells.iter().map(|&cell| self.point(&self.terms(), cell)).collect())
    }

    fn totals(&mut self) -> Result<Totals> {
        let (layout, state, kernels, setting) =
            (self.layout, [&*self.bases[0], &*self.carry], &*self.kernels, &self.setting);
        let length = tally_length(self.problem.fluids.len());
        let mut tallies = vec![0.0; layout.lines() * length];
        self.team.share([&mut tallies], |_, band, [tallies]| {
            for (line, tally) in band.lines.zip(tallies.chunks_mut(length)) {
                kernels.tally(layout.line(state, line), setting.place(line), tally);
            }
        });
        let mut totals = Totals::new(&self.problem);
        for (line, tally) in tallies.chunks(length).enumerate() {
            totals.add(&self.problem, layout.origin(line), tally);
        }
        if let Some(solids) = &self.problem.solids {
            let states = solids.walls.iter().map(|wall| self.point(&self.terms(), wall.cell));
            totals.forces = solids.forces(&self.problem, states);
        }
        Ok(totals)
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        let (layout, state, grid) = (self.layout, self.terms(), self.problem.grid);
        let mut density = vec![Single(0.0); grid.cells()];
        let single = |mass: &T| Single(Into::<f64>::into(*mass) as f32);
        let fluids = self.problem.fluids.len();
        density.par_chunks_mut(layout.columns).enumerate().for_each(|(row, sums)| {
            for (strip, sums) in sums.chunks_mut(layout.pitch).enumerate() {
                let line = layout.line(state, strip * layout.rows + row);
                for masses in line.values.chunks(line.pitch).take(fluids) {
                    sums.iter_mut().zip(masses).for_each(|(sum, mass)| *sum = *sum + single(mass));
                }
                let firsts = sums.iter_mut().zip(line.values);
                firsts.for_each(|(sum, first)| *sum = marked(*sum, single(first), *sum));
            }
        });
        let solids = self.problem.solids.clone();
        Ok(Box::new(move || {
            if let Some(solids) = solids {
                solids.blank(&mut density, Single(0.0));
            }
            Ok(grid.shown(schlieren_field(&grid, &density)).into_iter().map(|v| v.0).collect())
        }))
    }

    fn bytes(&self) -> u64 {
        let values = 4 * self.layout.values() + self.carry.len();
        ((values + self.setting.values()) * size_of::<T>()) as u64
    }
}

#[cfg(test)]
mod tests;
