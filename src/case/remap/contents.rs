//! What each cell holds in a unit of volume, phase by phase. All of it adds up when cells are merged.

use crate::model::fluid::MAX_FLUIDS;
use crate::physics::pair::{Vector, squared};
use crate::physics::state::cell::cell_from_conserved;
use crate::physics::state::conserved::{Point, admissible};
use crate::physics::state::mixture::Mixture;
use crate::physics::state::phases::by_phase;
use crate::physics::state::relaxation::thermodynamics;
use crate::solver::Problem;
use crate::solver::grid::{Indices, indices_in, number_in, with_index};
use crate::solver::state::State;
use rayon::prelude::*;
use std::ops::Range;

/// A solid cell counts this little, which still gives a state where there is no other.
const SOLID_WEIGHT: f64 = 1e-15;
/// The places within a phase. Each of its fluids follows, with its mass and its volume.
const MOMENTUM: usize = 0;
const ENERGY: usize = 3;
const HEAT: usize = 4;
const FLUIDS: usize = 5;
/// Where the gases start.
const GASES: usize = FLUIDS + 2;

/// A cell has the first fluid, then the gases, and last the weight by which all are multiplied.
pub(super) struct Contents<'a> {
    pub problem: &'a Problem,
    mix: Mixture<MAX_FLUIDS>,
    pub shape: Indices,
    pub stride: usize,
    pub values: Vec<f64>,
}

/// Of a fluid's mass. Its volume follows.
fn place(fluid: usize) -> usize {
    if fluid == 0 { FLUIDS } else { GASES + FLUIDS + 2 * (fluid - 1) }
}

impl<'a> Contents<'a> {
    pub fn of(problem: &'a Problem, state: &State) -> Contents<'a> {
        let (mix, stride) = (problem.mixture(), place(problem.fluids.len()) + 1);
        let mut contents = Contents { problem, mix, shape: [0; 3], stride, values: Vec::new() };
        contents = contents.filled(problem.grid.shape(), |at, into| {
            let index = problem.grid.cell(at);
            contents.split(&state.point(problem, index), into);
            if problem.is_solid(index) {
                into.iter_mut().for_each(|value| *value *= SOLID_WEIGHT);
            }
        });
        contents
    }

    /// Others of some shape, with each cell from its indices.
    pub fn filled(
        &self,
        shape: Indices,
        fill: impl Fn(Indices, &mut [f64]) + Sync,
    ) -> Contents<'a> {
        let mut values = vec![0.0; shape.iter().product::<usize>() * self.stride];
        let cells = values.par_chunks_mut(self.stride).enumerate();
        cells.for_each(|(cell, into)| fill(indices_in(shape, cell), into));
        Contents { shape, values, ..*self }
    }

    fn split(&self, point: &Point, into: &mut [f64]) {
        let cell = cell_from_conserved(&self.mix, self.problem.scheme, point, 0.0);
        let mean = thermodynamics(&self.mix, self.problem.scheme, point, 0.0).temperature;
        let temperatures = self.temperatures(point, mean);
        for (k, fluid) in self.problem.fluids.iter().enumerate() {
            let (mass, phase) = (point.mass[k], k.min(1));
            let internal =
                (cell.fraction[k] - mass * fluid.covolume) * fluid.internal_energy(cell.pressure);
            (into[place(k)], into[place(k) + 1]) = (mass, cell.fraction[k]);
            let own = &mut into[phase * GASES..];
            (0..3).for_each(|axis| {
                own[MOMENTUM + axis] += mass / cell.density * point.momentum[axis]
            });
            own[ENERGY] += internal + 0.5 * mass * squared(cell.velocity);
            own[HEAT] += mass * fluid.cv() * temperatures[phase];
        }
        // The larger part takes the rounding, so that the sum is the cell's.
        let larger = if into[ENERGY] < into[GASES + ENERGY] { GASES } else { 0 };
        into[larger + ENERGY] = point.energy - into[GASES - larger + ENERGY];
        into[self.stride - 1] = 1.0;
    }

