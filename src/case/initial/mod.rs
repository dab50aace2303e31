//! Paints the regions onto the grid, giving the initial state.

mod amounts;
mod boundary;
mod evaluator;
pub(super) mod history;
mod settle;
mod statistics;

use super::Case;
use crate::case::geometry::Location;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::error::{Error, Result};
use crate::exact::shock::Shock;
use crate::model::fluid::{Equilibrium, MAX_FLUIDS};
use crate::peers::Peers;
use crate::solver::Precision;
use crate::solver::boundary::Surroundings;
use crate::solver::grid::{Indices, lines_along, signed, with_index};
use crate::solver::state::State;
use evaluator::Evaluator;
use history::History;
use rayon::prelude::*;
use statistics::{Ranges, Statistics};
use std::ops::Range;

/// The rows that one rank paints, and the other ranks.
#[derive(Clone, Copy)]
pub(crate) struct RankRows<'a> {
    pub rows: &'a Range<usize>,
    pub peers: &'a dyn Peers,
}

pub(crate) struct Initial {
    pub state: State,
    pub surroundings: Surroundings,
    /// The CFL number of a step of one second: as the stepping counts it, and as `time.cfl` does.
    pub rate: f64,
    pub plain_rate: f64,
    /// What has the largest share in that.
    pub limit: &'static str,
    pub regions: Vec<RegionSummary>,
    /// In the visible cells.
    pub masses: [f64; MAX_FLUIDS],
    /// Whether some visible cell is mostly liquid, and some mostly gas.
    pub shows_both_phases: bool,
    pub ranges: Ranges,
    /// A point whose state single precision cannot hold.
    pub beyond_f32: Option<[f64; 3]>,
    pub warnings: Vec<String>,
    /// What the fixed sides do later in the run.
    pub history: History,
}

impl Initial {
    pub fn require_precision(&self, case: &Case, precision: Precision) -> Result<()> {
        let Some(point) = self.beyond_f32.filter(|_| precision == Precision::F32) else {
            return Ok(());
        };
        let place = case.problem().grid.describe(point);
        Err(Error::input(format!(
            "the state at {place} is beyond what f32 can resolve; use `--precision f64`"
        )))
    }
}

pub(crate) struct RegionSummary {
    /// The cells that it covers at least half of, the sponge layer and fixed ghosts included.
    pub cells: usize,
    /// The sum of its shares of the visible cells, each times its volume.
    pub volume: f64,
    /// The share by which blending its edge has changed the mass in that volume.
    pub mass_from_blending: f64,
    /// The first point where no later region hides it, with the time if that is after the start.
    pub shown_at: Option<([f64; 3], Option<f64>)>,
    /// The first such point that lies within its shape.
    pub inside_at: Option<[f64; 3]>,
    pub uniform: bool,
    /// The file that it comes from, in words.
    pub origin: Option<String>,
    /// Its state, at one of its cells if that varies.
    pub sample: Option<(Equilibrium, Option<Shock>)>,
}

impl Case {
    /// Some rows with all those that their state depends on.
    fn with_margins(&self, rows: &Range<usize>) -> Range<usize> {
        let grid = &self.problem().grid;
        let (y, margin) = (&grid.axes[grid.row_axis()], self.settling_radius());
        // The sponge layer's rows are painted outwards from the last visible one.
        let start = rows.start.saturating_sub(margin).min(y.visible().end - 1);
        let end = (rows.end + margin).max(y.visible().start + 1);
        let start = if start < y.visible().start { 0 } else { start };
        start..if end > y.visible().end { y.cells } else { end }
    }

    /// Along each axis, the coordinates at which everything is painted for some rows.
    pub(super) fn painted_lines(&self, rows: &Range<usize>) -> [Vec<f64>; 3] {
        let (grid, mut lines) = (&self.problem().grid, <[Vec<f64>; 3]>::default());
        let (axes, rows) =
            (&grid.axes, self.with_margins(rows).map(|row| (grid.row_axis(), row as isize)));
        let ghosts =
            grid.fixed_layers().map(|(axis, slot)| (axis, axes[axis].ghost_position(slot)));
        for (axis, position) in ghosts.chain(rows) {
            let both = with_index([0; 3], axis, position);
            lines[axis]
                .extend([self.location(both, None).point[axis], axes[axis].centre(position)]);
        }
        lines
    }

