//! One face: from the cells around it to the flux through it.

pub(crate) mod blending;
pub(crate) mod carbuncle;
pub(crate) mod characteristic;
pub(crate) mod face;
pub(crate) mod flux_limiter;
pub(crate) mod hllc;
pub(crate) mod interpolation_limiter;
pub(crate) mod thinc;
pub(crate) mod weno;
