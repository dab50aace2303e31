//! The Rankine–Hugoniot jump of fluids that share a pressure. They share a temperature too, unless
//! the liquid and the gases are kept `apart`: then each phase follows its own Hugoniot.

use crate::model::fluid::{Equilibrium, Fluid, MAX_FLUIDS, weighted};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shock {
    pub behind: Equilibrium,
    /// Relative to the fluid ahead.
    pub speed: f64,
    pub mach: f64,
}

/// Some values of each fluid, split among the groups that share a temperature.
pub(super) fn groups(values: [f64; MAX_FLUIDS], apart: bool) -> [[f64; MAX_FLUIDS]; 2] {
    let group = |k: usize| usize::from(apart && k > 0);
    [0, 1].map(|wanted| std::array::from_fn(|k| if group(k) == wanted { values[k] } else { 0.0 }))
}

/// The speed of the weakest shock: the four-equation sound speed or, `apart`, that of Wood for the
/// liquid and the gases' mixture. In tension it is the liquid's.
pub(crate) fn acoustic_speed(fluids: &[Fluid], apart: bool, state: &Equilibrium) -> f64 {
    if state.pressure <= 0.0 {
        return fluids[0].sound_speed(state.pressure, state.temperature);
    }
    let free = state.free_volumes(fluids);
    let isothermal = weighted(fluids, &free, |f| 1.0 / (state.pressure + f.p_inf));
    let (masses, volumes) = (groups(state.partial_densities(fluids), apart), groups(free, apart));
    let thermal = |group: usize| {
        let taken = weighted(fluids, &masses[group], |f| f.covolume);
        let volume: f64 = if apart { volumes[group].iter().sum() } else { 1.0 - taken };
        let enthalpy = state.temperature_of(group) * weighted(fluids, &masses[group], |f| f.cp);
        if enthalpy > 0.0 { volume * volume / enthalpy } else { 0.0 }
    };
    (state.density(fluids) * (isothermal - thermal(0) - thermal(1))).sqrt().recip()
}

/// The shock that runs into `ahead` along the unit vector `direction` and leaves `pressure`.
pub(crate) fn shock_to_pressure(
    fluids: &[Fluid],
    apart: bool,
    ahead: &Equilibrium,
    pressure: f64,
    direction: [f64; 3],
) -> Shock {
    // Follow the mass that fills a unit volume ahead. Its enthalpy rises by Δp times its mean
    // volume, and both enthalpy and volume are linear in the temperature. The covolumes cancel.
    let volume_per_kelvin = |fluid: &Fluid| fluid.gas_constant() / (pressure + fluid.p_inf);
    let rise = pressure - ahead.pressure;
    let mut mass = ahead.partial_densities(fluids);
    let volumes = [ahead.fraction[0], ahead.fraction[1..].iter().sum()];
    let apart = apart && volumes.iter().all(|&volume| volume > 0.0);
    let taken = |mass: &[f64]| weighted(fluids, mass, |fluid| fluid.covolume);
    let heated = |group: usize| {
        let mass = groups(mass, apart)[group];
        let volume = if apart { volumes[group] } else { 1.0 } - taken(&mass);
        let heat_capacity = weighted(fluids, &mass, |fluid| fluid.cp);
        (heat_capacity * ahead.temperature_of(group) + 0.5 * rise * volume)
            / (heat_capacity - 0.5 * rise * weighted(fluids, &mass, volume_per_kelvin))
    };
    let temperature = heated(0);
    let ratio = if apart { heated(1) / temperature } else { 1.0 };

    // Hotter gases take up the room of that much more mass.
    let own = mass;
    mass[1..].iter_mut().for_each(|mass| *mass *= ratio);
    let expansion = weighted(fluids, &mass, volume_per_kelvin) + taken(&own) / temperature;
    let squeeze = 1.0 - expansion * temperature;
    let speed = (rise / (ahead.density(fluids) * squeeze)).sqrt();
    let mut fraction = [0.0; MAX_FLUIDS];
    for (k, fluid) in fluids.iter().enumerate().filter(|&(k, _)| own[k] > 0.0) {
        let taken = own[k] * fluid.covolume / temperature;
        fraction[k] = (mass[k] * volume_per_kelvin(fluid) + taken) / expansion;
    }
    let velocity = [0, 1, 2].map(|axis| ahead.velocity[axis] + direction[axis] * speed * squeeze);
    Shock {
        behind: Equilibrium { fraction, pressure, temperature, ratio, velocity },
        speed,
        mach: speed / acoustic_speed(fluids, apart, ahead),
    }
}

