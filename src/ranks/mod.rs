//! One run on several ranks, each with a band of rows.
//!
//! [`banded`] is a layer over the back ends, in which all ranks make the same calls. Only the first
//! rank has the time loop and the folder: its [`Leader`] tells the others which call comes next.

mod account;
mod balance;
mod banded;
mod leader;
mod member;
mod outputs;
mod seat;

pub(crate) use leader::Leader;
pub(crate) use member::{dismiss, serve};
pub(crate) use seat::Seat;

#[cfg(test)]
pub(crate) use {balance::even, banded::Banded};
