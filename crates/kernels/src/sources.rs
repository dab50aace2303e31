//! The loops of surface tension, viscosity, conduction and phase change. They are passes of their
//! own, so a problem without them pays nothing.

use crate::blocks::{Blocks, Columns};
use crate::line::Metrics;
use crate::rows::{ANY, Rows};
use crate::{Faces, LEVEL_FIELDS, PITCH, Patches};
use fearless_simd::Simd;
use shockdrop_physics::flux::characteristic::adjacent;
use shockdrop_physics::flux::face::NonConservative;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::pair::Sides;
use shockdrop_physics::source::breakage::after_breakage;
use shockdrop_physics::source::capillarity::{capillary_terms, subtract_laplace_pressure};
use shockdrop_physics::source::curvature::{
    ABSENT, Curvature, Level, PatchMetric, curvature, face_curvature, level, near_a_surface,
    surface_weight,
};
use shockdrop_physics::source::phase_change::after_phase_change;
use shockdrop_physics::source::transport::{Lengths, Rings, flux_diffusive, with_diffusion};
use shockdrop_physics::state::cell::Flux;
use shockdrop_physics::state::conserved::{Conserved, add_scaled};
use shockdrop_physics::state::phases::Phases;
use shockdrop_physics::update::runge_kutta::{Compensated, magnitude};
use shockdrop_physics::{per_axis, per_side};

impl<S: Simd, const N: usize> Rows<S, N, ANY> {
    #[inline(always)]
    fn per_width<T: Float>(&self, metrics: Metrics<T>, at: usize, axis: usize) -> Lanes<S, T> {
        let per_stretch = match self.is_stretched {
            true => self.load_width(metrics, at).per_stretch,
            false => self.load_metric(metrics, at).area.min(1.0),
        };
        per_stretch * self.per_spacing[axis]
    }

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
    fn curvature_at<T: Float>(&self, patches: &Patches<T>, at: usize) -> Curvature<Lanes<S, T>> {
        let middle = self.load_level(patches.levels[2][2], at);
        let flat = Curvature { value: middle.logit.constant(0.0), weight: surface_weight(middle) };
        let mut range = [middle.logit; 2];
        for cell in 0..9 {
            let logit = Lanes::load(self.simd, patches.levels[1 + cell / 3][1 + cell % 3], at);
            range = [range[0].min(logit), range[1].max(logit)];
        }
        let near = near_a_surface(range);
        if !Lanes::<S, T>::any(near) {
            return flat;
        }
        let mut patch = [[middle; 5]; 5];
        for (found, run) in patch.as_flattened_mut().iter_mut().zip(patches.levels.as_flattened()) {
            *found = self.load_level(run, at);
        }
        let ([below, own, above], last) = (patches.rows, self.dimensions - 1);
        let mut openings = [[[Sides::splat(middle.logit.constant(1.0)); 2]; 3]; 3];
        for cell in 0..if patches.has_bodies { 9 } else { 0 } {
            let run = &patches.levels[1 + cell / 3][1 + cell % 3][LEVEL_FIELDS * PITCH..];
            for (open, axis) in openings[cell / 3][cell % 3].iter_mut().zip([last, 1 - last]) {
                open.left = Lanes::load(self.simd, run, 2 * axis * PITCH + at);
                open.right = Lanes::load(self.simd, run, (2 * axis + 1) * PITCH + at);
            }
        }
        let metric = PatchMetric {
            per_width: [
                self.per_width(own, at, last),
                self.per_width(patches.columns, at, 1 - last),
            ],
            growth: [self.load_width(own, at).growth, self.load_width(patches.columns, at).growth],
            inverse_radius: [
                self.load_metric(below, at).inverse_radius,
                self.load_metric(own, at).inverse_radius,
                self.load_metric(above, at).inverse_radius,
            ],
            rings: self.rings,
        };
        let found = curvature(&patch, &openings, &metric);
        Curvature {
            value: Real::select(near, found.value, flat.value),
            weight: Real::select(near, found.weight, flat.weight),
        }
    }

    #[inline(always)]
    pub fn levels<T: Float>(
        &self,
        cells: &[T],
        kinds: Option<&[T]>,
        columns: Columns,
        levels: &mut [T],
    ) {
        for at in columns.vectors(Lanes::<S, T>::COUNT) {
            let Level { logit, mut liquid } = level(&self.mix, &self.load_cell(cells, at, 0));
            if let Some(kinds) = kinds {
                let solid = Lanes::load(self.simd, kinds, at).abs().below(0.5);
                liquid = Real::select(solid, liquid.constant(ABSENT), liquid);
            }
            logit.store(levels, at);
            liquid.store(levels, PITCH + at);
        }
    }

