//! One face: from the cells around it to the flux through it.

pub mod blending;
pub mod carbuncle;
pub mod cavity;
pub mod characteristic;
pub mod dissipation;
pub mod face;
pub mod flux_limiter;
pub mod hllc;
pub mod interpolation_limiter;
pub mod slip;
pub mod stencil;
pub mod thinc;
pub mod weno;
