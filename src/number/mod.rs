//! The types that the scheme computes with: one number, or a vector of lanes.

pub(crate) mod lanes;
pub(crate) mod real;
pub(crate) mod single;