    pub(super) fn paint(
        &self,
        RankRows { rows, peers }: RankRows,
    ) -> Checked<(Initial, Vec<Mistake>)> {
        let (problem, blank) = (self.problem(), Statistics::new(self.0.regions.len()));
        let mut state = State::zeros_on(problem, self.with_margins(rows), false);
        let visible = blank.clone().with_all(self.paint_visible(&mut state, rows), peers)?;
        let (filler, mut in_sponge) =
            (Equilibrium { velocity: [0.0; 3], ..visible.slowest_sound() }, blank);
        self.require_followed_fluid(&visible.ranges)?;
        let [driest, wettest] = visible.ranges.liquid_fraction;
        let cut_off = self.paint_sponge(&mut state, &filler, (&mut in_sponge, rows));
        let mut statistics = visible.with_all(Ok(in_sponge), peers)?;
        let found = Vec::from_iter(peers.first(cut_off));
        if problem.has_bodies() {
            let filler = problem.conserved(&filler);
            for cell in state.cells(problem).filter(|&cell| problem.is_solid(cell)) {
                state.set(problem, cell, &filler);
            }
        }
        let ghosts = self.paint_ghosts(self.start_time(), &filler, Some(&mut statistics))?;
        let rate = problem.step_rate(statistics.speeds);
        let plain_rate = problem.grid.rate(statistics.speeds);
        let timed_boundary = self.timed_boundary(plain_rate, filler, &ghosts);
        let changing = timed_boundary.as_ref().filter(|_| self.has_timed_sides());
        let history = History::of(self, changing.map(|sides| sides.interval))?;
        let surroundings = Surroundings { ghosts, timed_boundary };

        let mut regions = Vec::new();
        for (index, (region, uniform)) in self.0.regions.iter().zip(&self.0.uniform).enumerate() {
            let (cells, first) = statistics.covered[index];
            let later = history.regions[index].first.map(|first| (first.point, Some(first.time)));
            let first = first.map(|point| (point, None)).or(later);
            let sampled = first.and_then(|(point, time)| {
                region
                    .state(problem, self.0.trace, Location { grid: &problem.grid, point, time })
                    .ok()
            });
            let [own, added] = statistics.blurred_masses[index];
            regions.push(RegionSummary {
                cells,
                volume: statistics.volumes[index],
                mass_from_blending: if own > 0.0 { added / own } else { 0.0 },
                shown_at: first,
                inside_at: statistics.inside[index],
                uniform: uniform.is_some(),
                origin: region.data().map(|data| data.describe(&problem.grid)),
                sample: uniform.or(sampled),
            });
        }
        let [dx, dy, dz] = problem.grid.spacing();
        let initial = Initial {
            state,
            surroundings,
            rate,
            plain_rate,
            limit: statistics.limit(),
            regions,
            masses: statistics.masses.map(|sum| sum * dx * dy * dz),
            shows_both_phases: driest <= 0.5 && wettest >= 0.5,
            ranges: statistics.ranges,
            beyond_f32: statistics.beyond_f32.or(history.beyond_f32),
            warnings: Vec::new(),
            history,
        };
        Ok((initial, found))
    }

    fn require_followed_fluid(&self, visible: &Ranges) -> Checked<()> {
        let least = (10.0 * self.0.trace).clamp(1e-5, 0.5);
        match self.problem().followed.zip(self.0.follow_place.as_ref()) {
            Some((fluid, place)) if visible.highest_fractions[fluid] < least => Err(place.mistake(
                "the domain starts with only a trace of this fluid",
                "follow one that a region puts within `x` and `y`",
            )),
            _ => Ok(()),
        }
    }

    /// Returns what it finds in the `own` rows.
    fn paint_visible(&self, state: &mut State, own: &Range<usize>) -> Checked<Statistics> {
        let (problem, grid) = (self.problem(), &self.problem().grid);
        let (columns, blank) = (grid.row_cells(), Statistics::new(self.0.regions.len()));
        let rows = state.values.par_chunks_mut(columns * problem.variables());
        let rows = state.rows.clone().into_par_iter().zip(rows);
        let rows = rows.filter(|(j, _)| grid.axes[grid.row_axis()].visible().contains(j));
        let start = || Ok(blank.clone());
        let parts = rows.fold(start, |statistics: Checked<Statistics>, (j, row)| {
            let mut statistics = statistics?;
            let mut ignored = (!own.contains(&j)).then(|| blank.clone());
            for line in lines_along(0, with_index(grid.visible_ranges(), grid.row_axis(), j..j + 1))
            {
                self.paint_line(line, row, ignored.as_mut().unwrap_or(&mut statistics))?;
            }
            Ok(statistics)
        });
        // Reduced in order, so that the mistake shown is always the first.
        parts.reduce(start, |a, b| Ok(a?.merge(b?)))
    }

    /// Into the values of the `row` that it is in.
    fn paint_line(
        &self,
        line @ [_, j, k]: Indices,
        row: &mut [f64],
        statistics: &mut Statistics,
    ) -> Checked<()> {
        let (problem, grid) = (self.problem(), &self.problem().grid);
        let (columns, mut evaluator) = (grid.row_cells(), Evaluator::new(self));
        let (first, start) = (grid.cell(line), grid.cell(line) % columns);
        for i in grid.axes[0].visible() {
            let position = signed([i, j, k]);
            let location = self.location(position, None);
            if problem.is_solid(first + i) {
                // A region's formulas need not hold within a body.
                let _ = evaluator.cover(location);
                statistics.add_volumes(&evaluator, location);
                continue;
            }
            let base = evaluator.cover(location)?;
            statistics.add_volumes(&evaluator, location);
            // In 1D the cells of a row may differ in shape.
            if evaluator.repeats(base) && grid.dimensions > 1 && !problem.is_solid(first + i - 1) {
                statistics.count(&evaluator);
                statistics.add_masses(&evaluator, location);
                row.chunks_mut(columns).for_each(|run| run[start + i] = run[start + i - 1]);
                continue;
            }
            let sample = evaluator.sample_over(base, location)?;
            statistics.note(&evaluator, &sample, location, Some(position));
            statistics.add_masses(&evaluator, location);
            let point = problem.units.express(&sample.point);
            for (variable, run) in row.chunks_mut(columns).enumerate() {
                run[start + i] = point.variable(problem.layout(), variable);
            }
        }
        Ok(())
    }

    /// Where the regions are asked for a cell's state. Along gravity the sponge layer gets that at
    /// the side, since gravity is off there.
    pub(super) fn location(&self, position: [isize; 3], time: Option<f64>) -> Location<'_> {
        let (grid, gravity) = (&self.problem().grid, self.problem().gravity);
        let mut point = grid.centre(position);
        for (axis, own) in grid.axes.iter().enumerate().filter(|&(axis, _)| gravity[axis] != 0.0) {
            let inset = 1e-9 * own.spacing();
            if own.sponge[0] > 0 {
                point[axis] = point[axis].max(own.range[0] + inset);
            }
            if own.sponge[1] > 0 {
                point[axis] = point[axis].min(own.range[1] - inset);
            }
        }
        Location { grid, point, time }
    }
}
