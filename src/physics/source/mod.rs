//! Real fluids: surface tension, viscosity and conduction, and phase change.

pub(crate) mod capillarity;
pub(crate) mod logarithm;
pub(crate) mod phase_change;
pub(crate) mod step_limit;
pub(crate) mod transport;
