//! A back end that computes in its problem's own [units](super::units) and in the
//! [frame](super::frame) of the state that it was given, seen in SI and with the laboratory's velocities.

use super::boundary::{Surroundings, TimedBoundary};
use super::frame::boosted;
use super::ghosts::Ghosts;
use super::layer::{Layer, PendingLayers, Shaded, Shading};
use super::state::State;
use super::totals::Totals;
use super::units::Units;
use super::{
    Batch, Outcome, PendingField, Problem, Proposal, Record, Sharing, Solver, Stepper, Stepping,
};
use crate::error::Result;
use crate::physics::state::conserved::Point;
use std::sync::Arc;

struct Rescaled {
    inner: Box<dyn Solver>,
    problem: Problem,
    units: Units,
    frame_velocity: f64,
    /// That of each layer's field.
    layer_units: Vec<f64>,
}

/// The back end that `make` gives for the problem as it is in its own units.
pub(crate) fn rescaled(
    problem: &Problem,
    make: impl FnOnce(&Problem) -> Result<Box<dyn Solver>>,
) -> Result<Box<dyn Solver>> {
    let units = problem.units;
    let inner = make(&Problem {
        fluids: problem.fluids.iter().map(|fluid| units.express_fluid(fluid)).collect(),
        stepping: match problem.stepping {
            Stepping::Fixed(dt) => Stepping::Fixed(dt * units.velocity),
            by_speed => by_speed,
        },
        gravity: problem.gravity.map(|pull| pull / (units.velocity * units.velocity)),
        effects: units.express_effects(&problem.effects),
        units: Units::SI,
        ..problem.clone()
    })?;
    Ok(Box::new(Rescaled {
        inner,
        problem: problem.clone(),
        units,
        frame_velocity: 0.0,
        layer_units: Vec::new(),
    }))
}

impl Rescaled {
    fn restore(&self, point: &Point) -> Point {
        boosted(self.units.restore(point), self.frame_velocity)
    }

    fn restore_all(&self, points: &mut [Point]) {
        points.iter_mut().for_each(|point| *point = self.restore(point));
    }

    fn restore_layers(&self, pending: PendingLayers) -> PendingLayers {
        let units = self.layer_units.clone();
        let restore = |(shaded, unit): (Shaded, f64)| Shaded {
            extremes: shaded.extremes.map(|ends| ends.map(|end| end * unit)),
            ..shaded
        };
        Box::new(move || Ok(pending()?.into_iter().zip(units).map(restore).collect()))
    }

    fn restore_totals(&self, mut totals: Totals) -> Totals {
        let Units { density, velocity } = self.units;
        for fluid in &mut totals.fluids {
            fluid.mass *= density;
            fluid.moment = fluid.moment.map(|moment| moment * density);
            fluid.momentum = fluid.momentum.map(|momentum| momentum * density * velocity);
        }
        totals.energy *= self.units.pressure();
        for fluid in totals.fluids.iter_mut().filter(|_| self.frame_velocity != 0.0) {
            let added = fluid.mass * self.frame_velocity;
            totals.energy += (fluid.momentum[0] + 0.5 * added) * self.frame_velocity;
            fluid.momentum[0] += added;
        }
        totals.pressure = totals.pressure.map(|pressure| pressure * self.units.pressure());
        for force in totals.forces.as_flattened_mut() {
            *force *= self.units.pressure();
        }
        let lines = self.problem.unflatten(&totals.lines).map(|point| self.restore(&point));
        totals.lines = self.problem.flatten(lines);
        totals
    }
}

impl Solver for Rescaled {
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()> {
        let (units, velocity) = (self.units, state.frame_velocity);
        self.frame_velocity = velocity;
        let express = move |mut ghosts: Ghosts| {
            ghosts
                .points_mut()
                .for_each(|ghost| *ghost = units.express(&boosted(*ghost, -velocity)));
            ghosts
        };
        let own = Surroundings {
            ghosts: express(surroundings.ghosts.clone()),
            timed_boundary: surroundings.timed_boundary.clone().map(
                |TimedBoundary { interval, paint }| TimedBoundary {
                    interval: interval * units.velocity,
                    paint: Arc::new(move |frame| paint(frame).map(express)),
                },
            ),
        };
        self.inner.load(&state.in_units(&self.problem, units), &own, time * units.velocity)
    }

    fn state(&mut self) -> Result<State> {
        Ok(State { units: self.units, frame_velocity: self.frame_velocity, ..self.inner.state()? })
    }

    fn schlieren(&mut self) -> Result<PendingField> {
        self.inner.schlieren()
    }

    fn prepare_layers(&mut self, layers: &[Layer], most: usize) -> Result<usize> {
        let mut layers = layers.to_vec();
        self.layer_units = layers.iter().map(|layer| self.units.of(layer.field)).collect();
        for (layer, unit) in layers.iter_mut().zip(&self.layer_units) {
            if let Shading::Scale { range: Some(range), .. } = &mut layer.shading {
                *range = range.map(|end| end / unit);
            }
        }
        self.inner.prepare_layers(&layers, most)
    }

    fn paint(&mut self) -> Result<PendingLayers> {
        self.inner.paint().map(|pending| self.restore_layers(pending))
    }

    fn holds_state_at(&self, time: f64) -> bool {
        self.inner.holds_state_at(time * self.units.velocity)
    }

    fn profile(&mut self) -> Result<Vec<(&'static str, f64)>> {
        self.inner.profile()
    }
}

impl Stepper for Rescaled {
    fn proposal(&self) -> Proposal {
        let Proposal { size, rate } = self.inner.proposal();
        Proposal { size: size / self.units.velocity, rate: rate * self.units.velocity }
    }

    fn advance(&mut self, batch: Batch, outcome: &mut Outcome) -> Result<()> {
        let velocity = self.units.velocity;
        let [time, first, budget] =
            [batch.time, batch.first, batch.budget].map(|seconds| seconds * velocity);
        let batch = Batch { time, first, budget, ..batch };
        self.inner.advance(batch, outcome)?;
        outcome.taken.iter_mut().for_each(|size| *size /= velocity);
        outcome.highest_pressure *= self.units.pressure();
        outcome.highest_tension *= self.units.pressure();
        self.restore_all(&mut outcome.probed);
        outcome.totals = outcome.totals.take().map(|totals| self.restore_totals(totals));
        let restore = |record: Record| Record {
            steps: record.steps,
            totals: self.restore_totals(record.totals),
            highest_pressure: record.highest_pressure * self.units.pressure(),
            highest_tension: record.highest_tension * self.units.pressure(),
            layers: self.restore_layers(record.layers),
        };
        outcome.records = outcome.records.drain(..).map(restore).collect();
        Ok(())
    }

    fn diagnose(&mut self, dt: f64) -> Result<(usize, Point)> {
        let (cell, point) = self.inner.diagnose(dt * self.units.velocity)?;
        Ok((cell, self.restore(&point)))
    }

    fn points(&mut self, cells: &[usize]) -> Result<Vec<Point>> {
        let mut points = self.inner.points(cells)?;
        self.restore_all(&mut points);
        Ok(points)
    }

    fn totals(&mut self) -> Result<Totals> {
        self.inner.totals().map(|totals| self.restore_totals(totals))
    }

    fn bytes(&self) -> u64 {
        self.inner.bytes()
    }

    fn sharing(&self) -> Sharing {
        self.inner.sharing()
    }
}
