//! The choices that select a variant of the method.

/// The equations that are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// A step of the five-equation model, then thermal relaxation.
    Fractional,
    /// The five-equation model alone: each fluid keeps its own temperature.
    FiveEquation,
    /// The four-equation model with its own sound speed.
    FourEquation,
    /// Like the fractional model, but the gases exchange no heat with the liquid.
    TwoTemperature,
}

/// How the states at a face are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    WcnsIs,
    FirstOrder,
}

/// What keeps the fifth-order scheme admissible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limiters {
    /// As published, but the flux limiter ignores volume fractions, which relaxation discards.
    Lean,
    /// As published.
    Full,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub model: Model,
    pub space: Space,
    pub limiters: Limiters,
    pub blending: bool,
    /// Not in 1D.
    pub carbuncle_fix: bool,
    /// Whether interfaces between the liquid and the gases are kept sharp.
    pub sharp: bool,
    /// The paper's numerics, without any of the departures that `docs/method.md` lists.
    pub as_published: bool,
}

impl Scheme {
    pub const STANDARD: Scheme = Scheme {
        model: Model::Fractional,
        space: Space::WcnsIs,
        limiters: Limiters::Lean,
        blending: true,
        carbuncle_fix: true,
        sharp: false,
        as_published: false,
    };
    pub const TWO_TEMPERATURES: Scheme =
        Scheme { model: Model::TwoTemperature, sharp: true, ..Scheme::STANDARD };

    /// Whether the ratio of the gases' temperature to the liquid's is part of the state.
    #[inline(always)]
    pub fn two_temperatures(self) -> bool {
        self.model == Model::TwoTemperature
    }

    /// Whether volume fractions are part of the state, rather than a result of relaxation.
    #[inline(always)]
    pub fn stores_fractions(self) -> bool {
        self.model == Model::FiveEquation
    }

    /// Whether the flux limiter bounds the advected volume fractions.
    #[inline(always)]
    pub fn bounds_fractions(self) -> bool {
        self.limiters == Limiters::Full
    }

    /// Advected traces of 1e-8 are below the resolution of f32.
    pub fn needs_f64(self) -> bool {
        self.stores_fractions() || self.bounds_fractions()
    }
}

impl std::fmt::Display for Scheme {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let model = match self.model {
            Model::Fractional => "fractional",
            Model::TwoTemperature => "two-temperature",
            Model::FiveEquation => "five-equation",
            Model::FourEquation => "four-equation",
        };
        let order = if self.space == Space::FirstOrder { "first" } else { "fifth" };
        write!(f, "{model} model, {order} order")?;
        let extras = [(self.sharp, "sharp interfaces"), (self.as_published, "as published")];
        extras.iter().filter(|(on, _)| *on).try_for_each(|(_, extra)| write!(f, ", {extra}"))
    }
}
