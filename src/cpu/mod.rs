//! The CPU back end: the loops of `shockdrop_kernels`, a chunk of rows to each thread.

mod activity;
mod boundary;
mod faces;
mod gather;
mod geometry;
mod halos;
mod ring;
mod scratch;
mod storage;
mod surface;
mod sweep;
mod workers;

pub(crate) use shockdrop_kernels::instruction_set;
pub(crate) use workers::MOST_THREADS;

use crate::error::{Error, Result};
use crate::number::single::Single;
use crate::physics::measure::schlieren::marked;
use crate::physics::pair::Vector;
use crate::physics::state::conserved::Point;
use crate::solver::boundary::Surroundings;
use crate::solver::gradient::schlieren_field;
use crate::solver::grid::Indices;
use crate::solver::state::{Speeds, State, faster};
use crate::solver::subdomain::{Subdomain, SubdomainSolver};
use crate::solver::totals::Totals;
use crate::solver::{
    Batch, Increment, Outcome, PendingField, Precision, Problem, Proposal, Solver, Stepper,
    UNRELIABLE,
};
use activity::Activity;
use boundary::FixedSides;
use geometry::Geometry;
use rayon::prelude::*;
use scratch::Scratch;
use shockdrop_kernels::{Compiled, Kernels, Specification, Stage};
use storage::{Aligned, Layout};
use sweep::Sweep;
use workers::Workers;

pub(crate) fn solver(
    problem: &Problem,
    precision: Precision,
    threads: usize,
) -> Result<Box<dyn SubdomainSolver>> {
    Ok(match precision {
        Precision::F32 => Box::new(Cpu::<f32>::new(problem, threads, fastest(problem))?),
        Precision::F64 => Box::new(Cpu::<f64>::new(problem, threads, fastest(problem))?),
    })
}

fn specification(problem: &Problem) -> Specification<'_> {
    let Problem { fluids, scheme, effects, grid, .. } = problem;
    let (dimensions, per_spacing, rings) =
        (grid.dimensions, Vector(grid.per_spacing()), grid.rings());
    let (scheme, effects, is_stretched) = (*scheme, *effects, grid.is_stretched());
    Specification { fluids, scheme, effects, dimensions, per_spacing, is_stretched, rings }
}

/// The kernels for the widest vectors that this processor has.
fn fastest<T: Compiled>(problem: &Problem) -> Kernels<T> {
    T::kernels(&specification(problem)).swap_remove(0)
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
    subdomain: Subdomain,
    layout: Layout,
    fixed_sides: FixedSides,
    geometry: Geometry<T>,
    kernels: Kernels<T>,
    workers: Workers<Scratch<T>>,
    activity: Activity,
    /// The base, and room for the next.
    bases: [Aligned<T>; 2],
    /// Empty in f64.
    compensation: Aligned<T>,
    spare: Aligned<T>,
    between: Aligned<T>,
    time: f64,
    speeds: Speeds,
    /// The time and the speeds before the last step.
    before: (f64, Speeds),
    /// Whether the interior has had the first stage of the next step.
    has_begun: bool,
}

impl<T: Compiled> Cpu<T> {
    fn new(problem: &Problem, threads: usize, kernels: Kernels<T>) -> Result<Self> {
        let layout = Layout::new(problem);
        Ok(Cpu {
            problem: problem.clone(),
            subdomain: problem.subdomain(),
            layout,
            time: 0.0,
            fixed_sides: FixedSides::default(),
            geometry: Geometry::new(problem, layout),
            workers: Workers::new(layout, threads, || Scratch::new(problem, layout, &kernels))?,
            kernels,
            activity: Activity::new(problem, layout),
            bases: std::array::from_fn(|_| Aligned::zeros(layout.values())),
            compensation: Aligned::zeros(if T::SINGLE { layout.values() } else { 0 }),
            spare: Aligned::zeros(layout.values()),
            between: Aligned::zeros(layout.values()),
            speeds: [0.0; _],
            before: Default::default(),
            has_begun: false,
        })
    }

