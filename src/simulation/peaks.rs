//! The highest pressures since the start of a run, followed at every step.

use crate::case::plan::Probe;
use crate::field::Field;
use crate::physics::state::conserved::Point;
use crate::snapshot::value_at;
use crate::solver::Problem;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Peaks {
    /// In any cell.
    pub overall: f64,
    pub probes: Vec<f64>,
}

impl Peaks {
    /// Finite, so that JSON can hold it.
    pub fn none(problem: &Problem) -> Peaks {
        Peaks { overall: f64::MIN, probes: vec![f64::MIN; problem.probes.len()] }
    }

    /// These peaks of some `old` probes, for `new` ones. A probe is known by its name.
    pub fn carried_over(self, [old, new]: [&[Probe]; 2]) -> Peaks {
        let known = |new: &Probe| old.iter().position(|old| old.name == new.name);
        let probes = new.iter().map(|new| known(new).map_or(f64::MIN, |index| self.probes[index]));
        Peaks { probes: probes.collect(), ..self }
    }

    /// `None` for a probe that has never been within the grid.
    pub fn of_probes(&self) -> impl Iterator<Item = Option<f64>> {
        self.probes.iter().map(|&peak| (peak > f64::MIN).then_some(peak))
    }

    /// Takes in the highest pressure of some states, and their probes' cells, state after state.
    pub fn include(&mut self, problem: &Problem, highest: f64, probed: &[Point]) {
        let mix = problem.mixture();
        self.overall = self.overall.max(highest);
        for (point, probe) in probed.iter().zip((0..self.probes.len()).cycle()) {
            // A grid that travels may have left the probe behind.
            if point.energy.is_nan() {
                continue;
            }
            let pressure = value_at(problem, &mix, point, Field::Pressure);
            self.probes[probe] = self.probes[probe].max(pressure);
            self.overall = self.overall.max(pressure);
        }
    }
}
