//! One cell: what it stores, and the pressure and temperatures that follow.

pub(crate) mod cell;
pub(crate) mod conserved;
pub(crate) mod mixture;
pub(crate) mod phases;
pub(crate) mod relaxation;
