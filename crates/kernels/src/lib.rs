//! The loops of the CPU back end over a row's vectors. They load, call `shockdrop_physics`, and store.
//!
//! They are compiled for each instruction set, precision and number of fluids. Callers see only
//! the trait objects of [`Kernels`], so a change to a caller compiles no loop again.

pub mod blocks;
mod cells;
mod curvature;
mod faces;
#[macro_use]
mod instance;
mod interface;
pub mod line;
mod measure;
mod prefetch;
mod rows;
mod sets;
mod sources;
mod stencil;
mod update;

pub use interface::*;
pub use sets::{Compiled, instruction_set};
