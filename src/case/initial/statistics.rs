//! Counts and extremes over the painted cells.

use super::evaluator::{Evaluator, Sample};
use crate::case::geometry::Location;
use crate::case::syntax::mistake::Checked;
use crate::model::fluid::{Equilibrium, MAX_FLUIDS};
use crate::peers::Peers;
use crate::physics::geometry::metric::radial_speed;
use crate::physics::source::step_limit::{effect_speeds, limiting_speed};
use crate::physics::state::cell::wave_speeds;
use crate::solver::metric::metric;
use crate::solver::state::{Speeds, faster};
use serde::{Deserialize, Serialize};

/// Farther from the radius's start, the cells' shape hardly limits the step.
const NEAR_THE_AXIS: isize = 16;

/// Over the cells and the fixed sides' ghosts.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Ranges {
    pub pressure: [f64; 2],
    pub liquid_fraction: [f64; 2],
    /// The highest, where the first fluid fills over half.
    pub liquid_speed: f64,
    /// Of each fluid.
    pub highest_fractions: [f64; MAX_FLUIDS],
}

impl Ranges {
    const EMPTY: Ranges = Ranges {
        pressure: [f64::MAX, f64::MIN],
        liquid_fraction: [f64::MAX, f64::MIN],
        liquid_speed: 0.0,
        highest_fractions: [0.0; _],
    };

    fn of(state: &Equilibrium) -> Ranges {
        let ([u, v, w], liquid) = (state.velocity, state.fraction[0]);
        let liquid_speed = if liquid > 0.5 { (u * u + v * v + w * w).sqrt() } else { 0.0 };
        Ranges {
            pressure: [state.pressure; 2],
            liquid_fraction: [liquid; 2],
            liquid_speed,
            highest_fractions: state.fraction,
        }
    }

    fn and(self, other: Ranges) -> Ranges {
        let both = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Ranges {
            pressure: both(self.pressure, other.pressure),
            liquid_fraction: both(self.liquid_fraction, other.liquid_fraction),
            liquid_speed: self.liquid_speed.max(other.liquid_speed),
            highest_fractions: std::array::from_fn(|k| {
                self.highest_fractions[k].max(other.highest_fractions[k])
            }),
        }
    }
}

fn add_scaled(sums: &mut [f64], terms: &[f64], factor: f64) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * factor);
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Statistics {
    /// For each region, the cells covered and the first that it shows in.
    pub covered: Vec<(usize, Option<[f64; 3]>)>,
    /// For each region, the first cell that it shows in and covers half of.
    pub inside: Vec<Option<[f64; 3]>>,
    pub volumes: Vec<f64>,
    /// For each blurred region, its own mass and what blending has added. Like the volumes, they
    /// count in the finest planar cells.
    pub blurred_masses: Vec<[f64; 2]>,
    pub masses: [f64; MAX_FLUIDS],
    pub ranges: Ranges,
    pub speeds: Speeds,
    /// The largest CFL numbers in a second, of waves, viscosity, conduction and surface tension.
    limits: [f64; 4],
    pub beyond_f32: Option<[f64; 3]>,
    /// The state with the slowest sound, and that speed.
    slowest_sound: Option<(f64, Equilibrium)>,
}

impl Statistics {
    pub fn new(regions: usize) -> Statistics {
        let (covered, volumes) = (vec![(0, None); regions], vec![0.0; regions]);
        Statistics {
            covered,
            inside: vec![None; regions],
            volumes,
            blurred_masses: vec![[0.0; 2]; regions],
            masses: [0.0; _],
            ranges: Ranges::EMPTY,
            speeds: [0.0; _],
            limits: [0.0; 4],
            beyond_f32: None,
            slowest_sound: None,
        }
    }

    /// Solid cells hold this state, so that they never limit the step.
    pub fn slowest_sound(&self) -> Equilibrium {
        self.slowest_sound.expect("some visible cell is not solid").1
    }

