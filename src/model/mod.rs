//! What a case chooses: its fluids, and a variant of the method.

pub(crate) mod effects;
pub(crate) mod fluid;
pub(crate) mod scheme;
