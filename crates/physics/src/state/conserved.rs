//! The conserved variables and the set of admissible states.

use super::mixture::{Mixture, bulk_modulus_frozen, pressure_at_energy};
use crate::model::fluid::{Equilibrium, Fluid, MAX_FLUIDS, weighted};
use crate::model::scheme::Scheme;
use crate::number::real::Real;

/// The paper's W, or a flux or an increment of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conserved<R, const N: usize> {
    /// αₖρₖ.
    pub mass: [R; N],
    pub momentum: [R; 2],
    /// E − Σ αₖρₖqₖ: without q the fluxes lose no digits to it.
    pub energy: R,
    /// αₖ. Only the five-equation model keeps these from one stage to the next.
    pub fraction: [R; N],
    /// θ, the gases' temperature over the liquid's, in the two-temperature model. It has no flux.
    pub ratio: R,
}

/// The sum of a state's density, momenta and energy must stay below this, in the solver's units.
pub const LARGEST_IN_F32: f64 = 1e18;

/// One cell's state, for any number of fluids.
pub type Point = Conserved<f64, MAX_FLUIDS>;

/// How many numbers a cell stores: masses, two momenta, energy, and perhaps volume fractions or θ.
#[inline(always)]
pub fn stored_variables(fluids: usize, scheme: Scheme) -> usize {
    fluids
        + 3
        + if scheme.stores_fractions() { fluids } else { usize::from(scheme.two_temperatures()) }
}

impl<R: Copy, const N: usize> Conserved<R, N> {
    #[inline(always)]
    pub fn filled(value: R) -> Self {
        Conserved {
            mass: [value; N],
            momentum: [value; 2],
            energy: value,
            fraction: [value; N],
            ratio: value,
        }
    }

    /// The same state in another type of number.
    pub fn map<S>(&self, convert: impl Fn(R) -> S + Copy) -> Conserved<S, N> {
        Conserved {
            mass: self.mass.map(convert),
            momentum: self.momentum.map(convert),
            energy: convert(self.energy),
            fraction: self.fraction.map(convert),
            ratio: convert(self.ratio),
        }
    }
}

impl Point {
    pub fn from_equilibrium(fluids: &[Fluid], state: &Equilibrium) -> Point {
        let mass = state.partial_densities(fluids);
        let density: f64 = mass.iter().sum();
        let [u, v] = state.velocity;
        let internal = weighted(fluids, &state.fraction, |f| f.internal_energy(state.pressure));
        Point {
            mass,
            momentum: [density * u, density * v],
            energy: internal + 0.5 * density * (u * u + v * v),
            fraction: state.fraction,
            ratio: state.ratio,
        }
    }

    /// The point whose stored variable `index` is `value(index)`.
    #[inline]
    pub fn from_variables(fluids: usize, scheme: Scheme, value: impl Fn(usize) -> f64) -> Point {
        let mut point = Point {
            momentum: [value(fluids), value(fluids + 1)],
            energy: value(fluids + 2),
            ratio: if scheme.two_temperatures() { value(fluids + 3) } else { 1.0 },
            ..Point::filled(0.0)
        };
        for k in 0..fluids {
            point.mass[k] = value(k);
            if scheme.stores_fractions() {
                point.fraction[k] = value(fluids + 3 + k);
            }
        }
        point
    }

    /// The stored variable `index`.
    #[inline]
    pub fn variable(&self, fluids: usize, scheme: Scheme, index: usize) -> f64 {
        match index.checked_sub(fluids) {
            None => self.mass[index],
            Some(axis @ (0 | 1)) => self.momentum[axis],
            Some(2) => self.energy,
            Some(_) if scheme.two_temperatures() => self.ratio,
            Some(beyond) => self.fraction[beyond - 3],
        }
    }
}

#[inline(always)]
pub fn density<R: Real, const N: usize>(mix: &Mixture<N>, mass: &[R; N]) -> R {
    sum_fluids!(mix, |k| mass[k])
}

#[inline(always)]
pub fn squared<R: Real>(vector: [R; 2]) -> R {
    vector[0].mul_add(vector[0], vector[1] * vector[1])
}

/// ρ(e − q).
#[inline(always)]
pub fn internal_energy<R: Real, const N: usize>(mix: &Mixture<N>, w: &Conserved<R, N>) -> R {
    let volume = density(mix, &w.mass).recip();
    let twice_kinetic =
        (w.momentum[0] * volume).mul_add(w.momentum[0], w.momentum[1] * volume * w.momentum[1]);
    twice_kinetic.mul_add(-0.5, w.energy)
}

/// Whether ρ(e − q) exceeds `floor`, for a positive density; needs no division.
#[inline(always)]
pub fn energy_exceeds<R: Real, const N: usize>(
    mix: &Mixture<N>,
    w: &Conserved<R, N>,
    floor: R,
) -> R::Mask {
    (density(mix, &w.mass) * (w.energy - floor)).above(squared(w.momentum) * 0.5)
}

/// Whether the state is finite, with positive partial densities and a real sound speed.
#[inline(always)]
pub fn admissible<R: Real, const N: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N>,
) -> R::Mask {
    // Relaxation squares the energy, and an internal energy of a few rounding errors has no sign.
    let (largest, rounding) = if R::SINGLE { (LARGEST_IN_F32, 5e-7) } else { (1e30, 1e-15) };
    let size = density(mix, &w.mass) + w.momentum[0].abs() + w.momentum[1].abs() + w.energy;
    let mut sound = size.below(largest)
        & energy_exceeds(mix, w, w.energy.abs().mul_add(rounding, mix.least_energy()));
    for_fluids!(mix, k in 0.. => {
        sound = sound & w.mass[k].above(0.0);
        if scheme.stores_fractions() {
            sound = sound & w.fraction[k].above(0.0);
        }
    });
    if scheme.two_temperatures() {
        sound = sound & w.ratio.above(0.0) & w.ratio.below(largest);
    }
    if scheme.stores_fractions() {
        let pressure = pressure_at_energy(mix, &w.fraction, internal_energy(mix, w));
        sound = sound & bulk_modulus_frozen(mix, &w.fraction, pressure).above(0.0);
    }
    sound
}

/// `total + factor·term`.
#[inline(always)]
pub fn add_scaled<R: Real, const N: usize>(
    mix: &Mixture<N>,
    total: &Conserved<R, N>,
    term: &Conserved<R, N>,
    factor: R,
) -> Conserved<R, N> {
    componentwise!(mix, |total, term| term.mul_add(factor, total))
}

#[inline(always)]
pub fn scaled<R: Real, const N: usize>(
    mix: &Mixture<N>,
    term: &Conserved<R, N>,
    factor: R,
) -> Conserved<R, N> {
    componentwise!(mix, |term| term * factor)
}
