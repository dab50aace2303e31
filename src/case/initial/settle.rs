//! Gives a starting shock the profile that the scheme itself would.
//!
//! A step has to become that profile, and sheds the difference as two stripes. So the shock first
//! runs in a short tube on the CPU, where the stripes are cut off again and again.

use super::Initial;
use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::region::{Region, axis_of};
use crate::case::syntax::mistake::{Checked, Mistake, Place};
use crate::cpu;
use crate::error::{Error, Result};
use crate::model::fluid::Equilibrium;
use crate::model::scheme::Scheme;
use crate::peers::Peers;
use crate::physics::pair::Vector;
use crate::physics::state::conserved::{Point, add_scaled, admissible, density};
use crate::solver::boundary::Surroundings;
use crate::solver::ghosts::Ghosts;
use crate::solver::grid::{
    Axis, Boundary, GHOSTS, Grid, Indices, distance, lines_along, signed, with_index,
};
use crate::solver::rescaled::rescaled;
use crate::solver::state::{State, fastest};
use crate::solver::{Batch, Precision, Problem, SAFE_CFL, Solver, Stepping};
use rayon::prelude::*;
use std::collections::btree_map::{BTreeMap, Entry};

/// The cells of a profile on each side of the shock.
const HALF: usize = 24;
/// The cells that the fastest wave crosses in one round, and those of the tube on each side.
const ROUND: f64 = 16.0;
const TUBE: usize = 48;
/// How many cells of fluid pass through the shock before it counts as settled.
const SWEPT: f64 = 120.0;
const MOST_ROUNDS: usize = 200;
/// Cells within this share of a shock's state are taken to be in that state.
const ALIKE: f64 = 0.01;

impl Case {
    /// How many rows away a cell's state may still bear on another's, once the shocks are settled.
    pub(super) fn settling_radius(&self) -> usize {
        let shocks = self.0.regions.iter().filter_map(Region::settled_shock);
        (HALF + 1)
            * shocks
                .filter(|(_, direction)| direction[self.problem().grid.row_axis()] != 0.0)
                .count()
                .max(1)
    }

    /// Returns a warning for each shock that should be settled and is nowhere to be found.
    pub(crate) fn settle_shocks(
        &self,
        initial: &mut Initial,
        peers: &dyn Peers,
    ) -> Checked<Vec<Mistake>> {
        let mut warnings = Vec::new();
        for (index, region) in self.0.regions.iter().enumerate() {
            let Some((place, direction)) = region.settled_shock() else { continue };
            let files: Vec<_> =
                self.0.regions[index..].iter().filter(|later| later.data().is_some()).collect();
            let found = self.settle((region, &files), place, direction, initial)?;
            if !peers.share(&found).contains(&true) && files.is_empty() {
                warnings.push(place.mistake(
                    "this shock cannot be settled: the fluid just ahead of the region is nowhere in the state that the region gives",
                    "check that its front is inside the grid and its direction right, and give the region the state ahead of the shock",
                ));
            }
        }
        Ok(warnings)
    }

