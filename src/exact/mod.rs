//! Exact solutions, for starting shocks and for checking the solver.

pub(crate) mod bubble;
pub(crate) mod density;
pub(crate) mod riemann;
pub(crate) mod shock;
pub(crate) mod wave;
