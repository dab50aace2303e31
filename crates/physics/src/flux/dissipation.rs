//! How much a face at a sharp interface damps differences of velocity.
//!
//! HLLC answers a jump Δu with the stress ρcΔu/2. A wave that enters the liquid needs that stress: the
//! gas in the first cells is far softer than c says, and without it the outer liquid would gather speed
//! and strike the rest. In slow flow it is far above ρu², and would brake the liquid.

use super::characteristic::Stencil;
use super::face::Transverse;
use crate::number::real::Real;
use crate::pair::{Sides, squared};
use crate::state::cell::Cell;
use crate::state::mixture::Mixture;
use crate::state::phases::phase_sums;

/// In a wave, ρcΔu over a cell stays under this many times the stencil's range of pressure.
const WAVE_MARGIN: f64 = 4.0;
/// This share of that stress is left out where liquid is purely squeezed. A face that keeps little of
/// its jump lets the strain grow, which would otherwise keep it so, and let a spike form.
const PURE_DISCOUNT: f64 = 0.92;
/// A cell counts as soft once its gas makes it about 1/`SOFTNESS` times as compressible as c says.
const SOFTNESS: f64 = 0.05;
/// The least share of a jump that is kept. With less, a fast interface leaves gas behind in the liquid.
const LEAST_KEPT: f64 = 0.05;
const KEPT_PER_MACH: f64 = 2.0;
/// The errors of the curvature drive currents, which need more damping.
const LEAST_KEPT_WITH_TENSION: f64 = 0.45;

/// What a face must know beyond its cells.
#[derive(Clone, Copy)]
pub struct FaceContext<R> {
    /// A cell's width along the normal over that along the face.
    pub aspect: f64,
    /// For each cell, that first width over its radius, times the directions in which the grid curves.
    pub spreading: Sides<R>,
    pub normal_is_radial: bool,
    pub has_surface_tension: bool,
}

impl<R: Real> FaceContext<R> {
    /// That of square planar cells, in the type of `model`.
    #[inline(always)]
    pub fn plain(model: R) -> Self {
        let spreading = Sides::splat(model.constant(0.0));
        FaceContext { aspect: 1.0, spreading, normal_is_radial: false, has_surface_tension: false }
    }
}

/// The change of a velocity component over the middle cell, taken from its denser side.
#[inline(always)]
fn dense_change<R: Real, const N: usize>([a, b, c]: [&Cell<R, N>; 3], component: usize) -> R {
    let (back, front) = (a.density.min(b.density), c.density.min(b.density));
    let (back, front) = (back * back, front * front);
    let [a, b, c] = [a.velocity[component], b.velocity[component], c.velocity[component]];
    ((b - a) * back + (c - b) * front) / (back + front + 1e-36)
}

/// A face's σ: 1 in a plane wave, and 0 where the flow keeps its volume, or strains the cells far more
/// than their differences of pressure could as sound. Both sides take this mean of the two cells' by
/// density. An image in a wall may have another than its original, and the wall would then leak.
#[inline(always)]
pub fn acoustic_share<R: Real, const N: usize>(
    cells: &Stencil<R, N>,
    transverse: &Transverse<R, N>,
    context: &FaceContext<R>,
) -> R {
    let (mut lowest, mut highest) = (cells[0].pressure, cells[0].pressure);
    for cell in &cells[1..] {
        (lowest, highest) = (lowest.min(cell.pressure), highest.max(cell.pressure));
    }
    let stress = (highest - lowest) * WAVE_MARGIN;
    let row =
        Sides { left: [&cells[1], &cells[2], &cells[3]], right: [&cells[2], &cells[3], &cells[4]] };
    let (transverse, spreading) = (transverse.each_ref(), context.spreading);
    let weighted = per_side!(|row, transverse, spreading| {
        let own = row[1];
        let normal = dense_change(row, 0);
        let tangential = dense_change([&transverse[0], own, &transverse[1]], 1) * context.aspect;
        let radial = if context.normal_is_radial { own.velocity[0] } else { own.velocity[1] };
        let hoop = radial * spreading;
        let strain = normal.abs() + tangential.abs() + hoop.abs();
        let dilatation = (normal + tangential + hoop) / (strain + 1e-30);
        let wet = own.fraction[0].mul_add(4.0, -2.4).max(0.0).min(1.0);
        let pure = dilatation * dilatation * (dilatation * dilatation) * wet;
        let needed = own.density * own.sound_speed * strain * pure.mul_add(-PURE_DISCOUNT, 1.0);
        let root = dilatation * stress / (stress.max(needed) + 1e-30);
        root * root * own.density
    });
    weighted.sum() / (cells[2].density + cells[3].density)
}

/// The share of its slope of normal velocity that a cell keeps, given a face's σ. A cell that its gas makes
/// soft, or that is struck, keeps none in a wave, so that the jumps at its faces bear the load.
/// `towards` is 1 if the cell `ahead` lies on the right, and else −1.
#[inline(always)]
pub fn slope_kept<R: Real, const N: usize>(
    mix: &Mixture<N>,
    [behind, own, ahead]: [&Cell<R, N>; 3],
    towards: f64,
    acoustic: R,
) -> R {
    let soft = phase_sums(mix, &own.fraction).gas * own.density * own.sound_speed * SOFTNESS;
    let excess = own.density - behind.density.min(ahead.density).min(own.density);
    let struck = excess * (behind.velocity[0] - ahead.velocity[0]) * towards;
    let stress = (soft + struck).max(0.0) * own.sound_speed;
    -(acoustic * stress / (stress + own.pressure.abs() + 1e-30)) + 1.0
}

/// The share z of the jump between a face's states that is kept, given its σ.
#[inline(always)]
pub fn jump_kept<R: Real, const N: usize>(
    Sides { left, right }: &Sides<Cell<R, N>>,
    acoustic: R,
    has_surface_tension: bool,
) -> R {
    let (own, other) = (Sides { left, right }, Sides { left: right, right: left });
    let crossed =
        per_side!(|own, other| squared(own.velocity) * other.sound_speed * other.sound_speed);
    let mach = crossed.left.max(crossed.right).sqrt() / (left.sound_speed * right.sound_speed);
    let least = if has_surface_tension { LEAST_KEPT_WITH_TENSION } else { LEAST_KEPT };
    (mach * KEPT_PER_MACH).max(acoustic).max(least).min(1.0)
}

/// Brings the normal velocities towards their mean by impedance, which is the speed of the contact.
#[inline(always)]
pub fn reduce_jump<R: Real, const N: usize>(states: &mut Sides<Cell<R, N>>, kept: R) {
    let state = states.each_ref();
    let impedance = per_side!(|state| state.density * state.sound_speed);
    let jump = states.right.velocity[0] - states.left.velocity[0];
    let removed = (-kept + 1.0) * jump / impedance.sum();
    for (state, change) in [
        (&mut states.left, removed * impedance.right),
        (&mut states.right, -removed * impedance.left),
    ] {
        let (before, reduced) = (state.velocity[0], kept.below(1.0));
        let energy = (state.density * change).mul_add(change.mul_add(0.5, before), state.energy);
        state.energy = R::select(reduced, energy, state.energy);
        state.velocity[0] = R::select(reduced, before + change, before);
    }
}
