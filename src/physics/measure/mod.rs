//! What one cell adds to pictures and to the history.

pub(crate) mod schlieren;
pub(crate) mod tally;
