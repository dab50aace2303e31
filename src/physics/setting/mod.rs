//! What a cell's place does to it: curved and stretched cells, gravity, bodies, and driven sides.

pub(crate) mod body;
pub(crate) mod geometry;
pub(crate) mod gravity;
pub(crate) mod inflow;
