//! A spherical bubble in a slightly compressible liquid, after Keller and Miksis (1980).

#[derive(Clone, Copy)]
pub(crate) struct Bubble {
    /// At the start, when it is at rest.
    pub radius: f64,
    pub pressure: f64,
    /// Of its gas, which is uniform and exchanges no heat.
    pub gamma: f64,
    /// Of the liquid.
    pub density: f64,
    pub sound_speed: f64,
}

impl Bubble {
    fn acceleration(&self, [radius, speed]: [f64; 2], far_pressure: f64) -> f64 {
        let gas = self.pressure * (self.radius / radius).powf(3.0 * self.gamma);
        let mach = speed / self.sound_speed;
        let forcing = (1.0 + mach) * (gas - far_pressure) - 3.0 * self.gamma * mach * gas;
        (forcing / self.density - 1.5 * (1.0 - mach / 3.0) * speed * speed)
            / ((1.0 - mach) * radius)
    }

    /// Times and radii up to `end`, under a far pressure that is a function of time.
    pub fn history(&self, end: f64, far_pressure: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        const STEPS: usize = 100_000;
        let (step, mut state) = (end / STEPS as f64, [self.radius, 0.0]);
        let rate = |time: f64, state @ [radius, speed]: [f64; 2]| {
            [speed, self.acceleration(state, far_pressure(time + radius / self.sound_speed))]
        };
        let moved =
            |from: [f64; 2], rate: [f64; 2], by: f64| [0, 1].map(|i| from[i] + by * rate[i]);
        let advance = |index: usize| {
            let time = index as f64 * step;
            let midpoint = moved(state, rate(time, state), 0.5 * step);
            state = moved(state, rate(time + 0.5 * step, midpoint), step);
            (time + step, state[0])
        };
        (0..STEPS).map(advance).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_void_in_a_stiff_liquid_closes_in_rayleighs_time() {
        let void =
            Bubble { radius: 1.0, pressure: 0.0, gamma: 1.4, density: 1.0, sound_speed: 1e9 };
        let history = void.history(0.92, |_| 1.0);
        let closed = history.iter().find(|point| point.1 < 0.03).unwrap().0;
        assert!((closed / 0.91468 - 1.0).abs() < 2e-4, "{closed}");
    }
}
