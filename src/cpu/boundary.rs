//! The ghosts of the fixed sides, at any time within a step.

use crate::error::Result;
use crate::physics::geometry::boundary::since_frame;
use crate::physics::geometry::side::{Side, side_ghost};
use crate::physics::state::conserved::{Point, add_scaled};
use crate::physics::update::runge_kutta::Compensated;
use crate::solver::Problem;
use crate::solver::boundary::Surroundings;
use crate::solver::boundary::{LOOKAHEAD, TimedBoundary};
use crate::solver::ghosts::Ghosts;
use crate::solver::grid::{GHOSTS, Indices, block, ghost_depth};
use crate::solver::state::{Speeds, faster};
use crate::solver::subdomain::Subdomain;
use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct FixedSides {
    pub ghosts: Ghosts,
    pub timed_boundary: Option<TimedBoundary>,
    /// Those of ghosts that never change.
    speeds: Speeds,
    /// The frames at hand, with their wave speeds, and the number of the first.
    frames: VecDeque<(Ghosts, Speeds)>,
    first: i64,
}

impl FixedSides {
    pub fn new(
        problem: &Problem,
        Surroundings { ghosts, timed_boundary, .. }: &Surroundings,
    ) -> FixedSides {
        let speeds = ghosts.wave_speeds(problem);
        FixedSides {
            ghosts: ghosts.clone(),
            timed_boundary: timed_boundary.clone(),
            speeds,
            ..FixedSides::default()
        }
    }

    /// Paints the frames that a step between two times needs.
    pub fn prepare(&mut self, problem: &Problem, span: [f64; 2]) -> Result<()> {
        let Some(timed_boundary) = &self.timed_boundary else { return Ok(()) };
        let wanted = timed_boundary.frames_for(span);
        let stale = usize::try_from(wanted.start - self.first).unwrap_or(usize::MAX);
        self.frames.drain(..stale.min(self.frames.len()));
        self.first = wanted.start;
        for ghosts in timed_boundary.paint_all(self.first + self.frames.len() as i64..wanted.end)? {
            let speeds = ghosts.wave_speeds(problem);
            self.frames.push_back((ghosts, speeds));
        }
        Ok(())
    }

    /// The wave speeds that limit a step from `time`.
    pub fn speeds(&self, time: f64) -> Speeds {
        let Some(timed_boundary) = &self.timed_boundary else { return self.speeds };
        let frames = self.frames.iter().skip((timed_boundary.moment(time).0 - self.first) as usize);
        frames.take(LOOKAHEAD).map(|frame| frame.1).fold([0.0; _], faster)
    }

    /// Sets the ghosts to what they are `elapsed` into the step from `time`.
    pub fn follow(&mut self, problem: &Problem, time: f64, elapsed: f64) {
        let Some(timed_boundary) = &self.timed_boundary else { return };
        let (mix, (frame, phase)) = (&problem.mixture(), timed_boundary.moment(time));
        let phase = phase + elapsed / timed_boundary.interval;
        let before = (frame - 1 - self.first) as usize + phase as usize;
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| self.frames[before + i].0.points());
        for (ghost, (((a, b), c), d)) in self.ghosts.points_mut().zip(a.zip(b).zip(c).zip(d)) {
            let steps = [(b, a), (c, b), (d, c)].map(|(to, from)| add_scaled(mix, to, from, -1.0));
            let gain = since_frame(mix, problem.scheme, b, &steps, phase.fract());
            *ghost = add_scaled(mix, b, &gain, 1.0);
        }
    }
}

/// Fits the ghosts of the sides that have a condition to the stage's state, which `held` gives by
/// held indices.
pub(super) fn apply_conditions(
    ghosts: &mut Ghosts,
    (problem, subdomain): (&Problem, &Subdomain),
    held: impl Fn(Indices) -> Point,
) {
    let (mix, grid, shape) = (problem.mixture(), &problem.grid, subdomain.shape());
    let exact = |base: Point| Compensated { base, compensation: Point::filled(0.0) };
    for (axis, end) in grid.sides() {
        let is_held = axis != grid.row_axis() || subdomain.halos[end] == 0;
        let Some(nearest) = problem.side(axis, end, 1).filter(|_| is_held) else { continue };
        let layers = &mut ghosts.layers[axis][end * GHOSTS..][..GHOSTS];
        // Around a periodic axis a row may be held twice, and the own one is then the valid one.
        let is_needed = |at: &Indices| {
            let row = at[grid.row_axis()];
            subdomain.inner().contains(&row) || !subdomain.own.contains(&subdomain.row(row))
        };
        let (mut side, outermost) = (shape.map(|cells| 0..cells), end * (shape[axis] - 1));
        side[axis] = outermost..outermost + 1;
        for at in block(side).filter(is_needed) {
            let (index, inner) = (grid.along_side(axis, subdomain.indices(at)), held(at));
            let mut last: Option<[Point; 2]> = None;
            for (slot, layer) in (end * GHOSTS..).zip(layers.iter_mut()) {
                let side = Side { head: nearest.head * ghost_depth(slot) as f64, ..nearest };
                let given = layer[index];
                layer[index] = match last {
                    Some([before, ghost]) if before == given && side.head == 0.0 => ghost,
                    _ => {
                        side_ghost(&mix, problem.scheme, side, [&exact(given), &exact(inner)]).base
                    }
                };
                last = Some([given, layer[index]]);
            }
        }
    }
}