/// The shock that runs into `ahead` at a Mach number above 1.
pub(crate) fn shock_at_mach(
    fluids: &[Fluid],
    apart: bool,
    ahead: &Equilibrium,
    mach: f64,
    direction: [f64; 3],
) -> Shock {
    // The rise is ρs² times the share by which the volume shrinks, which is less than 1.
    let most = ahead.density(fluids) * (mach * acoustic_speed(fluids, apart, ahead)).powi(2);
    let shock =
        |rise: f64| shock_to_pressure(fluids, apart, ahead, ahead.pressure + rise, direction);
    shock(bisect(0.0, most, |rise| shock(rise).mach > mach))
}

/// Where `past` turns true between `low` and `high`, to rounding.
pub(crate) fn bisect(mut low: f64, mut high: f64, past: impl Fn(f64) -> bool) -> f64 {
    loop {
        let middle = 0.5 * (low + high);
        if !(low < middle && middle < high) {
            return high;
        }
        *(if past(middle) { &mut high } else { &mut low }) = middle;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn still(fraction: &[f64]) -> Equilibrium {
        Equilibrium::still(fraction, 101325.0, 298.0)
    }

    #[track_caller]
    fn assert_near(measured: f64, expected: f64, tolerance: f64) {
        assert!((measured / expected - 1.0).abs() < tolerance, "{measured} is not {expected}");
    }

    #[test]
    fn jumps_match_the_papers_initial_conditions() {
        let air = shock_at_mach(&[Fluid::AIR], false, &still(&[1.0]), 1.47, [1.0, 0.0, 0.0]).behind;
        assert_near(air.pressure, 2.3855789125e5, 1e-10);
        assert_near(air.velocity[0], 228.00747932, 1e-9);
        assert_near(air.density(&[Fluid::AIR]), 2.13972139, 2e-8);

        let water =
            shock_to_pressure(&[Fluid::WATER], false, &still(&[1.0]), 1.9e9, [0.0, -1.0, 0.0])
                .behind;
        assert_near(water.velocity[1], -744.92462004, 1e-9);
        assert_near(water.density(&[Fluid::WATER]), 1458.44939614, 2e-8);
    }

    #[test]
    fn a_shock_in_bubbly_water_conserves_mass_momentum_and_energy() {
        assert_near(conserves([Fluid::WATER, Fluid::AIR], false, 3.0), 3.0 * 19.897, 1e-4);
        assert_near(conserves([Fluid::WATER, Fluid::AIR], true, 3.0), 3.0 * 23.540, 1e-4);
        for (apart, mach) in [(false, 1.1), (true, 3.0), (false, 100.0), (true, 100.0)] {
            conserves([Fluid::REAL_WATER, Fluid { covolume: 0.01, ..Fluid::AIR }], apart, mach);
        }
    }

    /// Returns the shock's speed.
    fn conserves(fluids: [Fluid; 2], apart: bool, mach: f64) -> f64 {
        let ahead = still(&[0.5, 0.5]);
        let shock = shock_at_mach(&fluids, apart, &ahead, mach, [1.0, 0.0, 0.0]);
        let fluxes = |state: &Equilibrium| {
            let (u, rho) = (state.velocity[0] - shock.speed, state.density(&fluids));
            let energy = weighted(&fluids, &state.free_volumes(&fluids), |f| {
                f.internal_energy(state.pressure)
            });
            let air = state.partial_densities(&fluids)[1];
            let total = energy + 0.5 * rho * u * u + state.pressure;
            [rho * u, air * u, rho * u * u + state.pressure, total * u]
        };
        for (before, after) in fluxes(&ahead).into_iter().zip(fluxes(&shock.behind)) {
            assert_near(after, before, 1e-11);
        }
        shock.speed
    }
}
