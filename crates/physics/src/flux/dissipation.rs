//! How much a face at a sharp interface damps differences of velocity.
//!
//! HLLC answers a jump Δu with the stress ρcΔu/2. A wave that enters the liquid needs that stress: the
//! gas in the first cells is far softer than c says, and without it the outer liquid would gather speed
//! and strike the rest. In slow flow it is far above ρu², and would brake the liquid.

use super::stencil::{Stencil, Transverse, adjacent};
use crate::number::real::Real;
use crate::pair::{ByPhase, Sides, Vector, squared};
use crate::state::cell::Cell;
use crate::state::mixture::Mixture;
use crate::state::phases::phase_sums;

/// In a wave, ρcΔu over a cell stays under this many times the stencil's range of pressure.
const WAVE_MARGIN: f64 = 3.0;
/// This share of that stress is left out where liquid is purely squeezed. A face that keeps little of
/// its jump lets the strain grow, which would otherwise keep it so, and let a spike form.
const PURE_DISCOUNT: f64 = 0.92;
/// A cell counts as soft once its gas makes it about 1/`SOFTNESS` times as compressible as c says.
const SOFTNESS: f64 = 0.06;
/// That grows by this times α_liquid·α_gas. With less, the gas beside a fast jet is cooled.
const MIXED_SOFTNESS: f64 = 3.0;
/// The least share of a jump that is kept. With less, a fast interface leaves gas behind in the liquid.
const KEPT_WITHOUT_TENSION: f64 = 0.05;
/// In the finest cells, and in wider ones. A surface that races through those sheds gas unless more is kept,
/// and that gas then cushions the collapse which the fine cells are there to resolve.
const KEPT_PER_MACH: [f64; 2] = [2.0, 4.0];
/// The errors of the curvature drive the shortest capillary waves. So this many times their Mach number is
/// kept, up to the second share. A bubble of a millimetre then collapses much as it does without tension.
const KEPT_PER_CAPILLARY_MACH: f64 = 70.0;
const KEPT_WITH_TENSION: f64 = 0.4;

/// What a face must know beyond its cells.
#[derive(Clone, Copy)]
pub struct FaceContext<R, const D: usize> {
    /// For each tangent, each cell's width along the normal over that along the tangent.
    pub aspect: Vector<Sides<R>, D>,
    /// For each cell, that first width over its radius, times the directions in which the grid curves.
    pub spreading: Sides<R>,
    pub normal_is_radial: bool,
    pub least_kept: f64,
    pub kept_per_mach: R,
}

impl<R: Real, const D: usize> FaceContext<R, D> {
    /// That of square planar cells, in the type of `model`.
    #[inline(always)]
    pub fn plain(model: R) -> Self {
        let (aspect, spreading) =
            (Sides::splat(model.constant(1.0)), Sides::splat(model.constant(0.0)));
        FaceContext {
            aspect: Vector::splat(aspect),
            spreading,
            normal_is_radial: false,
            least_kept: KEPT_WITHOUT_TENSION,
            kept_per_mach: model.constant(KEPT_PER_MACH[0]),
        }
    }
}

/// The change of a velocity component over the middle cell, taken from its denser side.
#[inline(always)]
fn dense_change<R: Real, const N: usize, const D: usize>(
    [a, b, c]: [&Cell<R, N, D>; 3],
    component: usize,
) -> R {
    let (back, front) = (a.density.min(b.density), c.density.min(b.density));
    let (back, front) = (back * back, front * front);
    let [a, b, c] = [a.velocity[component], b.velocity[component], c.velocity[component]];
    ((b - a) * back + (c - b) * front) / (back + front + 1e-36)
}

/// A face's χ: 1 in a plane wave, and 0 where the flow keeps its volume, or strains the cells far more
/// than their differences of pressure could as sound. Both sides take this mean of the two cells' by
/// density. An image in a wall may have another than its original, and the wall would then leak.
#[inline(always)]
pub fn acoustic_share<R: Real, const N: usize, const D: usize>(
    cells: &Stencil<R, N, D>,
    transverse: &Transverse<R, N, D>,
    context: &FaceContext<R, D>,
) -> R {
    let (mut lowest, mut highest) = (cells[0].pressure, cells[0].pressure);
    for cell in &cells[1..] {
        (lowest, highest) = (lowest.min(cell.pressure), highest.max(cell.pressure));
    }
    let stress = (highest - lowest) * WAVE_MARGIN;
    let row =
        Sides { left: [&cells[1], &cells[2], &cells[3]], right: [&cells[2], &cells[3], &cells[4]] };
    let (own, spreading) = (adjacent(cells), context.spreading);
    let along = per_tangent!(|t| {
        let (beside, aspect) = (transverse[t].each_ref(), context.aspect[t]);
        per_side!(|own, beside, aspect| dense_change([&beside[0], own, &beside[1]], t) * aspect)
    });
    let along =
        Sides { left: per_tangent!(|t| along[t].left), right: per_tangent!(|t| along[t].right) };
    let weighted = per_side!(|row, own, along, spreading| {
        let normal = dense_change(row, 0);
        let radial = if context.normal_is_radial { own.velocity[0] } else { own.velocity[1] };
        let hoop = radial * spreading;
        let strain = normal.abs() + sum_tangents!(|t| along[t].abs()) + hoop.abs();
        let dilatation = (normal + sum_tangents!(|t| along[t]) + hoop) / (strain + 1e-30);
        let wet = own.fraction[0].mul_add(4.0, -2.4).max(0.0).min(1.0);
        let pure = dilatation * dilatation * (dilatation * dilatation) * wet;
        let needed = own.density * own.sound_speed * strain * pure.mul_add(-PURE_DISCOUNT, 1.0);
        let root = dilatation * stress / (stress.max(needed) + 1e-30);
        root * root * own.density
    });
    weighted.sum() / (cells[2].density + cells[3].density)
}

