//! One fluid's equation of state, and fluids that share a pressure and a temperature.

/// The most fluids in one run.
pub const MAX_FLUIDS: usize = 8;

/// The state at which a fluid's `density` is given.
pub const ROOM: Conditions = Conditions { pressure: 101325.0, temperature: 298.0 };

pub struct Conditions {
    pub pressure: f64,
    pub temperature: f64,
}

/// A stiffened gas: p = (γ − 1)ρ(e − q) − γp∞. With p∞ = 0 it is an ideal gas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fluid {
    pub gamma: f64,
    pub cp: f64,
    pub p_inf: f64,
    pub q: f64,
}

impl Fluid {
    pub const WATER: Fluid = Fluid { gamma: 3.0, cp: 4200.0, p_inf: 8.533e8, q: -1.148e6 };
    pub const AIR: Fluid = Fluid::gas(1.4, 1007.0);
    pub const SF6: Fluid = Fluid::gas(1.1, 664.0);
    pub const HELIUM: Fluid = Fluid::gas(5.0 / 3.0, 5193.0);

    /// With [`Fluid::WATER`] it saturates within 2.3% of IAPWS-95 from 293 to 473 K.
    pub const STEAM: Fluid = Fluid { q: 2_020_300.0, ..Fluid::gas(1.32966, 1861.524) };

    pub const fn gas(gamma: f64, cp: f64) -> Fluid {
        Fluid { gamma, cp, p_inf: 0.0, q: 0.0 }
    }

    #[inline]
    pub fn is_liquid(&self) -> bool {
        self.p_inf > 0.0
    }

    #[inline]
    pub fn cv(&self) -> f64 {
        self.cp / self.gamma
    }

    #[inline]
    pub fn gas_constant(&self) -> f64 {
        self.cp - self.cv()
    }

    #[inline]
    pub fn density(&self, pressure: f64, temperature: f64) -> f64 {
        (pressure + self.p_inf) / (self.gas_constant() * temperature)
    }

    /// ρ(e − q).
    #[inline]
    pub fn internal_energy(&self, pressure: f64) -> f64 {
        (pressure + self.gamma * self.p_inf) / (self.gamma - 1.0)
    }

    /// ρc².
    #[inline]
    pub fn bulk_modulus(&self, pressure: f64) -> f64 {
        self.gamma * (pressure + self.p_inf)
    }
}

/// Fluids at one pressure and velocity, as a case file describes them.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Equilibrium {
    pub fraction: [f64; MAX_FLUIDS],
    pub pressure: f64,
    pub temperature: f64,
    /// The temperature of the fluids after the first, as a multiple. It is 1 but in the
    /// two-temperature model, where regions blend or a shock has passed.
    pub ratio: f64,
    pub velocity: [f64; 2],
}

impl Equilibrium {
    /// At rest and at one temperature.
    #[inline]
    pub fn still(fractions: &[f64], pressure: f64, temperature: f64) -> Equilibrium {
        let fraction = std::array::from_fn(|k| fractions.get(k).copied().unwrap_or(0.0));
        Equilibrium { fraction, pressure, temperature, ratio: 1.0, velocity: [0.0; 2] }
    }

    #[inline]
    pub fn temperature_of(&self, fluid: usize) -> f64 {
        if fluid == 0 { self.temperature } else { self.temperature * self.ratio }
    }

    /// Each fluid's mass in a unit volume.
    #[inline]
    pub fn partial_densities(&self, fluids: &[Fluid]) -> [f64; MAX_FLUIDS] {
        let mut mass = [0.0; MAX_FLUIDS];
        for (k, fluid) in fluids.iter().enumerate() {
            mass[k] = self.fraction[k] * fluid.density(self.pressure, self.temperature_of(k));
        }
        mass
    }

    #[inline]
    pub fn density(&self, fluids: &[Fluid]) -> f64 {
        self.partial_densities(fluids).iter().sum()
    }

    /// Raises each volume fraction to at least `trace`; the others shrink in proportion.
    #[inline]
    pub fn add_traces(&mut self, fluids: usize, trace: f64) {
        let fraction = &mut self.fraction[..fluids];
        let traces = fraction.iter().filter(|&&alpha| alpha <= trace).count();
        let bulk: f64 = fraction.iter().filter(|&&alpha| alpha > trace).sum();
        let shrink = (1.0 - traces as f64 * trace) / bulk;
        for alpha in fraction {
            *alpha = if *alpha > trace { *alpha * shrink } else { trace };
        }
    }
}

/// Whether there is both a liquid, which comes first, and a gas.
#[inline]
pub fn two_phases(fluids: &[Fluid]) -> bool {
    fluids.len() > 1 && fluids[0].is_liquid()
}

/// The temperature at which fluids with these volume fractions have `density`.
#[inline]
pub fn temperature_at(fluids: &[Fluid], fraction: &[f64], pressure: f64, density: f64) -> f64 {
    weighted(fluids, fraction, |fluid| fluid.density(pressure, 1.0)) / density
}

/// The pressure at which fluids with these volume fractions have `density`.
#[inline]
pub fn pressure_at(fluids: &[Fluid], fraction: &[f64], temperature: f64, density: f64) -> f64 {
    (density - weighted(fluids, fraction, |fluid| fluid.density(0.0, temperature)))
        / weighted(fluids, fraction, |fluid| 1.0 / (fluid.gas_constant() * temperature))
}

/// Wood's sound speed, of fluids that share a pressure but exchange no heat.
/// It is 0 where a gas is in tension, as the five-equation model allows.
#[inline]
pub fn sound_speed_wood(fluids: &[Fluid], fraction: &[f64], pressure: f64, density: f64) -> f64 {
    if fluids.iter().any(|fluid| fluid.bulk_modulus(pressure) <= 0.0) {
        return 0.0;
    }
    let compressibility = weighted(fluids, fraction, |fluid| 1.0 / fluid.bulk_modulus(pressure));
    (density * compressibility).sqrt().recip()
}

/// The sum over the fluids of a weight times a property.
#[inline]
pub fn weighted(fluids: &[Fluid], weights: &[f64], property: impl Fn(&Fluid) -> f64) -> f64 {
    fluids.iter().zip(weights).map(|(fluid, weight)| weight * property(fluid)).sum()
}
