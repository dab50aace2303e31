//! The five-equation model's mixture law: ρ(e − q) = Γ(a)·p + Π(a).
//!
//! The free volumes aₖ = αₖ − mₖbₖ are the volume fractions less what the covolumes take up.

use crate::model::effects::{Cohesion, Effects};
use crate::model::fluid::{Fluid, ROOM, has_covolume};
use crate::number::real::Real;

/// A wider mixture also serves fewer fluids than it has room for.
const MOST_EXACT: usize = 3;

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
    pub covolume: [f64; N],
    pub has_covolume: bool,
    pub unloaded: Unloaded,
    pub cohesion: Option<Cohesion>,
    /// If boiling fronts stay diffuse: 0 for the vapour, and 1 for the others.
    pub noncondensable: Option<[f64; N]>,
    /// Set where the caller has found that no stencil spans two phases.
    pub has_one_phase: bool,
}

/// The mixtures that are common enough for kernels of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// With no covolume, no cohesion and no diffuse boiling fronts.
    Plain,
    WithCovolume,
}

/// The liquid's ρ(e − q) at zero pressure, which is `energy` − `slope`·(ρ − `density`). The pairs are
/// split so that f32 can take this from a cell's energy without rounding.
#[derive(Clone, Copy, Debug)]
pub struct Unloaded {
    pub density: f64,
    pub energy: [f64; 2],
    pub slope: [f64; 2],
}

impl Unloaded {
    fn of(liquid: &Fluid) -> Unloaded {
        let density = f64::from(liquid.density(0.0, ROOM.temperature) as f32);
        let stiffness = liquid.internal_energy(0.0);
        let slope = stiffness * liquid.covolume;
        // With four binary digits, its product with a small change of density is exact.
        let short = f64::from_bits(slope.to_bits() & !0 << 49);
        let energy = split(stiffness * liquid.free_share(density));
        Unloaded { density, energy, slope: [short, slope - short] }
    }
}

/// The nearest f32, and what that lacks.
fn split(value: f64) -> [f64; 2] {
    let nearest = f64::from(value as f32);
    [nearest, value - nearest]
}

impl<const N: usize> Mixture<N> {
    pub fn new(fluids: &[Fluid], effects: &Effects) -> Self {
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
            covolume: each(|fluid| fluid.covolume),
            has_covolume: has_covolume(fluids),
            unloaded: Unloaded::of(&fluids[0]),
            cohesion: effects.cohesion,
            has_one_phase: false,
            noncondensable: effects
                .boiling
                .filter(|boiling| boiling.is_diffuse)
                .map(|boiling| std::array::from_fn(|k| f64::from(k != boiling.vapour))),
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
        Mixture { count: self.count.max(count), has_one_phase: false, ..self }
    }

    #[inline(always)]
    pub fn with_one_phase(self) -> Self {
        Mixture { has_one_phase: true, ..self }
    }

    pub fn kind(&self) -> Option<Kind> {
        let is_plain = self.cohesion.is_none() && self.noncondensable.is_none();
        if self.has_covolume { Some(Kind::WithCovolume) } else { is_plain.then_some(Kind::Plain) }
    }

    /// The same, where the compiler can see that it is of this kind.
    #[inline(always)]
    pub fn known_as(self, kind: Kind) -> Self {
        match kind {
            Kind::Plain => {
                Mixture { has_covolume: false, cohesion: None, noncondensable: None, ..self }
            }
            Kind::WithCovolume => Mixture { has_covolume: true, ..self },
        }
    }

    /// The tension that relaxation cannot pass. A lone liquid has no gas to fill a void, so it goes
    /// down to p = −p∞.
    #[inline(always)]
    pub fn greatest_tension(&self) -> f64 {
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

#[inline(always)]
pub fn free_volumes<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    fraction: &[R; N],
) -> [R; N] {
    if !mix.has_covolume {
        return *fraction;
    }
    per_fluid!(mix, |k| mass[k].mul_add(-mix.covolume[k], fraction[k]))
}

/// F = Σ aₖ = 1 − Σ mₖbₖ.
#[inline(always)]
pub fn free_share<R: Real, const N: usize>(mix: &Mixture<N>, mass: &[R; N]) -> R {
    if mix.has_covolume { -dot(mix, mass, &mix.covolume) + 1.0 } else { mass[0].constant(1.0) }
}

/// The ρ(e − q) that a relaxed state must exceed.
#[inline(always)]
pub fn least_energy<R: Real, const N: usize>(mix: &Mixture<N>, mass: &[R; N]) -> R {
    if mix.count() > 1 { mass[0].constant(0.0) } else { free_share(mix, mass) * mix.p_inf }
}

/// Γ = Σ aₖ/(γₖ − 1).
#[inline(always)]
pub fn energy_per_pressure<R: Real, const N: usize>(mix: &Mixture<N>, free: &[R; N]) -> R {
    dot(mix, free, &mix.energy_per_pressure)
}

/// ρ(e − q).
#[inline(always)]
pub fn energy_at_pressure<R: Real, const N: usize>(
    mix: &Mixture<N>,
    free: &[R; N],
    pressure: R,
) -> R {
    energy_per_pressure(mix, free).mul_add(pressure, free[0] * mix.stiffness)
}

#[inline(always)]
pub fn pressure_at_energy<R: Real, const N: usize>(
    mix: &Mixture<N>,
    free: &[R; N],
    energy: R,
) -> R {
    free[0].mul_add(-mix.stiffness, energy) / energy_per_pressure(mix, free)
}

/// Γρc² with the volume fractions frozen. Without covolumes it is the enthalpy.
#[inline(always)]
pub fn scaled_modulus<R: Real, const N: usize>(
    mix: &Mixture<N>,
    fraction: &[R; N],
    pressure: R,
) -> R {
    energy_at_pressure(mix, fraction, pressure) + pressure
}

/// The five-equation model's sound speed.
#[inline(always)]
pub fn sound_speed_frozen<R: Real, const N: usize>(
    mix: &Mixture<N>,
    (mass, fraction): (&[R; N], &[R; N]),
    pressure: R,
    density: R,
) -> R {
    let per_pressure = energy_per_pressure(mix, &free_volumes(mix, mass, fraction));
    (scaled_modulus(mix, fraction, pressure) / (per_pressure * density)).sqrt()
}

/// The fluids' own temperatures, averaged by heat capacity.
#[inline(always)]
pub fn mean_temperature<R: Real, const N: usize>(
    mix: &Mixture<N>,
    mass: &[R; N],
    fraction: &[R; N],
    energy: R,
) -> R {
    free_volumes(mix, mass, fraction)[0].mul_add(-mix.p_inf, energy) / dot(mix, mass, &mix.cv)
}
