//! What the fixed sides will do throughout a run, found before it starts.
//!
//! A run knows them only in frames at even intervals, so it would miss whatever happens between two.
//! `signal` finds the times at which their formulas switch or peak, by interval arithmetic and so
//! however briefly they do. The state is evaluated at those times, and `pulse` measures its peaks.

mod pulse;
mod signal;

pub(crate) use pulse::Pulse;

use super::evaluator::{Evaluator, Sample};
use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::physics::state::cell::wave_speeds;
use crate::solver::boundary::LONGEST_STEP;
use crate::solver::grid::{Indices, lines_along, signed, with_index};
use crate::solver::state::faster;
use pulse::{Series, quantities};
use signal::Signals;
use std::collections::BTreeMap;
use std::f64::consts::GOLDEN_RATIO;

/// Each layer of ghost cells is first tried at this many times and places, whatever its formulas.
const SAMPLES: [usize; 2] = [512, 16];
/// The terms of expressions to evaluate before the remaining ghost cells of a group are left out.
const WORK: usize = 4_000_000;
/// Evaluating a state counts as this many terms.
const STATE: usize = 50;

#[derive(Default)]
pub(crate) struct History {
    pub regions: Vec<RegionHistory>,
    /// A ghost cell whose state single precision cannot hold at some time.
    pub beyond_f32: Option<[f64; 3]>,
    /// At most one for each formula.
    pub pulses: Vec<Pulse>,
    /// A formula that fails only between two frames.
    pub failure: Option<Mistake>,
}

#[derive(Clone, Default)]
pub(crate) struct RegionHistory {
    /// Whether it ever covers half of a ghost cell.
    pub covers: bool,
    /// Where it was first found to show.
    pub first: Option<Appearance>,
    pub has_cut_off_wave: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Appearance {
    pub point: [f64; 3],
    pub time: f64,
    /// The position of the cell that the ghost cell lies beyond.
    pub beside: [isize; 3],
}

/// A ghost cell of a fixed side.
#[derive(Clone, Copy)]
struct Ghost<'a> {
    /// At the start.
    location: Location<'a>,
    beside: [isize; 3],
}

impl<'a> Ghost<'a> {
    /// Unless a body stands before it.
    fn new(case: &'a Case, layer @ (axis, slot): (usize, usize), line: Indices) -> Option<Self> {
        let own = &case.problem().grid.axes[axis];
        let beside = signed(with_index(line, axis, own.nearest(own.ghost_position(slot))));
        Some(Ghost { location: case.ghost_location(layer, line, case.start_time())?, beside })
    }

    fn at(&self, time: f64) -> Location<'a> {
        Location { time: Some(time), ..self.location }
    }
}

struct Scan<'a> {
    case: &'a Case,
    evaluator: Evaluator<'a>,
    /// Between two frames.
    interval: f64,
    history: History,
}

impl History {
    /// Without an `interval` between frames, no side depends on the time. It fails if the run would.
    pub fn of(case: &Case, interval: Option<f64>) -> Checked<History> {
        let regions = vec![RegionHistory::default(); case.0.regions.len()];
        let history = History { regions, ..History::default() };
        let Some(interval) = interval else { return Ok(history) };
        let mut scan = Scan { case, evaluator: Evaluator::new(case), interval, history };
        // Once the faster waves inside have gone, the step grows to what the sides allow. The stages
        // of a step sample them at its ends and its middle.
        let longest_step = case.problem().stepping.size(scan.evenly()?);
        let sampling = interval.max(0.5 * longest_step.min(LONGEST_STEP as f64 * interval));

        let groups = groups(case);
        for group in &groups {
            let mut work = 0;
            for &ghost in group {
                work += scan.follow(ghost, sampling)?;
                if work > WORK / groups.len() {
                    break;
                }
            }
        }
        Ok(scan.history)
    }
}

/// The ghost cells in which the same formulas act. In each group any first few are spread evenly.
fn groups(case: &Case) -> Vec<Vec<Ghost<'_>>> {
    let grid = &case.problem().grid;
    let ghosts = grid.fixed_layers().flat_map(|layer| {
        lines_along(layer.0, grid.visible_ranges())
            .filter_map(move |line| Ghost::new(case, layer, line))
    });
    let mut ghosts: Vec<_> = (0..).map(golden).zip(ghosts).collect();
    ghosts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (_, ghost) in ghosts {
        groups.entry(Signals::new(case, ghost.location).key()).or_default().push(ghost);
    }
    groups.into_values().collect()
}

