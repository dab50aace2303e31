//! One run on several ranks, each with a subdomain of whole rows.
//!
//! [`decomposed`] is a layer over the back ends, in which all ranks make the same calls. Only rank 0
//! has the time loop and the folder: its [`Root`] tells the others which call comes next.

mod balance;
mod decomposed;
mod outputs;
mod placement;
mod rank;
mod root;
mod workload;

pub(crate) use placement::Placement;
pub(crate) use rank::{serve, shut_down};
pub(crate) use root::Root;

#[cfg(test)]
pub(crate) use {balance::even, decomposed::Decomposed};
