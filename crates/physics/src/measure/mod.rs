//! What one cell adds to pictures and to the history.

pub mod schlieren;
pub mod tally;
