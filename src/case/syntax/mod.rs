//! Reading TOML as people type it, with mistakes shown at their line. It knows no physics.

pub(crate) mod decode;
pub(crate) mod expression;
mod functions;
pub(crate) mod interval;
pub(crate) mod key;
pub(crate) mod mistake;
pub(crate) mod node;
pub(crate) mod overrides;
pub(crate) mod parser;
