//! How long a step is.

use super::Problem;
use super::state::Speeds;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stepping {
    /// As long as [`LONGEST_CFL`] and [`AXIS_CFL`] allow.
    Longest,
    Cfl(f64),
    Fixed(f64),
}

/// The largest CFL number for which the scheme is proved to stay admissible.
pub(crate) const SAFE_CFL: f64 = 0.5;
/// From 0.86 on, the HCS flux is unstable wherever the interpolation falls to first order.
const LONGEST_CFL: f64 = 0.8;
/// That along any one axis. The integrator damps a wave as the cube of this.
const AXIS_CFL: f64 = 0.6;

impl Stepping {
    /// The step size, given the [`Problem::step_rate`].
    pub fn size(self, rate: f64) -> f64 {
        match self {
            Stepping::Longest => LONGEST_CFL / rate,
            Stepping::Cfl(cfl) => cfl / rate,
            Stepping::Fixed(dt) => dt,
        }
    }

    pub fn fixed(self) -> Option<f64> {
        if let Stepping::Fixed(dt) = self { Some(dt) } else { None }
    }

    /// The share of a step that keeps within the proof, unless the user has chosen its size.
    pub fn safe_share(self) -> f64 {
        if self == Stepping::Longest { SAFE_CFL / LONGEST_CFL } else { 1.0 }
    }

    /// By how much one axis's rate counts when it limits the step alone.
    pub fn axis_weight(self) -> f64 {
        if self == Stepping::Longest { LONGEST_CFL / AXIS_CFL } else { 1.0 }
    }

    /// The largest CFL number that the flux limiter allows for. It can promise nothing for a longer step, and
    /// would only blunt an interface by trying.
    pub fn limiter_cfl(self) -> f64 {
        if self == Stepping::Longest { SAFE_CFL } else { 1e30 }
    }
}

impl Problem {
    /// The CFL number of a step of one second, as the [`Stepping`] counts it from the fastest waves.
    pub fn step_rate(&self, speeds: Speeds) -> f64 {
        let each = speeds.iter().zip(&self.grid.axes).take(self.grid.dimensions);
        let alone = each.map(|(speed, axis)| speed / axis.spacing()).fold(0.0, f64::max);
        self.grid.rate(speeds).max(alone * self.stepping.axis_weight())
    }
}
