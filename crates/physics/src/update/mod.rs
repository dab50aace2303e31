//! One cell's next state, from the fluxes through its faces.

pub mod runge_kutta;
pub mod stage;
pub mod two_temperatures;
