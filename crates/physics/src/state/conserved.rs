//! The conserved variables and the set of admissible states.

use super::layout::Variables;
use super::mixture::{
    Mixture, energy_per_pressure, free_share, free_volumes, least_energy, pressure_at_energy,
    scaled_modulus,
};
use crate::model::fluid::{Equilibrium, Fluid, MAX_FLUIDS, weighted};
use crate::model::scheme::Scheme;
use crate::number::real::Real;
use crate::pair::{AXES, Vector, scalar_product, squared};

/// The paper's W, or a flux or an increment of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conserved<R, const N: usize, const D: usize> {
    /// αₖρₖ.
    pub mass: [R; N],
    pub momentum: Vector<R, D>,
    /// E − Σ αₖρₖqₖ: without q the fluxes lose no digits to it.
    pub energy: R,
    /// αₖ. Only the five-equation model keeps these from one stage to the next.
    pub fraction: [R; N],
    /// θ, the gases' temperature over the liquid's, in the two-temperature model. It has no flux.
    pub ratio: R,
}

/// The sum of a state's density, momenta and energy must stay below this, in the solver's units.
pub const LARGEST_IN_F32: f64 = 1e18;

/// One cell's state, for any number of fluids and axes.
pub type Point = Conserved<f64, MAX_FLUIDS, AXES>;

impl<R: Copy, const N: usize, const D: usize> Conserved<R, N, D> {
    #[inline(always)]
    pub fn filled(value: R) -> Self {
        Conserved {
            mass: [value; N],
            momentum: Vector::splat(value),
            energy: value,
            fraction: [value; N],
            ratio: value,
        }
    }

    /// The same state in another type of number.
    pub fn map<S>(&self, convert: impl Fn(R) -> S + Copy) -> Conserved<S, N, D> {
        Conserved {
            mass: self.mass.map(convert),
            momentum: Vector(self.momentum.map(convert)),
            energy: convert(self.energy),
            fraction: self.fraction.map(convert),
            ratio: convert(self.ratio),
        }
    }
}

impl Point {
    #[inline]
    pub fn from_equilibrium(fluids: &[Fluid], state: &Equilibrium) -> Point {
        Point::with_masses(fluids, state, state.partial_densities(fluids))
    }

    /// The same with other partial densities than the state's temperatures give.
    #[inline]
    pub fn with_masses(fluids: &[Fluid], state: &Equilibrium, mass: [f64; MAX_FLUIDS]) -> Point {
        let density: f64 = mass.iter().sum();
        let (velocity, mut free) = (state.velocity, state.fraction);
        fluids.iter().enumerate().for_each(|(k, fluid)| free[k] -= mass[k] * fluid.covolume);
        let internal = weighted(fluids, &free, |f| f.internal_energy(state.pressure));
        Point {
            mass,
            momentum: Vector(velocity.map(|u| density * u)),
            energy: internal + 0.5 * density * squared(Vector(velocity)),
            fraction: state.fraction,
            ratio: state.ratio,
        }
    }

    /// The point whose stored variable `index` is `value(index)`.
    #[inline]
    pub fn from_variables(layout: Variables, value: impl Fn(usize) -> f64) -> Point {
        let momentum = |i| if i < layout.components { value(layout.momentum(i)) } else { 0.0 };
        let mut point = Point {
            momentum: Vector(std::array::from_fn(momentum)),
            energy: value(layout.energy()),
            ratio: if layout.has_ratio { value(layout.ratio()) } else { 1.0 },
            ..Point::filled(0.0)
        };
        for k in 0..layout.fluids {
            point.mass[k] = value(layout.mass(k));
            if layout.has_fractions {
                point.fraction[k] = value(layout.fraction(k));
            }
        }
        point
    }

    /// The stored variable `index`.
    #[inline]
    pub fn variable(&self, layout: Variables, index: usize) -> f64 {
        match index {
            _ if index < layout.momentum(0) => self.mass[index - layout.mass(0)],
            _ if index < layout.energy() => self.momentum[index - layout.momentum(0)],
            _ if index == layout.energy() => self.energy,
            _ if index < layout.fraction(0) => self.ratio,
            _ => self.fraction[index - layout.fraction(0)],
        }
    }
}

#[inline(always)]
pub fn density<R: Real, const N: usize>(mix: &Mixture<N>, mass: &[R; N]) -> R {
    sum_fluids!(mix, |k| mass[k])
}

/// ρ(e − q).
#[inline(always)]
pub fn internal_energy<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    w: &Conserved<R, N, D>,
) -> R {
    let volume = density(mix, &w.mass).recip();
    let twice_kinetic = scalar_product(per_axis!(|i| w.momentum[i] * volume), w.momentum);
    twice_kinetic.mul_add(-0.5, w.energy)
}

/// Whether ρ(e − q) exceeds `floor`, for a positive density; needs no division.
#[inline(always)]
pub fn energy_exceeds<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    w: &Conserved<R, N, D>,
    floor: R,
) -> R::Mask {
    (density(mix, &w.mass) * (w.energy - floor)).above(squared(w.momentum) * 0.5)
}

/// Whether the state is finite, with positive partial densities, free volume and a real sound speed.
#[inline(always)]
pub fn admissible<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    scheme: Scheme,
    w: &Conserved<R, N, D>,
) -> R::Mask {
    // Relaxation squares the energy, and an internal energy of a few rounding errors has no sign.
    let (largest, rounding) = if R::SINGLE { (LARGEST_IN_F32, 5e-7) } else { (1e30, 1e-15) };
    let size = density(mix, &w.mass) + sum_axes!(|i| w.momentum[i].abs()) + w.energy;
    let mut valid = size.below(largest)
        & energy_exceeds(mix, w, w.energy.abs().mul_add(rounding, least_energy(mix, &w.mass)));
    if mix.has_covolume {
        valid = valid & free_share(mix, &w.mass).above(rounding);
    }
    for_fluids!(mix, k in 0.. => {
        valid = valid & w.mass[k].above(0.0);
        if scheme.stores_fractions() {
            valid = valid & w.fraction[k].above(0.0);
        }
    });
    if scheme.two_temperatures() {
        valid = valid & w.ratio.above(0.0) & w.ratio.below(largest);
    }
    if scheme.stores_fractions() {
        let free = free_volumes(mix, &w.mass, &w.fraction);
        let pressure = pressure_at_energy(mix, &free, internal_energy(mix, w));
        valid = valid
            & scaled_modulus(mix, &w.fraction, pressure).above(0.0)
            & energy_per_pressure(mix, &free).above(0.0);
    }
    valid
}

/// `total + factor·term`.
#[inline(always)]
pub fn add_scaled<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    total: &Conserved<R, N, D>,
    term: &Conserved<R, N, D>,
    factor: R,
) -> Conserved<R, N, D> {
    componentwise!(mix, |total, term| term.mul_add(factor, total))
}

#[inline(always)]
pub fn scaled<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    term: &Conserved<R, N, D>,
    factor: R,
) -> Conserved<R, N, D> {
    componentwise!(mix, |term| term * factor)
}
