//! A region's `wave`: a simple wave, given by its excess pressure.

use crate::case::geometry::Location;
use crate::case::syntax::mistake::Checked;
use crate::case::syntax::node::Formula;
use crate::exact::shock::acoustic_speed;
use crate::exact::wave::simple_wave;
use crate::model::fluid::Equilibrium;
use crate::solver::Problem;
use crate::text::number;

/// Beside a gas, a liquid without cohesion bears no tension. It keeps this share of its pressure.
pub(crate) const LEAST_SHARE: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wave {
    pub excess: Formula,
    pub direction: [f64; 3],
}

impl Wave {
    /// A signal that does not vary along its direction is that at the side where it enters, so the
    /// ghost cells before that side get it earlier, by this time.
    pub fn lead(&self, problem: &Problem, ahead: &Equilibrium, location: Location) -> Option<f64> {
        let axis = super::axis_of(self.direction);
        let side = location.grid.axes[axis].range[usize::from(self.direction[axis] < 0.0)];
        let before = (side - location.point[axis]) * self.direction[axis];
        if before <= 0.0 || self.excess.expression.varies_along(axis) {
            return None;
        }
        let speed = acoustic_speed(&problem.fluids, problem.scheme.two_temperatures(), ahead)
            + ahead.velocity[axis] * self.direction[axis];
        Some(before / speed)
    }

    /// The pressure that it asks for.
    fn pressure(
        &self,
        problem: &Problem,
        ahead: &Equilibrium,
        mut location: Location,
    ) -> Checked<f64> {
        let at_the_side = location.finite(&self.excess, "pressure")?;
        let Some(lead) = self.lead(problem, ahead, location) else {
            return Ok(ahead.pressure + at_the_side);
        };
        location.time = location.time.map(|time| time + lead);
        Ok(ahead.pressure + location.finite(&self.excess, "pressure").unwrap_or(at_the_side))
    }

    /// Whether it pulls on a liquid that cannot follow.
    pub fn is_cut_off(&self, problem: &Problem, ahead: &Equilibrium, location: Location) -> bool {
        cut_off(problem, ahead).is_some_and(|least| {
            self.pressure(problem, ahead, location).is_ok_and(|pressure| pressure < least)
        })
    }

    pub fn state(
        &self,
        problem: &Problem,
        ahead: &Equilibrium,
        location: Location,
    ) -> Checked<Equilibrium> {
        let mut pressure = self.pressure(problem, ahead, location)?;
        if let Some(least) = cut_off(problem, ahead) {
            pressure = pressure.max(least);
        } else if pressure + problem.mixture().greatest_tension() <= 0.0 {
            let cause = format!(
                "this wave brings the pressure to {} Pa{}",
                number(pressure, 4),
                location.at(false)
            );
            return Err(self
                .excess
                .place
                .mistake(cause, "make it weaker, or raise the region's pressure"));
        }
        let apart = problem.scheme.two_temperatures();
        Ok(simple_wave(&problem.fluids, apart, ahead, pressure, self.direction))
    }
}

/// The lowest pressure of a wave in a liquid that can cavitate. The `state` has no traces.
fn cut_off(problem: &Problem, state: &Equilibrium) -> Option<f64> {
    let strength = problem.effects.cohesion.map(|cohesion| cohesion.strength);
    let borne = strength.filter(|_| state.fraction[0] == 1.0).map(|strength| -strength);
    (problem.has_two_phases() && state.fraction[0] > 0.999)
        .then(|| borne.unwrap_or(LEAST_SHARE * state.pressure))
}
