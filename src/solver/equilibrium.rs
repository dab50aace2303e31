//! From a state as a case describes it to the conserved variables.

use super::Problem;
use crate::exact::shock::bisect;
use crate::model::effects::Cohesion;
use crate::model::fluid::{Equilibrium, Fluid, MAX_FLUIDS};
use crate::physics::state::cohesion::held_volume;
use crate::physics::state::conserved::Point;

/// A mean of states may be in tension if it has less gas than this.
const MOST_GAS_IN_TENSION: f64 = 0.01;

impl Problem {
    pub fn conserved(&self, state: &Equilibrium) -> Point {
        match self.effects.cohesion.filter(|_| state.fraction[0] > 0.5) {
            Some(cohesion) => with_cohesion(&self.fluids, &cohesion, state),
            None => Point::from_equilibrium(&self.fluids, state),
        }
    }

    /// The pressure that a state with this volume fraction of the first fluid must exceed.
    pub fn least_pressure(&self, first: f64) -> f64 {
        match self.effects.cohesion {
            Some(cohesion) if first > 1.0 - Cohesion::LARGEST_HELD => -cohesion.strength,
            _ => 0.0,
        }
    }

    /// The `mean` of some weighted states. Where that would put their gas in tension, it gets the gas's pressure.
    pub fn without_stretched_gas(
        &self,
        mean: Equilibrium,
        parts: &[(&Equilibrium, f64)],
    ) -> Equilibrium {
        let gas = |state: &Equilibrium| 1.0 - state.fraction[0];
        if self.effects.cohesion.is_none()
            || mean.pressure > 0.0
            || gas(&mean) < MOST_GAS_IN_TENSION
        {
            return mean;
        }
        let squeezed = parts.iter().filter(|(state, share)| state.pressure > 0.0 && *share > 0.0);
        let most = squeezed.max_by(|a, b| (gas(a.0) * a.1).total_cmp(&(gas(b.0) * b.1)));
        Equilibrium { pressure: most.map_or(mean.pressure, |part| part.0.pressure), ..mean }
    }
}

/// A trace of gas has the same mass at any pressure, so that all the liquid is equally strong. The gas
/// takes up the volume that relaxation will give it, and the liquid the rest.
fn with_cohesion(fluids: &[Fluid], cohesion: &Cohesion, state: &Equilibrium) -> Point {
    let (pressure, gases) = (state.pressure, 1..fluids.len());
    let (mut mass, mut fraction) = ([0.0; MAX_FLUIDS], [0.0; MAX_FLUIDS]);
    // In tension, the mass is that which is held at the given volume.
    let volume: f64 = state.fraction[gases.clone()].iter().sum();
    let held_density =
        || bisect(0.0, cohesion.seed, |m| held_volume(cohesion, m) > volume) / volume;
    for k in gases.clone() {
        let (gas, share, temperature) = (&fluids[k], state.fraction[k], state.temperature_of(k));
        mass[k] = match pressure > 0.0 {
            true => {
                let beyond = (share - cohesion.trace).max(0.0);
                cohesion.trace_mass + beyond * gas.density(pressure, temperature)
            }
            false => cohesion.trace_mass.max(share * held_density()),
        };
        fraction[k] = mass[k] * gas.gas_constant() * temperature;
    }
    let (held, work) =
        (held_volume(cohesion, mass.iter().sum::<f64>()), fraction.iter().sum::<f64>());
    let is_held = pressure <= 0.0 || (work > held * pressure && held < Cohesion::LARGEST_HELD);
    let gas_pressure = if is_held { work / held } else { pressure };
    gases.for_each(|k| fraction[k] = fraction[k] / gas_pressure + mass[k] * fluids[k].covolume);
    fraction[0] = 1.0 - fraction.iter().sum::<f64>();
    mass[0] = fraction[0] * fluids[0].density(pressure, state.temperature);
    Point::with_masses(fluids, &Equilibrium { fraction, ..*state }, mass)
}