/// From 0 to 1. The sequence never falls in step with a tone or a pattern.
fn golden(index: usize) -> f64 {
    (index as f64 * GOLDEN_RATIO).fract()
}

impl Scan<'_> {
    /// Returns the least CFL number that the sides give a step of one second.
    fn evenly(&mut self) -> Checked<f64> {
        let (case, grid, mut least) = (self.case, &self.case.problem().grid, f64::INFINITY);
        for round in 0..SAMPLES[0] {
            let share = (round as f64 + golden(round)) / SAMPLES[0] as f64;
            let time = case.start_time() + share * (case.end_time() - case.start_time());
            let mut speeds = [0.0; _];
            for layer in grid.fixed_layers() {
                let shown = lines_along(layer.0, grid.visible_ranges());
                let stride = shown.len().div_ceil(SAMPLES[1]);
                let places = shown.skip((golden(round) * stride as f64) as usize).step_by(stride);
                for ghost in places.filter_map(|along| Ghost::new(case, layer, along)) {
                    let cell = self.record(ghost, time)?.cell;
                    speeds = faster(speeds, wave_speeds(&cell).0);
                }
            }
            least = least.min(case.problem().step_rate(speeds));
        }
        Ok(least)
    }

    fn record(&mut self, ghost: Ghost, time: f64) -> Checked<Sample> {
        let (location, history) = (ghost.at(time), &mut self.history);
        let sample = self.evaluator.sample(location)?;
        if !sample.fits_f32 {
            history.beyond_f32.get_or_insert(location.point);
        }
        for &(index, cover) in &self.evaluator.covers {
            let own = &mut history.regions[index];
            own.covers |= cover >= 0.5;
            if index >= sample.base {
                own.first.get_or_insert(Appearance {
                    point: location.point,
                    time,
                    beside: ghost.beside,
                });
                own.has_cut_off_wave = own.has_cut_off_wave
                    || self.case.0.regions[index].has_cut_off_wave(self.case.problem(), location);
            }
        }
        Ok(sample)
    }

    /// Goes through the run at one ghost cell, and returns the work that took.
    fn follow(&mut self, ghost: Ghost, sampling: f64) -> Checked<usize> {
        let (case, signals) = (self.case, Signals::new(self.case, ghost.location));
        let (times, work) = signals.times(self.interval);
        let mut samples = Vec::new();
        for &time in &times {
            // A wave passes the ghost cells before it enters, and so perhaps before the start.
            let sample = if time < case.start_time() {
                self.evaluator.sample(ghost.at(time)).ok()
            } else {
                self.record(ghost, time)
                    .map(Some)
                    .or_else(|mistake| self.failed(ghost, time, mistake).map(|()| None))?
            };
            samples.extend(sample.map(|sample| (time, quantities(&sample))));
        }
        let inside = self.evaluator.sample(case.location(ghost.beside, None)).ok();
        let (evaluator, mut states) = (&mut self.evaluator, times.len());
        let mut state_at = |time: f64| {
            states += 1;
            evaluator.sample(ghost.at(time)).ok().map(|sample| quantities(&sample))
        };
        let series = Series::new(samples, sampling, self.interval);
        if let Some((time, duration)) =
            series.short_pulse(inside.as_ref().map(quantities), &mut state_at)
        {
            let (place, time) = signals.cause(time, duration);
            if self.history.pulses.iter().all(|known| known.place.0 != place.0) {
                self.history.pulses.push(Pulse { place, time, duration, sampling });
            }
        }
        Ok(work + STATE * states)
    }

    /// A failure is an error only if a frame has it too.
    fn failed(&mut self, ghost: Ghost, time: f64, mistake: Mistake) -> Checked<()> {
        let (start, end) = (self.case.start_time(), self.case.end_time());
        let mut fails = |time: f64| self.evaluator.sample(ghost.at(time)).is_err();
        let frames =
            [f64::floor, f64::ceil].map(|round| round(time / self.interval) * self.interval);
        if frames.into_iter().any(|frame| fails(frame) && fails(frame.clamp(start, end))) {
            return Err(mistake);
        }
        // A lone instant, as between `t < a` and `t > a`, does no harm.
        let instant = signal::instant(time, self.interval);
        if [time - instant, time + instant]
            .into_iter()
            .any(|near| (start..=end).contains(&near) && fails(near))
        {
            self.history.failure.get_or_insert(mistake);
        }
        Ok(())
    }
}