/// The share of its slope of normal velocity that a cell keeps, given a face's χ. A cell that its gas makes
/// soft, or that is struck, keeps none in a wave, so that the jumps at its faces bear the load.
/// `towards` is 1 if the cell `ahead` lies on the right, and else −1.
#[inline(always)]
pub fn slope_kept<R: Real, const N: usize, const D: usize>(
    mix: &Mixture<N>,
    [behind, own, ahead]: [&Cell<R, N, D>; 3],
    towards: f64,
    acoustic: R,
) -> R {
    let ByPhase { liquid, gas } = phase_sums(mix, &own.fraction);
    let soft =
        gas * (liquid * gas).mul_add(MIXED_SOFTNESS, SOFTNESS) * own.density * own.sound_speed;
    let excess = own.density - behind.density.min(ahead.density).min(own.density);
    let struck = excess * (behind.velocity[0] - ahead.velocity[0]) * towards;
    let stress = (soft + struck).max(0.0) * own.sound_speed;
    -(acoustic * stress / (stress + own.pressure.abs() + 1e-30)) + 1.0
}

/// The least share of a jump that any face keeps. The WGSL gets it as a constant.
#[inline(always)]
pub fn least_kept<const N: usize>(
    mix: &Mixture<N>,
    tension: Option<f64>,
    per_spacing: &[f64],
) -> f64 {
    let Some(tension) = tension else { return KEPT_WITHOUT_TENSION };
    let modulus = mix.stiffness / mix.energy_per_pressure[0];
    let mach = (tension * per_spacing.iter().copied().fold(0.0, f64::max) / modulus).sqrt();
    (mach * KEPT_PER_CAPILLARY_MACH).clamp(KEPT_WITHOUT_TENSION, KEPT_WITH_TENSION)
}

/// From 0 to 1, as surface tension raises that least share.
#[inline(always)]
pub fn capillary_share(least_kept: f64) -> f64 {
    (least_kept - KEPT_WITHOUT_TENSION) / (KEPT_WITH_TENSION - KEPT_WITHOUT_TENSION)
}

/// For a face whose cells are up to `stretch` times as wide as the finest.
#[inline(always)]
pub fn kept_per_mach<R: Real>(stretch: R) -> R {
    R::select(
        stretch.above(1.001),
        stretch.constant(KEPT_PER_MACH[1]),
        stretch.constant(KEPT_PER_MACH[0]),
    )
}

/// The share z of the jump between a face's states that is kept, given its χ.
#[inline(always)]
pub fn jump_kept<R: Real, const N: usize, const D: usize>(
    Sides { left, right }: &Sides<Cell<R, N, D>>,
    acoustic: R,
    context: &FaceContext<R, D>,
) -> R {
    let (own, other) = (Sides { left, right }, Sides { left: right, right: left });
    let crossed =
        per_side!(|own, other| squared(own.velocity) * other.sound_speed * other.sound_speed);
    let mach = crossed.left.max(crossed.right).sqrt() / (left.sound_speed * right.sound_speed);
    (mach * context.kept_per_mach).max(acoustic).max(context.least_kept).min(1.0)
}

/// Brings the normal velocities towards their mean by impedance, which is the speed of the contact.
#[inline(always)]
pub fn reduce_jump<R: Real, const N: usize, const D: usize>(
    states: &mut Sides<Cell<R, N, D>>,
    kept: R,
) {
    let state = states.each_ref();
    let impedance = per_side!(|state| state.density * state.sound_speed);
    let jump = states.right.velocity[0] - states.left.velocity[0];
    let removed = (-kept + 1.0) * jump / impedance.sum();
    let change = Sides { left: removed * impedance.right, right: -removed * impedance.left };
    accelerate(states, change, kept.below(1.0));
}

/// Adds to the normal velocities, in the lanes of the mask.
#[inline(always)]
pub fn accelerate<R: Real, const N: usize, const D: usize>(
    states: &mut Sides<Cell<R, N, D>>,
    change: Sides<R>,
    mask: R::Mask,
) {
    for (state, change) in [(&mut states.left, change.left), (&mut states.right, change.right)] {
        let before = state.velocity[0];
        let energy = (state.density * change).mul_add(change.mul_add(0.5, before), state.energy);
        state.energy = R::select(mask, energy, state.energy);
        state.velocity[0] = R::select(mask, before + change, before);
    }
}