    /// Runs the stages of a step. Fails with the first of its own cells that is inadmissible, and the
    /// stage that made it so.
    fn try_step(&mut self, dt: f64) -> std::result::Result<(), (Indices, usize)> {
        let has_begun = std::mem::take(&mut self.has_begun);
        if !has_begun {
            self.activity.mark_active();
        }
        let stages = self.workers.install()(|| {
            (0..self.problem.integrator.weights().len()).try_for_each(|stage| {
                let done = if has_begun && stage == 0 { self.subdomain.interior() } else { 0..0 };
                let rows = self.subdomain.swept(stage);
                self.sweep(stage, dt, |row| rows.contains(&row) && !done.contains(&row));
                self.activity.failure().map_or(Ok(()), |cell| Err((cell, stage)))
            })
        });
        stages.inspect_err(|_| self.activity.activate_all())
    }

    /// Runs one stage on some rows.
    fn sweep(&mut self, stage: usize, dt: f64, is_swept: impl Fn(usize) -> bool) {
        let (grid, weights) = (&self.problem.grid, self.problem.integrator.weights());
        let (read, written) = Increment::of_stage(stage, weights.len());
        self.fixed_sides.follow(
            &self.problem,
            self.time,
            dt * self.problem.integrator.stage_time(stage),
        );
        if grid.has_side_conditions() {
            let increment = match read {
                None => &self.compensation,
                Some(Increment::Spare) => &self.spare,
                Some(Increment::Between) => &self.between,
            };
            let mut ghosts = std::mem::take(&mut self.fixed_sides.ghosts);
            let held = |at| self.sum(&[&self.bases[0], increment], at);
            boundary::apply_conditions(&mut ghosts, (&self.problem, &self.subdomain), held);
            self.fixed_sides.ghosts = ghosts;
        }
        self.activity.confine(is_swept);
        let [base, next_base] = &mut self.bases;
        let (after, before) = match written {
            Increment::Spare => (&mut self.spare, &self.between),
            Increment::Between => (&mut self.between, &self.spare),
        };
        let sweep = Sweep {
            problem: &self.problem,
            subdomain: &self.subdomain,
            axes: self.subdomain.axes(),
            layout: self.layout,
            ghosts: &self.fixed_sides.ghosts,
            geometry: &self.geometry,
            kernels: &self.kernels,
            increment: if read.is_some() { before } else { &[] },
            activity: &self.activity,
            base,
            compensation: &self.compensation,
            courant: self.speeds.map(|speed| {
                (dt * grid.rate(self.speeds)).min(self.problem.stepping.limiter_cfl()) / speed
            }),
            stage: Stage {
                last: stage + 1 == weights.len(),
                weight: weights[stage],
                dt_per_dx: Vector(grid.spacing().map(|spacing| dt / spacing)),
            },
        };
        self.workers.share([&mut **next_base, &mut **after], |scratch, chunk, outputs| {
            sweep.chunk(scratch, chunk, outputs)
        });
    }

    /// Sets the time and the ghosts' frames for a batch's step.
    fn prepare_boundary(&mut self, batch: Batch) -> Result<()> {
        self.time = batch.time;
        self.fixed_sides.prepare(&self.problem, [batch.time, batch.time + batch.first])
    }

    /// Trades the state for the one that the stages have left, or back.
    fn swap_states(&mut self) {
        self.bases.swap(0, 1);
        if T::SINGLE {
            std::mem::swap(&mut self.compensation, &mut self.spare);
        }
    }

    /// The base and the compensation.
    fn terms(&self) -> [&[T]; 2] {
        [&self.bases[0], &self.compensation]
    }

    /// One of the own cells.
    fn point(&self, cell: usize) -> Point {
        self.sum(&self.terms(), self.subdomain.held(cell))
    }

