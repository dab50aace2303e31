//! What a cell's place does to it: curved and stretched cells, gravity, bodies, and the sides.

pub mod body;
pub mod boundary;
pub mod gravity;
pub mod metric;
pub mod side;
