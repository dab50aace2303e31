//! The temperature or the pressure at which fluids with given volume fractions have a density.

use super::shock::bisect;
use crate::model::fluid::{Fluid, has_covolume, weighted};
use crate::text::number;

/// A smaller volume fraction of a gas without a covolume does not count as room for more mass.
const TRACE: f64 = 1e-6;

/// A gas in tension adds nothing.
fn density_at(fluids: &[Fluid], fraction: &[f64], pressure: f64, temperature: f64) -> f64 {
    weighted(fluids, fraction, |fluid| fluid.density(pressure.max(-fluid.p_inf), temperature))
}

pub(crate) fn temperature_at(
    fluids: &[Fluid],
    fraction: &[f64],
    pressure: f64,
    density: f64,
) -> f64 {
    let stiffened = |fluid: &Fluid| (pressure + fluid.p_inf) / fluid.gas_constant();
    let without_covolumes = weighted(fluids, fraction, stiffened) / density;
    if !has_covolume(fluids) {
        return without_covolumes;
    }
    bisect(0.0, 2.0 * without_covolumes, |t| density_at(fluids, fraction, pressure, t) < density)
}

pub(crate) fn pressure_at(
    fluids: &[Fluid],
    fraction: &[f64],
    temperature: f64,
    density: f64,
) -> f64 {
    if has_covolume(fluids) {
        let past = |pressure| density_at(fluids, fraction, pressure, temperature) > density;
        return bisect(-fluids[0].p_inf, 1e30, past);
    }
    (density - weighted(fluids, fraction, |fluid| fluid.density(0.0, temperature)))
        / weighted(fluids, fraction, |fluid| 1.0 / (fluid.gas_constant() * temperature))
}

/// The cause and the remedy, if the covolumes leave no room for this density.
pub(crate) fn too_dense(
    fluids: &[Fluid],
    fraction: &[f64],
    density: f64,
) -> Option<(String, String)> {
    let present = fluids.iter().zip(fraction).filter(|(_, share)| **share > TRACE);
    let most: f64 = present.map(|(fluid, share)| share / fluid.covolume).sum();
    (density >= most).then(|| {
        let [density, most] = [density, most].map(|value| number(value, 6));
        let cause = format!("the density is {density} kg/m³, but the covolume allows only {most}");
        (cause, "no fluid can be denser than 1/`covolume`; lower one of the two".into())
    })
}
