//! A simple wave: fluids on the isentrope of the state ahead, with ∫ dp/ρc added to their velocity.

use super::shock::{acoustic_speed, groups};
use crate::model::fluid::{Equilibrium, Fluid, weighted};

/// For Simpson's rule in ln p.
const INTERVALS: usize = 16;

/// The state at `pressure` in a wave that runs into `ahead` along the unit vector `direction`.
pub(crate) fn simple_wave(
    fluids: &[Fluid],
    apart: bool,
    ahead: &Equilibrium,
    pressure: f64,
    direction: [f64; 3],
) -> Equilibrium {
    let at = |pressure: f64| isentrope(fluids, apart, ahead, pressure);
    let state = at(pressure);
    let gain = match fluids.iter().zip(ahead.fraction).find(|&(_, alpha)| alpha == 1.0) {
        Some((pure, _)) => {
            let density = ahead.density(fluids);
            let speed = (pure.bulk_modulus(ahead.pressure, density) / density).sqrt()
                * pure.free_share(density);
            let squeeze = ((pressure - ahead.pressure) / (ahead.pressure + pure.p_inf)).ln_1p();
            2.0 * speed / (pure.gamma - 1.0) * (0.5 * (1.0 - 1.0 / pure.gamma) * squeeze).exp_m1()
        }
        None => {
            let step = (pressure / ahead.pressure).ln() / INTERVALS as f64;
            let term = |i: usize| {
                let state = at(ahead.pressure * (step * i as f64).exp());
                let weight = if i.is_multiple_of(INTERVALS) { 1.0 } else { [2.0, 4.0][i % 2] };
                weight * state.pressure
                    / (state.density(fluids) * acoustic_speed(fluids, apart, &state))
            };
            (0..=INTERVALS).map(term).sum::<f64>() * step / 3.0
        }
    };
    Equilibrium {
        velocity: [0, 1, 2].map(|axis| ahead.velocity[axis] + direction[axis] * gain),
        ..state
    }
}

/// Fluids that share a temperature keep Σ m(c_p ln T − R ln(p + p∞)).
fn isentrope(fluids: &[Fluid], apart: bool, ahead: &Equilibrium, pressure: f64) -> Equilibrium {
    let mass = ahead.partial_densities(fluids);
    let present = || fluids.iter().enumerate().filter(|&(k, _)| mass[k] > 0.0);
    let squeeze = |fluid: &Fluid| (pressure + fluid.p_inf) / (ahead.pressure + fluid.p_inf);
    let apart = apart && mass[0] > 0.0 && present().count() > 1;
    let warming = |group: usize| {
        let mass = groups(mass, apart)[group * usize::from(apart)];
        let work: f64 = present().map(|(k, f)| mass[k] * f.gas_constant() * squeeze(f).ln()).sum();
        (work / weighted(fluids, &mass, |fluid| fluid.cp)).exp()
    };
    let (warming, mut fraction) = ([warming(0), warming(1)], ahead.fraction);
    for (k, fluid) in present() {
        let taken = mass[k] * fluid.covolume;
        fraction[k] =
            (fraction[k] - taken) * (warming[usize::from(k > 0)] / squeeze(fluid)) + taken;
    }
    let volume: f64 = fraction.iter().sum();
    Equilibrium {
        fraction: fraction.map(|alpha| alpha / volume),
        pressure,
        temperature: ahead.temperature * warming[0],
        ratio: ahead.ratio * warming[1] / warming[0],
        ..*ahead
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rarefaction_in_air_has_the_star_state_of_sods_tube() {
        let gases = [Fluid::gas(1.4, 3.5); 2];
        for fraction in [[1.0, 0.0], [0.3, 0.7]] {
            let ahead = Equilibrium::still(&fraction, 1.0, 1.0);
            let star = simple_wave(&gases, false, &ahead, 0.30313, [-1.0, 0.0, 0.0]);
            assert!((star.velocity[0] - 0.92745).abs() < 1e-5, "{star:?}");
            assert!((star.density(&gases) - 0.42632).abs() < 1e-5, "{star:?}");
        }
    }
}
