//! One cell's next state, from the fluxes through its faces.

pub(crate) mod runge_kutta;
pub(crate) mod two_temperatures;
