//! The exact solution of the Riemann problem between two Noble–Abel stiffened gases.
//!
//! With p + p∞ in place of p, and 1/ρ − b in place of 1/ρ, each side is the ideal gas of Toro, "Riemann Solvers and Numerical
//! Methods for Fluid Dynamics", chapter 4.

use super::shock::bisect;
use crate::model::fluid::Fluid;

/// A uniform state of one fluid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub fluid: Fluid,
    pub density: f64,
    pub velocity: f64,
    pub pressure: f64,
}

impl Side {
    pub fn sound_speed(&self) -> f64 {
        (self.fluid.bulk_modulus(self.pressure, self.density) / self.density).sqrt()
    }

    /// That of the ideal gas, whose impedance is the same.
    fn ideal_sound_speed(&self) -> f64 {
        self.sound_speed() * self.fluid.free_share(self.density)
    }

    fn mirrored(self) -> Side {
        Side { velocity: -self.velocity, ..self }
    }

    fn pressure_ratio(&self, pressure: f64) -> f64 {
        (pressure + self.fluid.p_inf) / (self.pressure + self.fluid.p_inf)
    }

    /// The speed, relative to this state, of the shock that takes it to `pressure`.
    fn shock_speed(&self, pressure: f64) -> f64 {
        let gamma = self.fluid.gamma;
        let mach_squared =
            ((gamma + 1.0) * self.pressure_ratio(pressure) + gamma - 1.0) / (2.0 * gamma);
        self.sound_speed() * mach_squared.sqrt()
    }

    /// The velocity that a left state loses in the wave that takes it to `pressure`.
    fn slowing(&self, pressure: f64) -> f64 {
        if pressure > self.pressure {
            return (pressure - self.pressure) / (self.density * self.shock_speed(pressure));
        }
        let gamma = self.fluid.gamma;
        let cooling = self.pressure_ratio(pressure).powf((gamma - 1.0) / (2.0 * gamma));
        2.0 * self.ideal_sound_speed() / (gamma - 1.0) * (cooling - 1.0)
    }

    /// The state at x/t = `ray`, left of the contact, where the star pressure is `pressure`.
    fn sample(self, pressure: f64, ray: f64) -> Side {
        let (gamma, sound_speed) = (self.fluid.gamma, self.ideal_sound_speed());
        let slowing = self.slowing(pressure);
        if pressure > self.pressure {
            let speed = self.shock_speed(pressure);
            if ray < self.velocity - speed {
                return self;
            }
            let density = self.density * speed / (speed - slowing);
            return Side { density, velocity: self.velocity - slowing, pressure, ..self };
        }
        let (covolume, free) = (self.fluid.covolume, self.fluid.free_share(self.density));
        let faster_by = |gain: f64| {
            let compression =
                (1.0 - 0.5 * (gamma - 1.0) * gain / sound_speed).powf(2.0 / (gamma - 1.0));
            Side {
                density: (free / (self.density * compression) + covolume).recip(),
                velocity: self.velocity + gain,
                pressure: (self.pressure + self.fluid.p_inf) * compression.powf(gamma)
                    - self.fluid.p_inf,
                ..self
            }
        };
        let past = |state: Side| state.velocity - state.sound_speed() > ray;
        if past(self) {
            self
        } else {
            faster_by(bisect(0.0, -slowing, |gain| past(faster_by(gain))))
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Riemann {
    left: Side,
    right: Side,
    /// p*.
    pub pressure: f64,
    /// u*.
    pub velocity: f64,
}

impl Riemann {
    /// `None` if the states part so fast that they leave a vacuum.
    pub fn solve(left: Side, right: Side) -> Option<Riemann> {
        let past = |p: f64| left.slowing(p) + right.slowing(p) > left.velocity - right.velocity;
        let vacuum = -left.fluid.p_inf.min(right.fluid.p_inf);
        if past(vacuum) {
            return None;
        }
        let pressure = bisect(vacuum, 1e100, past);
        Some(Riemann { left, right, pressure, velocity: left.velocity - left.slowing(pressure) })
    }

    /// The state at x/t = `ray`.
    pub fn sample(&self, ray: f64) -> Side {
        if ray < self.velocity {
            self.left.sample(self.pressure, ray)
        } else {
            self.right.mirrored().sample(self.pressure, -ray).mirrored()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn side(fluid: Fluid, [density, velocity, pressure]: [f64; 3]) -> Side {
        Side { fluid, density, velocity, pressure }
    }

    /// Toro's tables 4.1 and 4.3: p*, u* and the densities beside the contact, as printed.
    #[test]
    fn star_states_match_toro() {
        let tests = [
            ([1.0, 0.0, 1.0], [0.125, 0.0, 0.1], [0.30313, 0.92745, 0.42632, 0.26557]),
            ([1.0, -2.0, 0.4], [1.0, 2.0, 0.4], [0.00189, 0.0, 0.02185, 0.02185]),
            ([1.0, 0.0, 1000.0], [1.0, 0.0, 0.01], [460.894, 19.5975, 0.57506, 5.99924]),
            ([1.0, 0.0, 0.01], [1.0, 0.0, 100.0], [46.0950, -6.19633, 5.99242, 0.57511]),
            (
                [5.99924, 19.5975, 460.894],
                [5.99242, -6.19633, 46.0950],
                [1691.64, 8.68975, 14.2823, 31.0426],
            ),
        ];
        for (left, right, expected) in tests {
            let exact = Riemann::solve(side(Fluid::AIR, left), side(Fluid::AIR, right)).unwrap();
            let beside = |offset: f64| exact.sample(exact.velocity + offset).density;
            let measured = [exact.pressure, exact.velocity, beside(-1e-9), beside(1e-9)];
            for (measured, expected) in measured.into_iter().zip(expected) {
                let tolerance = 5e-6 * f64::max(1.0, f64::abs(expected));
                assert!((measured - expected).abs() < tolerance, "{measured} is not {expected}");
            }
        }
    }

    #[test]
    fn star_states_of_the_papers_tubes() {
        for (driver, pressure, velocity) in
            [(1e9, 7.012721e6, 532.2120), (1e12, 3.299145e10, 37076.07)]
        {
            let water = side(Fluid::WATER, [1000.0, 0.0, driver]);
            let exact = Riemann::solve(water, side(Fluid::AIR, [20.0, 0.0, 1e5])).unwrap();
            assert!((exact.pressure / pressure - 1.0).abs() < 1e-6, "{exact:?}");
            assert!((exact.velocity / velocity - 1.0).abs() < 1e-6, "{exact:?}");
        }
    }

    #[test]
    fn a_fan_follows_its_characteristics() {
        let water = side(Fluid::WATER, [1000.0, 0.0, 1e9]);
        let exact = Riemann::solve(water, side(Fluid::AIR, [20.0, 0.0, 1e5])).unwrap();
        let inside = exact.sample(-2000.0);
        assert!((inside.velocity - inside.sound_speed() + 2000.0).abs() < 1e-9);
    }

    #[test]
    fn a_vacuum_has_no_star_state() {
        let parting = |velocity| side(Fluid::AIR, [1.0, velocity, 0.4]);
        assert!(Riemann::solve(parting(-4.0), parting(4.0)).is_none());
    }
}