    /// Tells whether the region has a front. What later regions take from `files` stays as it is.
    fn settle(
        &self,
        (region, files): (&Region, &[&Region]),
        place: &Place,
        direction: [f64; 3],
        initial: &mut Initial,
    ) -> Checked<bool> {
        let (problem, grid) = (self.problem(), &self.problem().grid);
        let (anywhere, axis) = (Location::new(grid, [0.0; 3]), axis_of(direction));
        let (behind, shock) = region.state(problem, self.0.trace, anywhere)?;
        let ahead = region.given_state(problem, self.0.trace, anywhere)?;
        // In the tube the shock runs along +x, and any flow across it along y.
        let sideways = with_index(ahead.velocity, axis, 0.0);
        let drift = distance(sideways, [0.0; 3]);
        let across = sideways.map(|component| if drift > 0.0 { component / drift } else { 0.0 });
        let turn = |velocity: [f64; 3]| [velocity[axis] * direction[axis], drift, 0.0];
        let turn_back = |point: &Point| {
            let mut momentum = Vector(across.map(|share| share * point.momentum[1]));
            momentum[axis] = point.momentum[0] * direction[axis];
            Point { momentum, ..*point }
        };
        let ends = [behind, ahead].map(|state| {
            problem.conserved(&Equilibrium { velocity: turn(state.velocity), ..state })
        });
        let speed = turn(ahead.velocity)[0] + shock.map_or(0.0, |shock| shock.speed);
        let step = problem.stepping.size(initial.rate);
        let settled = |spacing: f64| -> Checked<Vec<Point>> {
            let tube = Tube::new(problem, spacing, step, ends);
            let profile =
                tube.and_then(|mut tube| tube.settled_profile(speed)).map_err(|error| {
                    place.mistake(
                        format!("this shock cannot be settled: {error}"),
                        "remove `settled`",
                    )
                })?;
            Ok(profile.iter().map(turn_back).collect())
        };
        // By the cells' width, in half powers of two above the finest.
        let mut profiles = BTreeMap::from([(0, settled(grid.spacing()[axis])?)]);
        let ends = ends.each_ref().map(turn_back);

        let (length, held) = (grid.shape()[axis], grid.ranges_of(initial.state.rows.clone()));
        let span = match held[axis].clone() {
            along if direction[axis] < 0.0 => length - along.end..length - along.start,
            along => along,
        };
        // The cell that is `i` along a line, the way that the shock runs.
        let cell = |line: Indices, i: usize| {
            let at = with_index(line, axis, if direction[axis] < 0.0 { length - 1 - i } else { i });
            (grid.cell(at), signed(at))
        };
        let in_state = |state: &State, (line, front): (Indices, usize), i: usize| {
            let (cell, position) = cell(line, i);
            let cover = |file: &&Region| file.extent.cover(self.location(position, None));
            !problem.is_solid(cell)
                && files.iter().map(cover).all(|cover| cover.is_ok_and(|share| share < 0.5))
                && alike(problem, &state.point(problem, cell), &ends[usize::from(i >= front)])
        };
        let fronts = |line: Indices| {
            // Painting has reported a formula that fails where it must hold.
            let cover =
                |i| region.extent.cover(self.location(cell(line, i).1, None)).unwrap_or(0.0);
            let covers: Vec<_> = span.clone().map(cover).collect();
            let is_ahead =
                |i| alike(problem, &initial.state.point(problem, cell(line, i).0), &ends[1]);
            // A front is the region's own edge, or that of a later region painted over it.
            let is_front = |&(i, pair): &(usize, &[f64])| {
                (pair[0] > pair[1] || (pair[1] > 0.0 && is_ahead(i) && !is_ahead(i - 1)))
                    && (i - 1..=i).all(|beside| in_state(&initial.state, (line, i), beside))
            };
            let found = (span.start + 1..).zip(covers.windows(2)).filter(is_front);
            found.map(|(front, _)| (line, front)).collect::<Vec<_>>()
        };
        let fronts: Vec<_> = Vec::from_iter(lines_along(axis, held.clone()))
            .into_par_iter()
            .flat_map_iter(fronts)
            .collect();
        let mix = problem.mixture();
        for &(line, front) in &fronts {
            let stretch = grid.axes[axis].stretch_at(grid.centre(cell(line, front).1)[axis]);
            let profile = match profiles.entry((2.0 * stretch.log2()).round() as i32) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let spacing = grid.spacing()[axis] * (0.5 * f64::from(*new.key())).exp2();
                    new.insert(settled(spacing)?)
                }
            };
            for i in front.saturating_sub(HALF).max(span.start)..span.end.min(front + HALF) {
                // Adding the difference from a step keeps what else the cell holds, a ripple say.
                let own = initial.state.point(problem, cell(line, i).0);
                let rest = add_scaled(&mix, &own, &ends[usize::from(i >= front)], -1.0);
                let point = add_scaled(&mix, &profile[HALF + i - front], &rest, 1.0);
                if in_state(&initial.state, (line, front), i)
                    && admissible(&mix, problem.scheme, &point)
                {
                    initial.state.set(problem, cell(line, i).0, &point);
                }
            }
        }
        Ok(!fronts.is_empty())
    }
}

fn alike(problem: &Problem, a: &Point, b: &Point) -> bool {
    let rho = density(&problem.mixture(), &b.mass);
    let push = (rho * b.energy).sqrt();
    a.mass.iter().zip(b.mass).all(|(a, b)| (a - b).abs() < ALIKE * rho)
        && a.momentum.iter().zip(b.momentum.0).all(|(a, b)| (a - b).abs() < ALIKE * push)
        && (a.energy - b.energy).abs() < ALIKE * b.energy
}

