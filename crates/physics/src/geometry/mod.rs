//! What a cell's place does to it: curved and stretched cells, gravity, bodies, and time-dependent
//! boundaries.

pub mod body;
pub mod boundary;
pub mod gravity;
pub mod metric;
