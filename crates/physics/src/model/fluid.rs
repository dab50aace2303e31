//! One fluid's equation of state, and fluids that share a pressure and a temperature.

/// The most fluids in one run.
pub const MAX_FLUIDS: usize = 8;

/// The state at which a fluid's `density` is given.
pub const ROOM: Conditions = Conditions { pressure: 101325.0, temperature: 298.0 };

pub struct Conditions {
    pub pressure: f64,
    pub temperature: f64,
}

/// A Noble–Abel stiffened gas: p = (γ − 1)(e − q)/(1/ρ − b) − γp∞. With p∞ = 0 and b = 0 it is an ideal gas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fluid {
    pub gamma: f64,
    pub cp: f64,
    pub p_inf: f64,
    pub q: f64,
    /// b, in m³/kg.
    pub covolume: f64,
}

impl Fluid {
    /// The paper's.
    pub const WATER: Fluid = Fluid { p_inf: 8.533e8, q: -1.148e6, ..Fluid::gas(3.0, 4200.0) };
    /// IAPWS-95's at [`ROOM`]. The covolume fits its shock speeds, and q the saturation of [`Fluid::STEAM`].
    pub const REAL_WATER: Fluid =
        Fluid { q: -1.144e6, ..Fluid::liquid(997.086, 1496.30, 4181.38, 6.5e-4) };
    pub const AIR: Fluid = Fluid::gas(1.4, 1007.0);
    pub const SF6: Fluid = Fluid::gas(1.1, 664.0);
    pub const HELIUM: Fluid = Fluid::gas(5.0 / 3.0, 5193.0);

    /// With [`Fluid::WATER`] it saturates within 2.3% of IAPWS-95 from 293 to 473 K.
    pub const STEAM: Fluid = Fluid { q: 2_020_300.0, ..Fluid::gas(1.32966, 1861.524) };

    pub const fn gas(gamma: f64, cp: f64) -> Fluid {
        Fluid { gamma, cp, p_inf: 0.0, q: 0.0, covolume: 0.0 }
    }

    /// The one that has these properties at [`ROOM`].
    pub const fn liquid(density: f64, sound_speed: f64, cp: f64, covolume: f64) -> Fluid {
        let (free, square) = (1.0 - covolume * density, sound_speed * sound_speed);
        let gamma = 1.0 + free * free * square / (ROOM.temperature * cp);
        let p_inf = density * square * free / gamma - ROOM.pressure;
        Fluid { gamma, cp, p_inf, q: 0.0, covolume }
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
        let stiffened = pressure + self.p_inf;
        stiffened / (self.gas_constant() * temperature + self.covolume * stiffened)
    }

    /// 1 − bρ: the share of its volume that its covolume leaves free.
    #[inline]
    pub fn free_share(&self, density: f64) -> f64 {
        1.0 - self.covolume * density
    }

    /// ρ(e − q), for each unit of free volume.
    #[inline]
    pub fn internal_energy(&self, pressure: f64) -> f64 {
        (pressure + self.gamma * self.p_inf) / (self.gamma - 1.0)
    }

    /// ρc².
    #[inline]
    pub fn bulk_modulus(&self, pressure: f64, density: f64) -> f64 {
        self.gamma * (pressure + self.p_inf) / self.free_share(density)
    }

    #[inline]
    pub fn sound_speed(&self, pressure: f64, temperature: f64) -> f64 {
        let density = self.density(pressure, temperature);
        (self.bulk_modulus(pressure, density) / density).sqrt()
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
    pub velocity: [f64; 3],
}

impl Equilibrium {
    /// At rest and at one temperature.
    #[inline]
    pub fn still(fractions: &[f64], pressure: f64, temperature: f64) -> Equilibrium {
        let fraction = std::array::from_fn(|k| fractions.get(k).copied().unwrap_or(0.0));
        Equilibrium { fraction, pressure, temperature, ratio: 1.0, velocity: [0.0; 3] }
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

    /// Each fluid's αₖ − mₖbₖ.
    #[inline]
    pub fn free_volumes(&self, fluids: &[Fluid]) -> [f64; MAX_FLUIDS] {
        let (mut free, mass) = (self.fraction, self.partial_densities(fluids));
        fluids.iter().enumerate().for_each(|(k, fluid)| free[k] -= mass[k] * fluid.covolume);
        free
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

pub fn has_covolume(fluids: &[Fluid]) -> bool {
    fluids.iter().any(|fluid| fluid.covolume > 0.0)
}

/// Wood's sound speed, of fluids that share a pressure but exchange no heat. `mass` has their partial
/// densities. In tension only the liquid counts if its gas `is_held`; otherwise the speed is 0 there.
#[inline]
pub fn sound_speed_wood(
    fluids: &[Fluid],
    (mass, fraction): (&[f64], &[f64]),
    pressure: f64,
    is_held: bool,
) -> f64 {
    let density: f64 = mass[..fluids.len()].iter().sum();
    let fluids = if is_held { &fluids[..1] } else { fluids };
    if fluids.iter().any(|fluid| pressure + fluid.p_inf <= 0.0) {
        return 0.0;
    }
    let each = fluids.iter().zip(mass).zip(fraction);
    let compressibility: f64 = each
        .map(|((fluid, mass), alpha)| {
            (alpha - mass * fluid.covolume) * (1.0 / fluid.bulk_modulus(pressure, 0.0))
        })
        .sum();
    (density * compressibility).sqrt().recip()
}

/// The sum over the fluids of a weight times a property, which an absent one need not have.
#[inline]
pub fn weighted(fluids: &[Fluid], weights: &[f64], property: impl Fn(&Fluid) -> f64) -> f64 {
    let present = fluids.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
    present.fold(0.0, |sum, (fluid, weight)| sum + weight * property(fluid))
}
