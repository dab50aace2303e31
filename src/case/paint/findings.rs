//! What painting some cells has found.

use super::brush::{Brush, Stroke};
use crate::case::site::Site;
use crate::model::fluid::Equilibrium;
use crate::physics::setting::geometry::radial_speed;
use crate::physics::state::cell::wave_speeds;
use crate::solver::metric::metric;
use crate::solver::state::faster;

/// Farther from the radius's start, the cells' shape hardly limits the step.
const NEAR_THE_AXIS: isize = 16;

#[derive(Clone)]
pub(super) struct Findings {
    /// For each region, the cells covered and the first that it shows in.
    pub covered: Vec<(usize, Option<[f64; 2]>)>,
    pub volumes: Vec<f64>,
    pub speeds: [f64; 2],
    pub beyond_f32: Option<[f64; 2]>,
    /// The state with the slowest sound, and that speed.
    calmest: Option<(f64, Equilibrium)>,
}

impl Findings {
    pub fn new(regions: usize) -> Findings {
        let (covered, volumes) = (vec![(0, None); regions], vec![0.0; regions]);
        Findings { covered, volumes, speeds: [0.0; 2], beyond_f32: None, calmest: None }
    }

    /// Solid cells hold this state, so that they never limit the step.
    pub fn calmest(&self) -> Equilibrium {
        self.calmest.expect("some visible cell is not solid").1
    }

    pub fn add_volumes(&mut self, brush: &Brush, site: Site) {
        let girth = site.girth();
        self.volumes.iter_mut().zip(&brush.covers).for_each(|(sum, cover)| *sum += cover * girth);
    }

    /// Takes in the brush's last stroke, which is a cell's if it has a `position`.
    pub fn note(
        &mut self,
        brush: &Brush,
        stroke: &Stroke,
        site: Site,
        position: Option<[isize; 2]>,
    ) {
        for (covered, &cover) in self.covered.iter_mut().zip(&brush.covers) {
            covered.0 += usize::from(cover >= 0.5);
        }
        for index in brush.shown(stroke.ground) {
            self.covered[index].1.get_or_insert(site.point);
        }
        if !stroke.fits_f32 {
            self.beyond_f32.get_or_insert(site.point);
        }
        let (problem, mut speeds) = (brush.case.problem(), wave_speeds(&stroke.cell));
        if let (Some(axis), Some(position)) = (site.grid.radial(), position)
            && position[axis] < NEAR_THE_AXIS
        {
            let metric = metric(problem, axis, position[axis]);
            speeds[axis] = radial_speed(&problem.mixture(), &stroke.cell, &metric, axis);
        }
        self.speeds = faster(self.speeds, speeds);
        if self.calmest.as_ref().is_none_or(|calmest| stroke.cell.sound_speed < calmest.0) {
            self.calmest = Some((stroke.cell.sound_speed, stroke.state));
        }
    }

    pub fn merge(mut self, other: Findings) -> Findings {
        for (own, other) in self.covered.iter_mut().zip(other.covered) {
            *own = (own.0 + other.0, own.1.or(other.1));
        }
        self.volumes.iter_mut().zip(other.volumes).for_each(|(own, other)| *own += other);
        Findings {
            speeds: faster(self.speeds, other.speeds),
            beyond_f32: self.beyond_f32.or(other.beyond_f32),
            calmest: self
                .calmest
                .into_iter()
                .chain(other.calmest)
                .min_by(|a, b| a.0.total_cmp(&b.0)),
            ..self
        }
    }
}
