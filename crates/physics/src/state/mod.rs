//! One cell: what it stores, and the pressure and temperatures that follow.

pub mod cell;
pub mod cohesion;
pub mod conserved;
pub mod layout;
pub mod mixture;
pub mod phases;
pub mod relaxation;
