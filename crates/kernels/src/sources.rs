//! The loops of surface tension, viscosity, conduction and phase change. They are passes of their
//! own, compiled for one to three fluids and for any number, so the other loops stay as they are.

use crate::Specification;
use crate::blocks::{Blocks, Columns};
use crate::line::Metrics;
use crate::rows::{ANY, Rows};
use crate::{Faces, PITCH};
use fearless_simd::Simd;
use shockdrop_physics::flux::flux_limiter::safe_addition;
use shockdrop_physics::model::fluid::MAX_FLUIDS;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::source::capillarity::{
    ABSENT, Level, curvature, face_curvature, laplace_parts, level, near_a_surface,
};
use shockdrop_physics::source::phase_change::boiled;
use shockdrop_physics::source::transport::{Lengths, Rings, flux_diffusive};
use shockdrop_physics::state::cell::Flux;
use shockdrop_physics::state::conserved::{Conserved, add_scaled};
use shockdrop_physics::state::phases::Phases;
use shockdrop_physics::update::runge_kutta::magnitude;

/// The fields of a scratch row that these loops may reach.
pub const SOURCE_FIELDS: usize = 7 + 2 * MAX_FLUIDS;

/// The levels around a run of cells, and their metrics.
pub struct Patches<'a, T> {
    pub wanted: Columns,
    pub levels: [[&'a [T]; 5]; 5],
    /// Of the middle three rows, along the last axis.
    pub rows: [Metrics<'a, T>; 3],
    pub columns: Metrics<'a, T>,
}

/// An aside is four runs: the push of a face on the cells before and after it, then its work on them.
pub trait Sources<T>: Send + Sync {
    /// Writes a run of heights and one of weights.
    fn levels(&self, cells: &[T], kinds: Option<&[T]>, columns: Columns, levels: &mut [T]);
    fn curvatures(&self, patches: &Patches<T>, curvatures: &mut [T]);
    /// Writes the stencil without its Laplace pressures, as rows of [`SOURCE_FIELDS`], and the aside.
    fn relieve(&self, faces: &Faces<T>, curvatures: [[&[T]; 3]; 2], written: [&mut [T]; 2]);
    /// Adds to the fluxes and the aside. The metrics are of the two cells, and of the first along the face.
    fn diffuse(&self, faces: &Faces<T>, metrics: [Metrics<T>; 3], changed: [&mut [T]; 2]);
    /// Returns the blocks that change.
    fn change_phase(&self, columns: Columns, pitch: usize, line: [&mut [T]; 2]) -> Blocks;
}

pub fn for_any<S: Simd, T: Float>(simd: S, problem: &Specification) -> Box<dyn Sources<T>> {
    Box::new(Rows::<S, MAX_FLUIDS, ANY>::new(simd, problem))
}

pub fn specialised<S: Simd, T: Float>(simd: S, problem: &Specification) -> Box<dyn Sources<T>> {
    match problem.fluids.len() {
        1 => Box::new(Rows::<S, 1, ANY>::new(simd, problem)),
        2 => Box::new(Rows::<S, 2, ANY>::new(simd, problem)),
        3 => Box::new(Rows::<S, 3, ANY>::new(simd, problem)),
        _ => for_any(simd, problem),
    }
}

impl<S: Simd, const N: usize> Rows<S, N, ANY> {
    #[inline(always)]
    fn per_width<T: Float>(&self, metrics: Metrics<T>, at: usize, axis: usize) -> Lanes<S, T> {
        self.load_metric(metrics, at).area.min(1.0) * self.per_spacing[axis]
    }

    #[inline(always)]
    fn curvature_at<T: Float>(&self, patches: &Patches<T>, at: usize) -> Lanes<S, T> {
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        let mut range = [Lanes::load(self.simd, patches.levels[2][2], at); 2];
        for cell in 0..9 {
            let height = Lanes::load(self.simd, patches.levels[1 + cell / 3][1 + cell % 3], at);
            range = [range[0].min(height), range[1].max(height)];
        }
        if !Lanes::<S, T>::any(near_a_surface(range)) {
            return zero;
        }
        let mut patch = [[Level { height: zero, weight: zero }; 5]; 5];
        for (found, run) in patch.as_flattened_mut().iter_mut().zip(patches.levels.as_flattened()) {
            found.height = Lanes::load(self.simd, run, at);
            found.weight = Lanes::load(self.simd, run, PITCH + at);
        }
        let ([below, own, above], last) = (patches.rows, self.dimensions - 1);
        let per_width =
            [self.per_width(own, at, last), self.per_width(patches.columns, at, 1 - last)];
        let bend = [
            self.load_metric(below, at).bend,
            self.load_metric(own, at).bend,
            self.load_metric(above, at).bend,
        ];
        Real::select(near_a_surface(range), curvature(&patch, per_width, bend, self.rings), zero)
    }

    #[inline(always)]
    fn diffuse_at<T: Float>(
        &self,
        faces: &Faces<T>,
        [left, right, along]: [Metrics<T>; 3],
        [fluxes, aside]: [&mut [T]; 2],
        at: usize,
    ) {
        let (mix, axis) = (&self.mix, faces.axis);
        let (cells, flanks) = (self.load_stencil(faces, at), self.load_flanks(faces, at, axis));
        let bend = self.load_metric(along, at).bend;
        let lengths = Lengths {
            per_width: [self.per_width(left, at, axis), self.per_width(right, at, axis)],
            per_breadth: self.per_width(along, at, 1 - axis),
            bend: [self.load_metric(left, at).bend + bend, self.load_metric(right, at).bend + bend],
        };
        let rings = Rings { count: self.rings, across_the_radius: faces.radial.is_some() };
        let added = flux_diffusive(mix, &self.effects, &cells, &flanks, &lengths, rings);

        let (normal, tangential) =
            ((mix.count() + axis) * PITCH + at, (mix.count() + 1 - axis) * PITCH + at);
        let momentum =
            [Lanes::load(self.simd, fluxes, normal), Lanes::load(self.simd, fluxes, tangential)];
        let carried = Conserved { momentum, ..self.load_state(fluxes, PITCH, at) };
        let flux = Flux { carried, velocity: bend.constant(0.0), phases: Phases::none(bend) };
        let courant = self.courants(faces, at, bend.constant(faces.courant));
        let share = safe_addition(
            mix,
            [&cells[2], &cells[3]],
            &flux,
            added.momentum,
            added.energy,
            added.hoop,
            courant,
        );
        share.mul_add(added.momentum[0], momentum[0]).store(fluxes, normal);
        share.mul_add(added.momentum[1], momentum[1]).store(fluxes, tangential);
        share.mul_add(added.energy, carried.energy).store(fluxes, (mix.count() + 2) * PITCH + at);
        let has_hoop_stress = rings.across_the_radius && self.effects.viscosity.is_some();
        for side in 0..2 * usize::from(has_hoop_stress) {
            let mut push = share * added.hoop[side];
            if self.effects.surface_tension.is_some() {
                push = push + Lanes::load(self.simd, aside, side * PITCH + at);
            }
            push.store(aside, side * PITCH + at);
        }
    }
}

impl<S: Simd, T: Float, const N: usize> Sources<T> for Rows<S, N, ANY> {
    fn levels(&self, cells: &[T], kinds: Option<&[T]>, columns: Columns, levels: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                for at in columns.vectors(Lanes::<S, T>::COUNT) {
                    let Level { height, mut weight } =
                        level(&self.mix, &self.load_cell(cells, at, 0));
                    if let Some(kinds) = kinds {
                        let solid = Lanes::load(self.simd, kinds, at).abs().below(0.5);
                        weight = Real::select(solid, weight.constant(ABSENT), weight);
                    }
                    height.store(levels, at);
                    weight.store(levels, PITCH + at);
                }
            },
        )
    }

    fn curvatures(&self, patches: &Patches<T>, curvatures: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                for at in patches.wanted.vectors(Lanes::<S, T>::COUNT) {
                    self.curvature_at(patches, at).store(curvatures, at);
                }
            },
        )
    }

    fn relieve(&self, faces: &Faces<T>, curvatures: [[&[T]; 3]; 2], written: [&mut [T]; 2]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let ([relieved, aside], mix) = (written, &self.mix);
                let tension = self.effects.surface_tension.unwrap_or_default();
                for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
                    let (cells, flanks) =
                        (self.load_stencil(faces, at), self.load_flanks(faces, at, 0));
                    let mut found = [[cells[0].density; 3]; 2];
                    for (found, run) in
                        found.as_flattened_mut().iter_mut().zip(curvatures.as_flattened())
                    {
                        *found = Lanes::load(self.simd, run, at);
                    }
                    let jump =
                        face_curvature(mix, [&cells[2], &cells[3]], &flanks, found) * tension;
                    let parts = laplace_parts(mix, &cells, jump);
                    for (i, mut cell) in cells.into_iter().enumerate() {
                        cell.pressure = cell.pressure - parts[i];
                        let row = &mut relieved[i * SOURCE_FIELDS * PITCH..];
                        self.store_turned(cell, row, at, faces.axis);
                    }
                    for side in 0..2 {
                        parts[2 + side].store(aside, side * PITCH + at);
                        (parts[2 + side] * cells[2 + side].velocity[0])
                            .store(aside, (2 + side) * PITCH + at);
                    }
                }
            },
        )
    }

    fn diffuse(&self, faces: &Faces<T>, metrics: [Metrics<T>; 3], [fluxes, aside]: [&mut [T]; 2]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
                    self.diffuse_at(faces, metrics, [fluxes, aside], at);
                }
            },
        )
    }

    fn change_phase(&self, columns: Columns, pitch: usize, line: [&mut [T]; 2]) -> Blocks {
        let (Some(boiling), [values, carry]) = (&self.effects.boiling, line) else {
            return Blocks::NONE;
        };
        self.simd.vectorize(
            #[inline(always)]
            || {
                let mut changed = Blocks::NONE;
                for at in columns.vectors(Lanes::<S, T>::COUNT) {
                    let base = self.load_state(values, pitch, at);
                    let mut owed = Conserved::filled(base.energy.constant(0.0));
                    if T::SINGLE {
                        owed = self.load_state(carry, pitch, at);
                    }
                    let [state, error] = boiled(&self.mix, self.scheme(), boiling, [base, owed]);
                    let (mix, back) = (&self.mix, base.energy.constant(-1.0));
                    let moved =
                        magnitude(mix, self.scheme(), &add_scaled(mix, &state, &base, back))
                            + magnitude(mix, self.scheme(), &add_scaled(mix, &error, &owed, back));
                    if Lanes::<S, T>::any(moved.above(0.0)) {
                        changed |= Blocks::at(at);
                        self.store_state(&state, values, pitch, at);
                        if T::SINGLE {
                            self.store_state(&error, carry, pitch, at);
                        }
                    }
                }
                changed
            },
        )
    }
}
