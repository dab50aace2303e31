//! Paints what lies beyond the sides: the sponge layer, and the fixed ghost cells at any time.

use super::evaluator::{Evaluator, Sample};
use super::statistics::Statistics;
use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::region::Region;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::model::fluid::Equilibrium;
use crate::physics::state::cell::wave_speeds;
use crate::physics::state::conserved::Point;
use crate::solver::boundary::TimedBoundary;
use crate::solver::ghosts::Ghosts;
use crate::solver::grid::{Indices, axes_across, lines_along, signed, with_index};
use crate::solver::state::State;
use crate::solver::{SAFE_CFL, Stepping};
use std::ops::Range;
use std::sync::Arc;

/// Extends the regions from a visible cell out through the sponge layer. A formula may make no sense
/// that far out, so from where it fails or diverges, the last state is repeated.
struct Extension {
    /// Where the region that it is in began.
    first: Option<Sample>,
    last: Point,
}

impl Extension {
    fn from(first: Option<Sample>, point: Point) -> Extension {
        Extension { first, last: point }
    }

    /// Returns the sample if it is taken.
    fn step(&mut self, evaluator: &mut Evaluator, location: Location) -> Option<Sample> {
        let sample = evaluator.sample(location).ok()?;
        let content = &evaluator.case.0;
        let is_formula = |index: usize| {
            content.uniform[index].is_none() && !content.regions[index].is_remapped()
        };
        let varies = evaluator.shown(sample.base).any(is_formula);
        match &self.first {
            Some(first) if first.base == sample.base => {
                if varies && diverges(evaluator.case, first, &sample) {
                    return None;
                }
            }
            _ => self.first = Some(sample),
        }
        self.last = sample.point;
        Some(sample)
    }
}

fn diverges(case: &Case, first: &Sample, now: &Sample) -> bool {
    let (problem, fits, now) = (case.problem(), now, &now.cell);
    let lowest = match problem.effects.cohesion.filter(|_| first.cell.pressure <= 0.0) {
        Some(cohesion) => cohesion.strength,
        None => problem.mixture().greatest_tension(),
    };
    let fastest = |cell| wave_speeds(cell).into_iter().fold(0.0, f64::max);
    !(1e-3..=10.0).contains(&((now.pressure + lowest) / (first.cell.pressure + lowest)))
        || fastest(now) > 2.0 * fastest(&first.cell).max(first.cell.sound_speed)
        || (first.fits_f32 && !fits.fits_f32)
}

/// The sponge cells at each end of an axis, outwards, after the visible one before them.
fn outwards(case: &Case, axis: usize) -> [(usize, Vec<usize>); 2] {
    let own = &case.problem().grid.axes[axis];
    let shown = own.visible();
    [
        (shown.start, (0..shown.start).rev().collect()),
        (shown.end - 1, (shown.end..own.cells).collect()),
    ]
}

impl Case {
    /// Notes what it finds in the `own` rows. If some formula could not be followed all the way,
    /// it returns a warning, after its place in the order of painting.
    pub(super) fn paint_sponge(
        &self,
        state: &mut State,
        filler: &Equilibrium,
        (statistics, own): (&mut Statistics, &Range<usize>),
    ) -> Option<([usize; 4], Mistake)> {
        let (problem, grid) = (self.problem(), &self.problem().grid);
        let (mut evaluator, mut warning) = (Evaluator::new(self), None);
        let filler = problem.conserved(filler);
        // Axis after axis, so that lines can start from the sponge cells of earlier ones too.
        let (held, mut painted) = (grid.ranges_of(state.rows.clone()), grid.visible_ranges());
        for axis in 0..grid.dimensions {
            let lines = lines_along(
                axis,
                std::array::from_fn(|other| {
                    painted[other].start.max(held[other].start)
                        ..painted[other].end.min(held[other].end)
                }),
            );
            painted[axis] = 0..grid.axes[axis].cells;
            let is_held =
                |sponge: &[usize]| sponge.first().is_some_and(|at| held[axis].contains(at));
            for (edge, sponge) in outwards(self, axis).iter().filter(|(_, sponge)| is_held(sponge))
            {
                for line in lines.clone() {
                    let indices = |along: usize| with_index(line, axis, along);
                    let cell = |along: usize| grid.cell(indices(along));
                    let location = |along: usize| self.sponge_location(signed(indices(along)));
                    let solid = problem.is_solid(cell(*edge));
                    let start = if solid { filler } else { state.point(problem, cell(*edge)) };
                    let first = evaluator.sample(location(*edge)).ok();
                    // A line may start from a cell that has itself been cut off.
                    let stored = |point: &Point| {
                        problem.point(|index| point.variable(problem.layout(), index))
                    };
                    let followed =
                        solid || first.is_some_and(|first| stored(&first.point) == start);
                    let mut extension = Extension::from(first, start);
                    for &along in sponge.iter().filter(|&&along| !problem.is_solid(cell(along))) {
                        match followed
                            .then(|| extension.step(&mut evaluator, location(along)))
                            .flatten()
                        {
                            _ if !own.contains(&indices(along)[grid.row_axis()]) => {}
                            Some(sample) => {
                                statistics.note(&evaluator, &sample, location(along), None)
                            }
                            None if warning.is_some() => {}
                            None => {
                                let place = [
                                    axis,
                                    *edge,
                                    grid.along_side(axis, line),
                                    along.abs_diff(*edge),
                                ];
                                warning =
                                    Some((place, self.cut_off(&mut evaluator, location(along))));
                            }
                        }
                        state.set(problem, cell(along), &extension.last);
                    }
                }
            }
        }
        warning
    }

