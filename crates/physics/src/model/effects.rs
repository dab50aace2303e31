//! What real fluids have beyond pressure. Each is off by default.

use super::fluid::{Fluid, MAX_FLUIDS};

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

    /// Whether any acts at faces, and so limits the step.
    #[inline]
    pub fn act_at_faces(&self) -> bool {
        self.diffuses() || self.surface_tension.is_some()
    }
}

/// The liquid and its vapour. With t = T/`temperature`, their Gibbs energies agree where
/// ln(p_v/`pressure`) = `latent`·(1 − 1/t) + `capacity`·ln t + `poynting`·ln((p + p∞)/(`pressure` + p∞)).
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
        }
    }
}
