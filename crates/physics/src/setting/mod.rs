//! What a cell's place does to it: curved and stretched cells, gravity, bodies, and driven sides.

pub mod body;
pub mod geometry;
pub mod gravity;
pub mod inflow;