    /// A held cell of the sum of some buffers, which may be empty.
    fn sum(&self, terms: &[&[T]], at: Indices) -> Point {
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

impl<T: Compiled> Solver for Cpu<T> {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        let (layout, rows) = (self.layout, self.subdomain.inner());
        self.workers.share(
            [&mut *self.bases[0], &mut *self.compensation],
            |_, chunk, [base, compensation]| {
                for (stored, host) in layout.pairs_with_host(rows.clone(), chunk.tile_rows) {
                    let [value, error] = state.split(host);
                    base[stored] = value;
                    if T::SINGLE {
                        compensation[stored] = error;
                    }
                }
            },
        );
        (self.time, self.fixed_sides) = (time, FixedSides::new(&self.problem, surroundings));
        self.fixed_sides.prepare(&self.problem, [time; 2])?;
        self.activity.activate_all();

        let speeds = |line: Indices| {
            self.kernels
                .cells
                .maxima(self.layout.line(self.terms(), line), self.geometry.of_line(line))
                .speeds
                .0
        };
        self.speeds = layout.lines_of(rows).map(speeds).fold(self.fixed_sides.speeds(time), faster);
        Ok(())
    }

    fn state(&mut self) -> Result<State> {
        let mut state = State::zeros(&self.problem, T::SINGLE);
        let [base, compensation] = self.terms().map(|term| (term, self.subdomain.inner().start));
        self.layout.to_host(base, &mut state.values, Into::into);
        self.layout.to_host(compensation, &mut state.compensation, |error| {
            Into::<f64>::into(error) as f32
        });
        Ok(state)
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        let (layout, state, grid) = (self.layout, self.terms(), self.problem.grid);
        let mut density = vec![Single(0.0); self.subdomain.cells()];
        let single = |mass: &T| Single(Into::<f64>::into(*mass) as f32);
        let fluids = self.problem.fluids.len();
        density.par_chunks_mut(layout.columns).enumerate().for_each(|(row, sums)| {
            for (strip, sums) in sums.chunks_mut(layout.pitch).enumerate() {
                let line = layout.line(state, [strip * layout.pitch, row, 0]);
                for masses in line.values.chunks(line.pitch).take(fluids) {
                    sums.iter_mut().zip(masses).for_each(|(sum, mass)| *sum = *sum + single(mass));
                }
                let firsts = sums.iter_mut().zip(line.values);
                firsts.for_each(|(sum, first)| *sum = marked(*sum, single(first), *sum));
            }
        });
        let (solids, subdomain) = (self.problem.solids.clone(), self.subdomain.clone());
        Ok(Box::new(move || {
            if let Some(solids) = solids {
                for (held, cells) in density.chunks_mut(layout.columns).enumerate() {
                    solids.blank([0, subdomain.row(held)], cells, Single(0.0));
                }
            }
            let field = subdomain.shown(schlieren_field(&grid, &subdomain, &density));
            Ok(field.into_iter().map(|value| value.0).collect())
        }))
    }

    /// The stages do not write the base, and the time moves on before the buffers are swapped.
    fn holds_state_at(&self, time: f64) -> bool {
        self.time == time
    }
}

impl<T: Compiled> Stepper for Cpu<T> {
    fn proposal(&self) -> Proposal {
        let rate = self.problem.step_rate(self.speeds);
        let size = match &self.fixed_sides.timed_boundary {
            Some(timed_boundary) => timed_boundary.step_size(self.problem.stepping, rate),
            None => self.problem.stepping.size(rate),
        };
        Proposal { size, rate }
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        self.prepare_boundary(batch)?;
        outcome.taken.clear();
        outcome.probed.clear();
        (outcome.failed, outcome.computed) = (self.try_step(batch.first).is_err(), 0.0);
        if outcome.failed {
            return Ok(());
        }
        let maxima = self.activity.maxima();
        self.before = (self.time, self.speeds);
        self.time += batch.first;
        self.speeds = faster(maxima.speeds.0, self.fixed_sides.speeds(self.time));
        self.swap_states();
        outcome.taken.push(batch.first);
        outcome.computed = self.activity.computed(self.subdomain.inner()) as f64;
        (outcome.highest_pressure, outcome.highest_tension) = (maxima.pressure, maxima.tension);
        outcome.probed.extend(self.problem.probes.iter().map(|&cell| self.point(cell)));
        Ok(())
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        let fault = self.fault(dt)?.ok_or_else(|| Error::run(UNRELIABLE))?;
        Ok((fault.cell, fault.point))
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        Ok(cells.iter().map(|&cell| self.point(cell)).collect())
    }

    fn totals(&mut self) -> Result<Totals> {
        self.partial_integrals()
            .map(|partial_integrals| Totals::of(&self.problem, &partial_integrals))
    }

    fn bytes(&self) -> u64 {
        let values = 4 * self.layout.values() + self.compensation.len();
        ((values + self.geometry.values()) * size_of::<T>()) as u64
    }
}

#[cfg(test)]
mod tests;
