//! What real fluids have beyond pressure. Each is off by default.

use super::fluid::{Fluid, MAX_FLUIDS, ROOM};

/// A property of each fluid.
pub type Property = [f64; MAX_FLUIDS];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effects {
    /// Between the liquid and all gases, in N/m.
    pub surface_tension: Option<f64>,
    /// In Pa s.
    pub viscosity: Option<Property>,
    /// In W/(m K).
    pub conductivity: Option<Property>,
    pub boiling: Option<Boiling>,
    pub cohesion: Option<Cohesion>,
    /// Read only with viscosity or conduction.
    pub rarefaction: Rarefaction,
}

/// Where a gas is too thin for the laws of viscosity and conduction. See `transport::bounded`.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Rarefaction {
    /// The reciprocal of the density below which the coefficients may be bounded.
    pub per_density: f64,
    /// The bound on a diffusivity, over the sound speed.
    pub length: f64,
}

impl Rarefaction {
    /// A gas is thin below this share of a density that the case starts with. So a case that
    /// resolves the mean free path on purpose, as within a shock, keeps its coefficients.
    const THIN: f64 = 0.03;
    /// The mean free path λ is then about a cell, since µ/ρ is about 0.7λc.
    const CELLS: f64 = 0.5;

    pub fn new(starting_density: f64, spacing: f64) -> Rarefaction {
        Rarefaction {
            per_density: (Self::THIN * starting_density).recip(),
            length: Self::CELLS * spacing,
        }
    }
}

impl Effects {
    #[inline]
    pub fn diffuses(&self) -> bool {
        self.viscosity.is_some() || self.conductivity.is_some()
    }

    /// Whether mass may pass between the liquid and a gas after a step.
    #[inline]
    pub fn change_phase(&self) -> bool {
        self.boiling.is_some() || self.cohesion.is_some()
    }

    /// Whether any acts at faces, and so limits the step.
    #[inline]
    pub fn act_at_faces(&self) -> bool {
        self.diffuses() || self.surface_tension.is_some()
    }
}

/// What lets the liquid bear tension. See `state::cohesion`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Cohesion {
    /// The liquid breaks below minus this pressure.
    pub strength: f64,
    /// The place among the fluids of the gas that it then gives off.
    pub gas: usize,
    /// The largest partial density of gas that breaking gives a cell.
    pub seed: f64,
    /// A trace of gas in the liquid starts with the second partial density, in place of the first volume fraction.
    pub trace: f64,
    pub trace_mass: f64,
    /// The most volume that a unit mass of gas may take up: in a trace, and in any amount.
    pub specific_volume: [f64; 2],
    /// The reciprocal of the partial density at which the first has doubled.
    pub per_mass: f64,
    /// From this volume fraction of gas on, the liquid has no strength, and may boil.
    pub nucleus: f64,
}

impl Cohesion {
    /// Gas that may take up more of a cell than this is not held at all.
    pub const LARGEST_HELD: f64 = 0.1;
    /// A trace may swell tenfold, which costs a wave some hundred pascals. The gas at an interface may
    /// swell a thousandfold, so that it follows a bubble which has become thin.
    const SWELLING: [f64; 2] = [10.0, 1000.0];

    /// The gases have the `usual` density, and their `trace` is a volume fraction at that. A vapour may
    /// be as thin as its `saturated` density.
    pub fn new(
        (strength, gas): (f64, usize),
        fluids: &[Fluid],
        [trace, usual]: [f64; 2],
        saturated: Option<f64>,
    ) -> Self {
        let [least, most] = Self::SWELLING.map(|swelling| swelling / usual);
        let most = saturated.map_or(most, |density| (10.0 / density).clamp(most, 1e3 * most));
        let per_mass = (3.0 * (fluids.len() - 1) as f64 * trace * usual).recip();
        // Twice what is never held, so that mixing does not mend a broken cell.
        let volume = 2.0 * Self::LARGEST_HELD;
        let liquid = &fluids[0];
        let modulus = liquid.bulk_modulus(0.0, liquid.density(0.0, ROOM.temperature));
        // A vapour must go on into the void that a break opens. Another gas has more room than that.
        let void = strength / modulus;
        let nucleus =
            if saturated.is_some() { (0.25 * void).min(1e-3) } else { (2.0 * void).min(1e-2) };
        Cohesion {
            strength,
            gas,
            seed: (volume / most).max((volume / (least * per_mass * per_mass)).cbrt()),
            trace,
            trace_mass: trace * usual,
            specific_volume: [least, most],
            per_mass,
            nucleus: nucleus.max(100.0 * trace),
        }
    }
}

/// The liquid and its vapour. With t = T/`temperature`, their Gibbs energies agree where
/// ln(p_v/`pressure`) = `latent`·(1 − 1/t) + `capacity`·ln t + `poynting`·ln((p + p∞)/(`pressure` + p∞)).
/// Covolumes add (b·p − b_v·p_v)/RT, less its value at the boiling point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boiling {
    /// Its place among the fluids.
    pub vapour: usize,
    /// The boiling point.
    pub pressure: f64,
    pub temperature: f64,
    pub latent: f64,
    pub capacity: f64,
    pub poynting: f64,
    /// The volume fraction that is left of a phase which has gone.
    pub trace: f64,
    /// Whether a front where the liquid boils stays diffuse, though other interfaces are sharp.
    pub is_diffuse: bool,
}

impl Boiling {
    pub fn new(
        fluids: &[Fluid],
        vapour: usize,
        [pressure, temperature]: [f64; 2],
        trace: f64,
    ) -> Self {
        let (liquid, gas) = (&fluids[0], &fluids[vapour]);
        Boiling {
            vapour,
            pressure,
            temperature,
            latent: (gas.q - liquid.q) / (gas.gas_constant() * temperature),
            capacity: (gas.cp - liquid.cp) / gas.gas_constant(),
            poynting: liquid.gas_constant() / gas.gas_constant(),
            trace,
            is_diffuse: false,
        }
    }

    /// The saturated vapour's density, to some percent.
    pub fn saturated_density(&self, fluids: &[Fluid], temperature: f64) -> f64 {
        let t = temperature / self.temperature;
        let pressure =
            self.pressure * (self.latent * (1.0 - 1.0 / t) + self.capacity * t.ln()).exp();
        fluids[self.vapour].density(pressure, temperature)
    }
}
