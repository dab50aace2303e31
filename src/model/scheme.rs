//! The choices that select a variant of the method.

/// The equations that are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// A step of the five-equation model, then thermal relaxation.
    Fractional,
    /// The five-equation model alone: each fluid keeps its own temperature.
    FiveEquation,
    /// The four-equation model with its own sound speed.
    FourEquation,
}

/// How the states at a face are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    WcnsIs,
    FirstOrder,
}

/// What keeps the fifth-order scheme admissible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limiters {
    /// As published, but the flux limiter ignores volume fractions, which relaxation discards.
    Lean,
    /// As published.
    Full,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scheme {
    pub model: Model,
    pub space: Space,
    pub limiters: Limiters,
    pub blending: bool,
    /// In 2D only.
    pub carbuncle_fix: bool,
}

impl Scheme {
    pub const STANDARD: Scheme = Scheme {
        model: Model::Fractional,
        space: Space::WcnsIs,
        limiters: Limiters::Lean,
        blending: true,
        carbuncle_fix: false,
    };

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
