//! The loops of surface tension, viscosity, conduction and phase change. They are passes of their
//! own, so a problem without them pays nothing.

use crate::blocks::{Blocks, Columns};
use crate::line::Metrics;
use crate::rows::{ANY, Rows};
use crate::{CurvatureRows, Faces, PITCH, Tangents};
use fearless_simd::Simd;
use shockdrop_physics::flux::face::NonConservative;
use shockdrop_physics::flux::stencil::adjacent;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::pair::{Sides, turned_axis};
use shockdrop_physics::source::breakage::after_breakage;
use shockdrop_physics::source::capillarity::{capillary_terms, subtract_laplace_pressure};
use shockdrop_physics::source::curvature::face_curvature;
use shockdrop_physics::source::level::{ABSENT, Level, level};
use shockdrop_physics::source::phase_change::after_phase_change;
use shockdrop_physics::source::transport::{Lengths, Rings, flux_diffusive, with_diffusion};
use shockdrop_physics::state::cell::Flux;
use shockdrop_physics::state::conserved::{Conserved, add_scaled};
use shockdrop_physics::state::phases::Phases;
use shockdrop_physics::update::runge_kutta::{Compensated, magnitude};
use shockdrop_physics::{per_axis, per_side, per_tangent};

impl<S: Simd, const N: usize, const D: usize> Rows<S, N, D, ANY> {
    #[inline(always)]
    pub fn per_width<T: Float>(&self, metrics: Metrics<T>, at: usize, axis: usize) -> Lanes<S, T> {
        let per_stretch = match self.is_stretched {
            true => self.load_width(metrics, at).per_stretch,
            false => self.load_metric(metrics, at).area.min(1.0),
        };
        per_stretch * self.per_spacing[axis]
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
    pub fn subtract_laplace_pressure<T: Float>(
        &self,
        faces: &Faces<T>,
        curvatures: &CurvatureRows<T>,
        rows: &mut [T],
        non_conservative: &mut [T],
    ) {
        let (mix, tension) = (&self.mix, self.effects.surface_tension.unwrap_or_default());
        for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
            let mut cells = self.load_stencil(faces, at);
            let curvatures = curvatures.each_ref();
            let around = per_side!(|curvatures| {
                let mut around = [self.load_curvatures(curvatures[0], at); 3];
                if const { D > 2 } {
                    around[1] = self.load_curvatures(curvatures[1], at);
                    around[2] = self.load_curvatures(curvatures[2], at);
                }
                around
            });
            let jump = face_curvature::<_, D>(around) * tension;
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
        along: Tangents<Metrics<T>>,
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
            let inverse_radius = self.load_metric(along[0], at).inverse_radius;
            let lengths = Lengths {
                per_width: per_side!(|metrics| self.per_width(metrics, at, axis)),
                per_transverse_width: per_tangent!(|t| self.per_width(
                    along[t - 1],
                    at,
                    turned_axis(t, axis)
                )),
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
