//! The five-equation model's mixture law: ρ(e − q) = Γ(α)·p + Π(α).

use crate::model::fluid::Fluid;
use crate::number::real::Real;

/// A wider mixture also serves fewer fluids than it has room for.
const MOST_EXACT: usize = 4;

/// The constants of up to `N` fluids. Only the first may be a liquid.
#[derive(Clone, Copy, Debug)]
pub struct Mixture<const N: usize> {
    count: usize,
    /// The first fluid's p∞.
    pub p_inf: f64,
    /// The first fluid's γp∞/(γ − 1).
    pub stiffness: f64,
    /// 1/(γ − 1).
    pub energy_per_pressure: [f64; N],
    pub cv: [f64; N],
    pub cp: [f64; N],
    pub gas_constant: [f64; N],
    pub q: [f64; N],
}

impl<const N: usize> Mixture<N> {
    pub fn new(fluids: &[Fluid]) -> Self {
        assert!(fluids.len() == N || (N > MOST_EXACT && fluids.len() < N));
        let each = |property: fn(&Fluid) -> f64| {
            std::array::from_fn(|k| fluids.get(k).map_or(0.0, property))
        };
        Mixture {
            count: fluids.len(),
            p_inf: fluids[0].p_inf,
            stiffness: fluids[0].internal_energy(0.0),
            energy_per_pressure: each(|fluid| 1.0 / (fluid.gamma - 1.0)),
            cv: each(Fluid::cv),
            cp: each(|fluid| fluid.cp),
            gas_constant: each(Fluid::gas_constant),
            q: each(|fluid| fluid.q),
        }
    }

    /// The number of fluids. Up to `MOST_EXACT` it is known when compiling.
    #[inline(always)]
    pub fn count(&self) -> usize {
        if N > MOST_EXACT { self.count.min(N) } else { N }
    }

    /// The length of an array with a place for each fluid.
    #[inline(always)]
    pub fn room(&self) -> usize {
        N
    }

    /// The same, where the compiler can see that it has this many fluids.
    #[inline(always)]
    pub fn with_at_least(self, count: usize) -> Self {
        Mixture { count: self.count.max(count), ..self }
    }

    /// The stiffness as the nearest f32, and what that lacks.
    #[inline(always)]
    pub fn split_stiffness(&self) -> [f64; 2] {
        let nearest = f64::from(self.stiffness as f32);
        [nearest, self.stiffness - nearest]
    }

    /// The ρ(e − q) that a relaxed state must exceed. A lone liquid has no gas to fill a void,
    /// and goes into tension instead, down to p = −p∞.
    #[inline(always)]
    pub fn least_energy(&self) -> f64 {
        if self.count() == 1 { self.p_inf } else { 0.0 }
    }
}

/// The sum over the fluids of a value times a constant.
#[inline(always)]
pub fn dot<R: Real, const N: usize>(mix: &Mixture<N>, values: &[R; N], constants: &[f64; N]) -> R {
    let mut sum = values[0] * constants[0];
    for_fluids!(mix, k in 1.. => {
        sum = values[k].mul_add(constants[k], sum);
    });
    sum
}

/// Γ =  Σ αₖ/(γₖ − 1).
#[inline(always)]
pub fn energy_per_pressure<R: Real, const N: usize>(mix: &Mixture<N>, fraction: &[R; N]) -> R {
    dot(mix, fraction, &mix.energy_per_pressure)
}

/// ρ(e − q).
#[inline(always)]
pub fn energy_at_pressure<R: Real, const N: usize>(
    mix: &Mixture<N>,
    fraction: &[R; N],
    pressure: R,
) -> R {
    energy_per_pressure(mix, fraction).mul_add(pressure, fraction[0] * mix.stiffness)
}

#[inline(always)]
pub fn pressure_at_energy<R: Real, const N: usize>(
    mix: &Mixture<N>,
    fraction: &[R; N],
    energy: R,
) -> R {
    fraction[0].mul_add(-mix.stiffness, energy) / energy_per_pressure(mix, fraction)
}

/// ρc² with the volume fractions frozen: γ̄(p + p̄∞).
#[inline(always)]
pub fn bulk_modulus_frozen<R: Real, const N: usize>(
    mix: &Mixture<N>,
    fraction: &[R; N],
    pressure: R,
) -> R {
    pressure + fraction[0].mul_add(mix.stiffness, pressure) / energy_per_pressure(mix, fraction)
}

/// The five-equation model's sound speed, from [`bulk_modulus_frozen`] with one division.
#[inline(always)]
pub fn sound_speed_frozen<R: Real, const N: usize>(
    mix: &Mixture<N>,
    fraction: &[R; N],
    pressure: R,
    density: R,
) -> R {
    let enthalpy = energy_at_pressure(mix, fraction, pressure) + pressure;
    (enthalpy / (energy_per_pressure(mix, fraction) * density)).sqrt()
}

/// The fluids' own temperatures, averaged by heat capacity.
#[inline(always)]
pub fn mean_temperature<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    fraction: &[R; N],
    energy: R,
) -> R {
    fraction[0].mul_add(-mix.p_inf, energy) / dot(mix, mass, &mix.cv)
}
