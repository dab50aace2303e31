//! Real fluids: surface tension, viscosity and conduction, and phase change.

pub mod breakage;
pub mod capillarity;
pub mod curvature;
pub mod heights;
pub mod level;
pub mod logarithm;
pub mod normals;
pub mod phase_change;
pub mod step_limit;
pub mod transfer;
pub mod transport;
