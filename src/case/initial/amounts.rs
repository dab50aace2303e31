//! The mass and the energy that each region puts into the domain.

use super::evaluator::Evaluator;
use crate::case::Case;
use crate::case::syntax::mistake::Checked;
use crate::error::Result;
use crate::physics::state::conserved::Point;
use crate::solver::grid::{Indices, lines_along, signed, with_index};
use crate::solver::state::State;
use rayon::prelude::*;

/// In the units of the history, to whose first row those of all regions add up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Amounts {
    pub mass: f64,
    pub energy: f64,
}

impl Amounts {
    fn add(&mut self, other: Amounts, factor: f64) {
        self.mass += factor * other.mass;
        self.energy += factor * other.energy;
    }
}

impl Case {
    /// Those of each region in the initial `state`.
    pub(crate) fn amounts(&self, state: &State) -> Result<Vec<Amounts>> {
        let (problem, grid) = (self.problem(), &self.problem().grid);
        let blank = || vec![Amounts::default(); self.0.regions.len()];
        let widths =
            Vec::from_iter(grid.axes[0].visible().map(|i| (i, grid.section(0, i as isize).1)));
        let add_row = |mut sums: Vec<Amounts>, row: usize| {
            let mut evaluator = Evaluator::new(self);
            for [_, j, k] in
                lines_along(0, with_index(grid.visible_ranges(), grid.row_axis(), row..row + 1))
            {
                let across = grid.section(1, j as isize).1 * grid.axes[2].width(k as isize);
                for &(i, width) in &widths {
                    let cell = grid.cell([i, j, k]);
                    if !problem.is_solid(cell) {
                        let add = |region: usize, part| sums[region].add(part, width * across);
                        self.share_out(
                            &mut evaluator,
                            [i, j, k],
                            &state.point(problem, cell),
                            add,
                        )?;
                    }
                }
            }
            Ok(sums)
        };
        let merge = |mut sums: Vec<Amounts>, others: Vec<Amounts>| {
            sums.iter_mut().zip(others).for_each(|(sum, other)| sum.add(other, 1.0));
            Ok(sums)
        };
        let sums = grid.axes[grid.row_axis()]
            .visible()
            .into_par_iter()
            .try_fold(blank, add_row)
            .try_reduce(blank, merge);
        sums.map_err(|mistake| self.0.source.error(mistake))
    }

    /// Gives each region its part of a cell. Where several are blended, each fluid's mass and the energy are
    /// divided as the regions' own states would bring them.
    fn share_out(
        &self,
        evaluator: &mut Evaluator,
        indices: Indices,
        cell: &Point,
        mut add: impl FnMut(usize, Amounts),
    ) -> Checked<()> {
        let (problem, location) = (self.problem(), self.location(signed(indices), None));
        let part = |masses: &dyn Fn(usize) -> f64, energy: f64| {
            let each = || problem.fluids.iter().enumerate().map(|(k, fluid)| (masses(k), fluid.q));
            let mass = each().map(|(mass, _)| mass).sum();
            Amounts { mass, energy: energy + each().map(|(mass, q)| mass * q).sum::<f64>() }
        };
        let base = evaluator.cover(location)?;
        if evaluator.shown(base).all(|region| region == base) {
            add(base, part(&|k| cell.mass[k], cell.energy));
            return Ok(());
        }
        let (mut uncovered, mut parts) = (1.0, Vec::new());
        let over = evaluator.covers.iter().rev().copied().filter(|&(region, _)| region > base);
        for (region, cover) in over.chain([(base, 1.0)]) {
            let (own, _) = self.0.regions[region].state(problem, self.0.trace, location)?;
            parts.push((region, uncovered * cover, problem.conserved(&own)));
            uncovered *= 1.0 - cover;
        }
        for (region, weight, own) in &parts {
            let share = |of: &dyn Fn(&Point) -> f64| {
                let all: f64 = parts.iter().map(|(_, weight, own)| weight * of(own)).sum();
                of(cell) * weight * of(own) / all
            };
            add(*region, part(&|k| share(&|point| point.mass[k]), share(&|point| point.energy)));
        }
        Ok(())
    }
}