    /// A run's checkpoint holds the state at a sponge cell's own place, even along gravity.
    fn sponge_location(&self, position: [isize; 3]) -> Location<'_> {
        let grid = &self.problem().grid;
        let own = Location::new(grid, grid.centre(position));
        let covers = |region: &&Region| region.extent.cover(own).is_ok_and(|cover| cover > 0.0);
        let topmost = || self.regions_near(own).rev().map(|(_, region)| region).find(covers);
        if self.problem().has_gravity() && topmost().is_some_and(Region::is_remapped) {
            return own;
        }
        self.location(position, None)
    }

    fn cut_off(&self, evaluator: &mut Evaluator, location: Location) -> Mistake {
        let place = match evaluator.sample(location) {
            Ok(sample) => self.0.regions[sample.base].place.clone(),
            Err(mistake) => mistake.place,
        };
        place.mistake(
            format!("beyond an open side this fails, or strays far from its value at the side,{}", location.at(false)),
            "from there on the sponge layer repeats the last good state; to choose its state, let the formula level off with min or max",
        )
    }

    /// The location of a layer's ghost that is in line with a cell, unless a body stands before it.
    pub(in crate::case) fn ghost_location(
        &self,
        (axis, slot): (usize, usize),
        line: Indices,
        time: f64,
    ) -> Option<Location<'_>> {
        let grid = &self.problem().grid;
        let position = with_index(signed(line), axis, grid.axes[axis].ghost_position(slot));
        (!self.problem().is_solid(grid.cell(grid.nearest(position))))
            .then(|| self.location(position, Some(time)))
    }

    pub(super) fn paint_ghosts(
        &self,
        time: f64,
        filler: &Equilibrium,
        mut statistics: Option<&mut Statistics>,
    ) -> Checked<Ghosts> {
        let (problem, mut evaluator, mut ghosts) =
            (self.problem(), Evaluator::new(self), Ghosts::default());
        let filler = problem.conserved(filler);
        let grid = &problem.grid;
        for layer @ (axis, slot) in grid.fixed_layers() {
            let location = |line| self.ghost_location(layer, line, time);
            let (points, mut painted) =
                (&mut ghosts.layers[axis][slot], with_index(grid.visible_ranges(), axis, 0..1));
            points.resize(grid.side_cells(axis), filler);
            for (line, location) in
                lines_along(axis, painted.clone()).filter_map(|line| Some((line, location(line)?)))
            {
                let sample = evaluator.sample(location)?;
                statistics
                    .iter_mut()
                    .for_each(|statistics| statistics.note(&evaluator, &sample, location, None));
                points[grid.along_side(axis, line)] = sample.point;
            }
            for across in axes_across(axis) {
                for (edge, sponge) in
                    outwards(self, across).iter().filter(|(_, sponge)| !sponge.is_empty())
                {
                    for line in lines_along(across, painted.clone()) {
                        let at = |along: usize| with_index(line, across, along);
                        let first = location(at(*edge))
                            .and_then(|location| evaluator.sample(location).ok());
                        let mut extension =
                            Extension::from(first, points[grid.along_side(axis, at(*edge))]);
                        for &along in sponge {
                            location(at(along))
                                .and_then(|location| extension.step(&mut evaluator, location));
                            points[grid.along_side(axis, at(along))] = extension.last;
                        }
                    }
                }
                painted[across] = 0..grid.axes[across].cells;
            }
        }
        Ok(ghosts)
    }

    pub(super) fn timed_boundary(
        &self,
        rate: f64,
        filler: Equilibrium,
        first: &Ghosts,
    ) -> Option<TimedBoundary> {
        let (case, problem) = (self.clone(), self.problem());
        let is_longest = problem.stepping == Stepping::Longest;
        let step = if is_longest { SAFE_CFL / rate } else { problem.stepping.size(rate) };
        let interval = TimedBoundary::interval_for(step, problem.grid.dimensions);
        let lasting = (!self.has_timed_sides()).then(|| first.clone());
        let paint = move |frame: i64| {
            if let Some(ghosts) = &lasting {
                return Ok(ghosts.clone());
            }
            let (time, paint) =
                (frame as f64 * interval, |time| case.paint_ghosts(time, &filler, None));
            // Frames just outside the run only shape the curve within it.
            paint(time)
                .or_else(|_| paint(time.clamp(case.start_time(), case.end_time())))
                .map_err(|mistake| case.0.source.error(mistake))
        };
        problem.has_timed_boundary.then(|| TimedBoundary { interval, paint: Arc::new(paint) })
    }
}
