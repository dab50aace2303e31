//! The types that the scheme computes with: one number, or a vector of lanes.

pub mod lanes;
pub mod real;
pub mod single;
