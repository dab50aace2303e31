//! What one cell adds to pictures and to the history.

pub mod integrals;
pub mod maxima;
pub mod schlieren;
