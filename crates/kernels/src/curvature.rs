//! The loop that finds the curvatures of a line from the levels around it.

use crate::rows::{ANY, Rows};
use crate::{LEVEL_FIELDS, PITCH, Patches};
use fearless_simd::Simd;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::pair::{Sides, turned_axis};
use shockdrop_physics::per_axis;
use shockdrop_physics::source::curvature::{Curvature, curvature};
use shockdrop_physics::source::level::{Level, Patch, PatchMetric, near_a_surface, surface_weight};

impl<S: Simd, const N: usize, const D: usize> Rows<S, N, D, ANY> {
    #[inline(always)]
    fn load_level<T: Float>(&self, run: &[T], at: usize) -> Level<Lanes<S, T>> {
        let liquid = Lanes::load(self.simd, run, PITCH + at);
        Level { logit: Lanes::load(self.simd, run, at), liquid }
    }

    #[inline(always)]
    fn load_curvature<T: Float>(&self, run: &[T], at: usize) -> Curvature<Lanes<S, T>> {
        let weight = Lanes::load(self.simd, run, PITCH + at);
        Curvature { value: Lanes::load(self.simd, run, at), weight }
    }

    #[inline(always)]
    pub fn load_curvatures<T: Float>(
        &self,
        [a, b, c]: [&[T]; 3],
        at: usize,
    ) -> [Curvature<Lanes<S, T>>; 3] {
        [self.load_curvature(a, at), self.load_curvature(b, at), self.load_curvature(c, at)]
    }

    /// `layers` is room for the levels.
    #[inline(always)]
    fn curvature_at<T: Float>(
        &self,
        patches: &Patches<T>,
        at: usize,
        layers: &mut [Patch<Lanes<S, T>>],
    ) -> Curvature<Lanes<S, T>> {
        let levels = &patches.levels[..layers.len()];
        let middle = self.load_level(levels[levels.len() / 2][2][2], at);
        let flat = Curvature { value: middle.logit.constant(0.0), weight: surface_weight(middle) };
        let mut range = [middle.logit; 2];
        for cell in 0..if D > 2 { 27 } else { 9 } {
            let run = levels[D - 2 + cell / 9][1 + cell / 3 % 3][1 + cell % 3];
            let logit = Lanes::load(self.simd, run, at);
            range = [range[0].min(logit), range[1].max(logit)];
        }
        let near = near_a_surface(range);
        if !Lanes::<S, T>::any(near) {
            return flat;
        }
        let runs = levels.as_flattened().as_flattened();
        for (found, run) in layers.as_flattened_mut().as_flattened_mut().iter_mut().zip(runs) {
            *found = self.load_level(run, at);
        }
        let ([below, own, above], last) = (patches.lines, self.dimensions - 1);
        let mut openings = [[[Sides::splat(middle.logit.constant(1.0)); 2]; 3]; 3];
        for cell in 0..if D == 2 && patches.has_bodies { 9 } else { 0 } {
            let run = &levels[0][1 + cell / 3][1 + cell % 3][LEVEL_FIELDS * PITCH..];
            for (open, axis) in openings[cell / 3][cell % 3].iter_mut().zip([last, 1 - last]) {
                open.left = Lanes::load(self.simd, run, 2 * axis * PITCH + at);
                open.right = Lanes::load(self.simd, run, (2 * axis + 1) * PITCH + at);
            }
        }
        let metrics = [own, patches.others[0], patches.others[1]];
        let metric = PatchMetric {
            per_width: per_axis!(|i| self.per_width(metrics[i], at, turned_axis(i, last))),
            growth: per_axis!(|i| self.load_width(metrics[i], at).growth),
            inverse_radius: [
                self.load_metric(below, at).inverse_radius,
                self.load_metric(own, at).inverse_radius,
                self.load_metric(above, at).inverse_radius,
            ],
            rings: self.rings,
        };
        let found = curvature(layers, &openings, &metric);
        Curvature {
            value: Real::select(near, found.value, flat.value),
            weight: Real::select(near, found.weight, flat.weight),
        }
    }

    #[inline(always)]
    pub fn curvatures<T: Float>(&self, patches: &Patches<T>, curvatures: &mut [T]) {
        let patch = [[self.load_level(patches.levels[0][0][0], 0); 5]; 5];
        let layers: &mut [_] = if const { D > 2 } { &mut [patch; 5] } else { &mut [patch] };
        for at in patches.wanted.vectors(Lanes::<S, T>::COUNT) {
            let Curvature { value, weight } = self.curvature_at(patches, at, layers);
            value.store(curvatures, at);
            weight.store(curvatures, PITCH + at);
        }
    }
}