    #[inline(always)]
    pub fn curvatures<T: Float>(&self, patches: &Patches<T>, curvatures: &mut [T]) {
        for at in patches.wanted.vectors(Lanes::<S, T>::COUNT) {
            let Curvature { value, weight } = self.curvature_at(patches, at);
            value.store(curvatures, at);
            weight.store(curvatures, PITCH + at);
        }
    }

    #[inline(always)]
    pub fn subtract_laplace_pressure<T: Float>(
        &self,
        faces: &Faces<T>,
        curvatures: Sides<[&[T]; 3]>,
        rows: &mut [T],
        non_conservative: &mut [T],
    ) {
        let (mix, tension) = (&self.mix, self.effects.surface_tension.unwrap_or_default());
        for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
            let mut cells = self.load_stencil(faces, at);
            let around = per_side!(|curvatures| [
                self.load_curvature(curvatures[0], at),
                self.load_curvature(curvatures[1], at),
                self.load_curvature(curvatures[2], at),
            ]);
            let jump = face_curvature(around) * tension;
            self.store_non_conservative(capillary_terms(mix, &cells, jump), non_conservative, at);
            subtract_laplace_pressure(mix, &mut cells, jump);
            self.store_stencil(&cells, rows, at, faces.axis);
        }
    }

    #[inline(always)]
    pub fn diffuse<T: Float>(
        &self,
        faces: &Faces<T>,
        metrics: Sides<Metrics<T>>,
        along: Metrics<T>,
        fluxes: &mut [T],
        non_conservative: &mut [T],
    ) {
        let (mix, axis, layout) = (&self.mix, faces.axis, self.variables());
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        let rings = Rings { count: self.rings, normal_is_radial: faces.radial.is_some() };
        for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
            let (cells, transverse) =
                (self.load_stencil(faces, at), self.load_transverse(faces, at, axis));
            // Only one of the axes is a radius.
            let inverse_radius = self.load_metric(along, at).inverse_radius;
            let lengths = Lengths {
                per_width: per_side!(|metrics| self.per_width(metrics, at, axis)),
                per_transverse_width: self.per_width(along, at, 1 - axis),
                inverse_radius: per_side!(
                    |metrics| self.load_metric(metrics, at).inverse_radius + inverse_radius
                ),
            };
            let added = flux_diffusive(mix, &self.effects, &cells, &transverse, &lengths, rings);

            let places = per_axis!(|i| layout.momentum(i) * PITCH + at).turned(axis);
            let momentum = per_axis!(|i| Lanes::load(self.simd, fluxes, places[i]));
            let conserved = Conserved { momentum, ..self.load_state(fluxes, PITCH, at) };
            let flux = Flux { conserved, velocity: zero, phases: Phases::none(zero) };
            let courant = self.courants(faces, at, zero.constant(faces.courant));
            let (flux, hoop) = with_diffusion(mix, adjacent(&cells), &flux, &added, courant);
            per_axis!(|i| flux.conserved.momentum[i].store(fluxes, places[i]));
            flux.conserved.energy.store(fluxes, layout.energy() * PITCH + at);
            if rings.normal_is_radial && self.effects.viscosity.is_some() {
                let mut terms = NonConservative { force: hoop, work: Sides::splat(zero) };
                if self.effects.surface_tension.is_some() {
                    let NonConservative { force, work } =
                        self.load_non_conservative(non_conservative, at);
                    terms = NonConservative { force: per_side!(|hoop, force| hoop + force), work };
                }
                self.store_non_conservative(terms, non_conservative, at);
            }
        }
    }

    #[inline(always)]
    pub fn change_phase<T: Float>(
        &self,
        columns: Columns,
        pitch: usize,
        base: &mut [T],
        compensation: &mut [T],
    ) -> Blocks {
        if !self.effects.change_phase() {
            return Blocks::NONE;
        }
        let (mix, scheme, mut changed) = (&self.mix, self.scheme(), Blocks::NONE);
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        for at in columns.vectors(Lanes::<S, T>::COUNT) {
            let mut start = Compensated {
                base: self.load_state(base, pitch, at),
                compensation: Conserved::filled(zero),
            };
            if T::SINGLE {
                start.compensation = self.load_state(compensation, pitch, at);
            }
            let (mut end, back) = (start, zero.constant(-1.0));
            if let Some(cohesion) = &mix.cohesion {
                end = after_breakage(mix, scheme, cohesion, &end);
            }
            if let Some(boiling) = &self.effects.boiling {
                end = after_phase_change(mix, scheme, boiling, &end);
            }
            let moved = magnitude(mix, scheme, &add_scaled(mix, &end.base, &start.base, back))
                + magnitude(
                    mix,
                    scheme,
                    &add_scaled(mix, &end.compensation, &start.compensation, back),
                );
            if Lanes::<S, T>::any(moved.above(0.0)) {
                changed |= Blocks::at(at);
                self.store_state(&end.base, base, pitch, at);
                if T::SINGLE {
                    self.store_state(&end.compensation, compensation, pitch, at);
                }
            }
        }
        changed
    }
}