struct Tube {
    problem: Problem,
    solver: Box<dyn Solver>,
    /// The states behind and ahead.
    ends: [Point; 2],
    spacing: f64,
    fastest: f64,
}

impl Tube {
    /// With the cells of the real grid and, within reason, its `step`.
    fn new(real: &Problem, spacing: f64, step: f64, ends: [Point; 2]) -> Result<Tube> {
        let (fastest, longest) =
            (fastest(real, ends.into_iter())[0], SAFE_CFL / real.stepping.safe_share());
        let axis = Axis::new([0.0, (2 * TUBE) as f64 * spacing], 2 * TUBE, [Boundary::Fixed; 2]);
        let problem = Problem {
            grid: Grid::planar(&[axis]),
            own_rows: None,
            gravity: [0.0; 3],
            effects: Default::default(),
            solids: None,
            has_timed_boundary: false,
            scheme: Scheme { carbuncle_fix: false, ..real.scheme },
            stepping: Stepping::Cfl((step * fastest / spacing).clamp(0.1, longest)),
            probes: Vec::new(),
            line_cells: Vec::new(),
            ..real.clone()
        };
        let solver = rescaled(&problem, |problem| Ok(cpu::solver(problem, Precision::F64, 1)?))?;
        Ok(Tube { problem, solver, ends, spacing, fastest })
    }

    /// The cells around a shock of this speed, at a moment when it holds as much mass as a step
    /// in their middle would.
    fn settled_profile(&mut self, speed: f64) -> Result<Vec<Point>> {
        let duration = ROUND * self.spacing / self.fastest;
        let outflow = speed - self.ends[0].momentum[0] / self.density(&self.ends[0]);
        let rounds = (SWEPT * self.spacing / (outflow * duration)).ceil() as usize;
        let mut profile: Vec<_> = (0..2 * HALF).map(|i| self.ends[i / HALF]).collect();
        for _ in 0..rounds.min(MOST_ROUNDS) {
            profile = self.run(&profile, duration)?;
        }
        // A shock that nearly stands still stays within half a cell of there.
        let wait =
            (-self.lead(&profile) * speed.signum()).rem_euclid(1.0) * self.spacing / speed.abs();
        if wait < duration { self.run(&profile, wait) } else { Ok(profile) }
    }

    fn density(&self, point: &Point) -> f64 {
        density(&self.problem.mixture(), &point.mass)
    }

    /// The cells by which the shock is ahead of the middle of some cells, going by their mass.
    fn lead(&self, cells: &[Point]) -> f64 {
        let [behind, ahead] = self.ends.each_ref().map(|end| self.density(end));
        cells.iter().map(|cell| (self.density(cell) - ahead) / (behind - ahead) - 0.5).sum()
    }

    /// Lets a profile run, and cuts it out again around where the shock is then.
    fn run(&mut self, profile: &[Point], mut duration: f64) -> Result<Vec<Point>> {
        let (mut state, mut ghosts) = (State::zeros(&self.problem, false), Ghosts::default());
        for cell in 0..2 * TUBE {
            let within = (cell + HALF).checked_sub(TUBE).and_then(|index| profile.get(index));
            state.set(&self.problem, cell, within.unwrap_or(&self.ends[cell / TUBE]));
        }
        ghosts.layers[0] = std::array::from_fn(|slot| vec![self.ends[slot / GHOSTS]]);
        self.solver.load(&state, &Surroundings { ghosts, timed_boundary: None }, 0.0)?;
        let mut halvings = 0;
        while duration > 0.0 {
            let size = self.solver.proposal().size.min(duration) / f64::from(1 << halvings);
            let mut outcome = Default::default();
            self.solver.advance(Batch::single(0.0, size), &mut outcome)?;
            match outcome.failed {
                false => (duration, halvings) = (duration - size, 0),
                true if halvings < 6 => halvings += 1,
                true => return Err(Error::run("the scheme fails on it")),
            }
        }
        let cells = self.solver.points(&(0..2 * TUBE).collect::<Vec<_>>())?;
        let room = (TUBE - HALF) as f64;
        let first = (room + self.lead(&cells).round().clamp(-room, room)) as usize;
        Ok(cells[first..][..2 * HALF].to_vec())
    }
}
