//! Moves the grid with a fluid's centre of mass.
//!
//! Each change of the frame's velocity takes the state through the host, so it is made only when the
//! fluid would otherwise stray. The rule depends on the state alone, so resuming stays exact.

use super::Simulation;
use crate::error::Result;
use crate::physics::state::conserved::Point;
use crate::snapshot::Moment;
use crate::solver::frame::Frame;
use crate::solver::totals::FluidTotals;

/// Between two looks at the fluid.
const STEPS: u64 = 20;
/// The cells by which the fluid may be about to stray.
const MOST_STRAY: f64 = 2.0;
/// It is brought back within this share of the time so far, or within this many steps.
const HORIZON: (f64, f64) = (0.25, 100.0);
/// With less of its mass left, the frame keeps its velocity.
const LEAST_MASS: f64 = 0.1;

/// To twelve bits, so that the rounding of sums, which differs between machines, changes no frame.
fn rounded(value: f64) -> f64 {
    f64::from_bits((value.to_bits() + (1 << 39)) >> 40 << 40)
}

impl Simulation {
    pub(crate) fn moment(&self) -> Moment {
        let time = self.time();
        Moment { time, frame_position: self.progress.frame.map_or(0.0, |it| it.position_at(time)) }
    }

    /// The most steps before the host must look: at the fluid, or at probes that the cells pass by.
    pub(super) fn steps_in_frame(&self) -> u64 {
        match self.progress.frame {
            None => u64::MAX,
            Some(_) if self.probed.is_empty() => STEPS - self.steps() % STEPS,
            Some(_) => 1,
        }
    }

    /// The states at the probes, which stand still in the laboratory. Beyond the grid they are NaN.
    pub(super) fn read_probes(&mut self) -> Result<Vec<Point>> {
        let (grid, shift) = (&self.case.problem().grid, self.moment().frame_position);
        let places = self
            .case
            .plan()
            .content
            .probes
            .iter()
            .map(|probe| [probe.at[0] - shift, probe.at[1], probe.at[2]]);
        let mut points =
            self.solver.points(&Vec::from_iter(places.clone().map(|at| grid.cell_at(at))))?;
        let [start, end] = grid.axes[0].range;
        for (point, _) in
            points.iter_mut().zip(places).filter(|(_, at)| !(start..=end).contains(&at[0]))
        {
            *point = Point::filled(f64::NAN);
        }
        Ok(points)
    }

    /// Sets the frame moving with the fluid, or corrects it if that is due.
    pub(super) fn follow(&mut self) -> Result<()> {
        let is_due = self.progress.frame.is_none() || self.steps().is_multiple_of(STEPS);
        let Some(fluid) = self.case.problem().followed.filter(|_| is_due) else { return Ok(()) };
        let FluidTotals { mass, moment, momentum, .. } = self.measured()?.fluids[fluid];
        let (time, centre, speed) = (self.time(), moment[0] / mass, momentum[0] / mass);
        let Some(frame) = self.progress.frame else {
            let (position, velocity) = (self.case.frame_position(), rounded(speed));
            return self.change_frame(Frame { time, position, velocity, anchor: centre, mass });
        };
        let elapsed = time - self.case.start_time();
        let horizon = (HORIZON.0 * elapsed).max(HORIZON.1 * self.solver.proposal().size);
        let stray = centre - frame.anchor + (speed - frame.velocity) * horizon;
        let width = self.case.problem().grid.axes[0].narrowest_within(frame.anchor, 0.0);
        if stray.abs() <= MOST_STRAY * width || mass < LEAST_MASS * frame.mass {
            return Ok(());
        }
        let (position, velocity) =
            (frame.position_at(time), frame.velocity + rounded(stray / horizon));
        self.change_frame(Frame { time, position, velocity, ..frame })
    }

    fn change_frame(&mut self, frame: Frame) -> Result<()> {
        self.solver.change_frame(self.case.problem(), &self.surroundings, frame)?;
        (self.progress.frame, self.totals) = (Some(frame), None);
        Ok(())
    }
}