    /// What limits the step most.
    pub fn limit(&self) -> &'static str {
        let named =
            self.limits.into_iter().zip(["waves", "viscosity", "conduction", "surface tension"]);
        named.max_by(|a, b| a.0.total_cmp(&b.0)).map_or("", |limit| limit.1)
    }

    pub fn add_volumes(&mut self, evaluator: &Evaluator, location: Location) {
        let size = location.size();
        evaluator.covers.iter().for_each(|&(index, cover)| self.volumes[index] += cover * size);
    }

    /// Those of a visible cell that has the evaluator's last sample.
    pub fn add_masses(&mut self, evaluator: &Evaluator, location: Location) {
        let (size, Some(Sample { point, .. })) = (location.size(), &evaluator.last) else {
            return;
        };
        add_scaled(&mut self.masses, &point.mass, size);
        for (index, densities) in &evaluator.densities {
            add_scaled(&mut self.blurred_masses[*index], densities, size);
        }
    }

    pub fn count(&mut self, evaluator: &Evaluator) {
        for &(index, cover) in &evaluator.covers {
            self.covered[index].0 += usize::from(cover >= 0.5);
        }
    }

    /// Takes in the evaluator's last sample, which is a cell's if it has a `position`.
    pub fn note(
        &mut self,
        evaluator: &Evaluator,
        sample: &Sample,
        location: Location,
        position: Option<[isize; 3]>,
    ) {
        self.count(evaluator);
        for index in evaluator.shown(sample.base) {
            self.covered[index].1.get_or_insert(location.point);
        }
        for &(index, cover) in &evaluator.covers {
            if index >= sample.base && cover >= 0.5 {
                self.inside[index].get_or_insert(location.point);
            }
        }
        self.ranges = self.ranges.and(Ranges::of(&sample.state));
        if !sample.fits_f32 {
            self.beyond_f32.get_or_insert(location.point);
        }
        let (problem, mut speeds) = (evaluator.case.problem(), wave_speeds(&sample.cell).0);
        let mut area_difference = [0.0; 3];
        if let (Some(axis), Some(position)) = (location.grid.radial(), position)
            && position[axis] < NEAR_THE_AXIS
        {
            let metric = metric(problem, axis, position[axis]);
            speeds[axis] = radial_speed(&problem.mixture(), &sample.cell, &metric, axis);
            area_difference[axis] = metric.area_difference;
        }
        self.limits[0] = self.limits[0].max(problem.grid.rate(speeds));
        if problem.effects.act_at_faces() {
            let (mix, per_spacing) = (problem.mixture(), problem.grid.per_spacing());
            let more = [0, 1, 2].map(|i| {
                effect_speeds(
                    &mix,
                    &problem.effects,
                    &sample.cell,
                    area_difference[i],
                    per_spacing[i],
                )
            });
            speeds = [0, 1, 2].map(|axis| limiting_speed(speeds[axis], more[axis]));
            for (kind, limit) in self.limits[1..].iter_mut().enumerate() {
                *limit = limit.max(problem.grid.rate(more.map(|speeds| speeds[kind])));
            }
        }
        self.speeds = faster(self.speeds, speeds);
        if self
            .slowest_sound
            .as_ref()
            .is_none_or(|slowest_sound| sample.cell.sound_speed < slowest_sound.0)
        {
            self.slowest_sound = Some((sample.cell.sound_speed, sample.state));
        }
    }

    /// These and then all ranks' `own`, or the first mistake.
    pub fn with_all(self, own: Checked<Statistics>, peers: &dyn Peers) -> Checked<Statistics> {
        peers.share(&own).into_iter().try_fold(self, |all, one| Ok(all.merge(one?)))
    }

    pub fn merge(mut self, other: Statistics) -> Statistics {
        for (own, other) in self.covered.iter_mut().zip(other.covered) {
            *own = (own.0 + other.0, own.1.or(other.1));
        }
        self.inside.iter_mut().zip(other.inside).for_each(|(own, other)| *own = own.or(other));
        add_scaled(&mut self.volumes, &other.volumes, 1.0);
        add_scaled(&mut self.masses, &other.masses, 1.0);
        let blurred_masses = self.blurred_masses.as_flattened_mut();
        add_scaled(blurred_masses, other.blurred_masses.as_flattened(), 1.0);
        Statistics {
            ranges: self.ranges.and(other.ranges),
            speeds: faster(self.speeds, other.speeds),
            limits: std::array::from_fn(|kind| self.limits[kind].max(other.limits[kind])),
            beyond_f32: self.beyond_f32.or(other.beyond_f32),
            slowest_sound: self
                .slowest_sound
                .into_iter()
                .chain(other.slowest_sound)
                .min_by(|a, b| a.0.total_cmp(&b.0)),
            ..self
        }
    }
}
