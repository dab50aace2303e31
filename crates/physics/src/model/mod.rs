//! What a case chooses: its fluids, and a variant of the method.

pub mod effects;
pub mod fluid;
pub mod scheme;