    /// Those of the two phases, given their `mean`.
    pub fn temperatures(&self, point: &Point, mean: f64) -> [f64; 2] {
        let capacity = by_phase(&self.mix, &point.mass, &self.mix.cv);
        let liquid = mean * (capacity.liquid + capacity.gas)
            / (capacity.liquid + point.ratio * capacity.gas);
        [liquid, liquid * point.ratio]
    }

    pub fn point(&self, cell: &[f64]) -> Point {
        let weight = self.weight(cell);
        let both = |place: usize| (cell[place] + cell[GASES + place]) / weight;
        let momentum = Vector([0, 1, 2].map(|axis| both(MOMENTUM + axis)));
        let mut point = Point { momentum, energy: both(ENERGY), ratio: 1.0, ..Point::filled(0.0) };
        for k in 0..self.mix.count() {
            (point.mass[k], point.fraction[k]) =
                (cell[place(k)] / weight, cell[place(k) + 1] / weight);
        }
        if self.problem.scheme.two_temperatures() {
            let capacity = by_phase(&self.mix, &point.mass, &self.mix.cv);
            point.ratio = cell[GASES + HEAT] / capacity.gas / (cell[HEAT] / capacity.liquid);
        }
        point
    }

    /// `None` if it is not admissible.
    pub fn pressure(&self, cell: &[f64]) -> Option<f64> {
        let (scheme, point) = (self.problem.scheme, self.point(cell));
        admissible(&self.mix, scheme, &point)
            .then(|| thermodynamics(&self.mix, scheme, &point, 0.0).pressure)
    }

    pub fn cell(&self, at: Indices) -> &[f64] {
        &self.values[number_in(self.shape, at) * self.stride..][..self.stride]
    }

    /// The share of a cell that was not solid.
    pub fn weight(&self, cell: &[f64]) -> f64 {
        cell[self.stride - 1]
    }

    /// The places of the liquid, and of the gases.
    pub fn phases(&self) -> [Range<usize>; 2] {
        [0..GASES, GASES..self.stride - 1]
    }

    /// Those of the liquid and of the gases.
    pub fn volumes(&self, cell: &[f64]) -> [f64; 2] {
        [cell[place(0) + 1], (1..self.mix.count()).map(|k| cell[place(k) + 1]).sum()]
    }

    /// The logarithm of the odds of liquid in each cell; NaN in a solid one.
    pub fn logits(&self) -> Vec<f64> {
        let logit = |cell: &[f64]| match self.volumes(cell) {
            [liquid, gas] if self.weight(cell) > 0.5 => (liquid / gas).ln(),
            _ => f64::NAN,
        };
        self.values.chunks(self.stride).map(logit).collect()
    }

    /// Points a cell's momentum along its last `axis` in some direction, which has no part along the axes before that.
    pub fn direct(cell: &mut [f64], axis: usize, direction: [f64; 3]) {
        for phase in [0, GASES] {
            let momentum = &mut cell[phase + MOMENTUM..][axis..3];
            let along = momentum[0];
            momentum
                .iter_mut()
                .zip(&direction[axis..])
                .for_each(|(part, share)| *part = share * along);
        }
    }

    /// A single line, laid along an axis.
    pub fn turned(mut self, axis: usize) -> Contents<'a> {
        if axis > 0 {
            let direction = with_index([0.0; 3], axis, 1.0);
            self.values
                .chunks_mut(self.stride)
                .for_each(|cell| Contents::direct(cell, 0, direction));
            self.shape.swap(0, axis);
        }
        self
    }

    /// Repeated along each axis that has a single cell.
    pub fn spread(self, shape: Indices) -> Contents<'a> {
        if self.shape == shape {
            return self;
        }
        self.filled(shape, |at, into| {
            into.copy_from_slice(self.cell([0, 1, 2].map(|i| at[i] % self.shape[i])))
        })
    }
}
