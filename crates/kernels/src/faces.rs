//! The loop over a run of faces.

use crate::rows::{ANY, Rows};
use crate::{Faces, PITCH};
use fearless_simd::Simd;
use shockdrop_physics::flux::dissipation::{FaceContext, kept_per_mach, least_kept};
use shockdrop_physics::flux::face::{flux_from_midpoint, flux_midpoint};
use shockdrop_physics::flux::stencil::adjacent;
use shockdrop_physics::flux::thinc::spans_two_phases;
use shockdrop_physics::geometry::metric::radial_courant;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::pair::Sides;
use shockdrop_physics::state::mixture::Mixture;
use shockdrop_physics::{for_tangents, per_axis, per_side, per_tangent};
use std::hint::black_box;

impl<S: Simd, const N: usize, const D: usize, const SCHEME: usize> Rows<S, N, D, SCHEME> {
    #[inline(always)]
    pub fn fluxes<T: Float>(&self, faces: Faces<T>, fluxes: &mut [T], upcoming: [&[T]; 3]) {
        let courant = Lanes::<S, T>::splat(self.simd, faces.courant);
        // A vector that must be in memory makes the compiler align the stack, and with it every
        // spilled register.
        black_box(&courant);
        // Most faces have one phase and a trace. In a loop of their own they need far fewer registers.
        let sorts_faces = SCHEME != ANY && self.scheme().two_temperatures();
        let mut spans = [false; PITCH];
        if sorts_faces {
            let one_phase = self.mix.with_one_phase();
            for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
                self.prefetch(&faces, upcoming, at);
                spans[at] =
                    Lanes::<S, T>::any(spans_two_phases(&self.mix, &self.load_stencil(&faces, at)));
                if !spans[at] {
                    self.flux(&one_phase, (&faces, black_box(at)), courant, fluxes);
                }
            }
        }
        for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
            if !sorts_faces {
                self.prefetch(&faces, upcoming, at);
            }
            if !sorts_faces || spans[at] {
                self.flux(&self.mix, (&faces, at), courant, fluxes);
            }
        }
    }

    #[inline(always)]
    fn flux<T: Float>(
        &self,
        mix: &Mixture<N>,
        (faces, at): (&Faces<T>, usize),
        courant: Lanes<S, T>,
        fluxes: &mut [T],
    ) {
        // Before the loads: a branch after them would send the whole stencil to the stack.
        let (scheme, courant, context) =
            (self.scheme(), self.courants(faces, at, courant), self.context(faces, at));
        let (transverse, cells) =
            (self.load_transverse(faces, at, faces.axis), self.load_stencil(faces, at));
        let midpoint = flux_midpoint(mix, scheme, &cells, &transverse, &context);
        // Loading the stencil again is cheaper than keeping it on the stack.
        let cells = self.load_stencil(faces, black_box(at));
        let flux = flux_from_midpoint(mix, scheme, &cells, &midpoint, courant);
        self.store_flux(&flux, fluxes, at, faces.axis);
    }

    #[inline(always)]
    fn context<T: Float>(&self, faces: &Faces<T>, at: usize) -> FaceContext<Lanes<S, T>, D> {
        let mut context = FaceContext::plain(Lanes::splat(self.simd, 0.0));
        if !self.scheme().sharp {
            return context;
        }
        let per_spacing = per_axis!(|i| self.per_spacing[i]).turned(faces.axis);
        if let Some(metrics) = faces.radial.or(faces.radial_along.map(Sides::splat)) {
            let scale = self.rings / per_spacing[0];
            context.spreading =
                per_side!(|metrics| self.load_metric(metrics, at).inverse_radius * scale);
        }
        context.aspect = per_tangent!(|t| Sides::splat(Lanes::splat(
            self.simd,
            per_spacing[t] / per_spacing[0]
        )));
        if let Some((metrics, along)) = faces.stretched {
            let (stretch, spreading) =
                (per_side!(|metrics| self.load_width(metrics, at).stretch), context.spreading);
            let mut widest = stretch.left.max(stretch.right);
            for_tangents!(t => {
                let along = self.load_width(along[t - 1], at);
                let aspect = context.aspect[t].left * along.per_stretch;
                context.aspect[t] = per_side!(|stretch| aspect * stretch);
                widest = widest.max(along.stretch);
            });
            context.kept_per_mach = kept_per_mach(widest);
            context.spreading = per_side!(|stretch, spreading| spreading * stretch);
        }
        FaceContext {
            normal_is_radial: faces.radial.is_some(),
            least_kept: least_kept(&self.mix, self.effects.surface_tension, &per_spacing[..D]),
            ..context
        }
    }

    /// The flux limiter's λ for the cells beside a face.
    #[inline(always)]
    pub fn courants<T: Float>(
        &self,
        faces: &Faces<T>,
        at: usize,
        courant: Lanes<S, T>,
    ) -> Sides<Lanes<S, T>> {
        let Some(metrics) = faces.radial else { return Sides::splat(courant) };
        let row = adjacent(&faces.stencil);
        per_side!(|row, metrics| {
            let (cell, metric) =
                (self.load_cell(row, at, faces.axis), self.load_metric(metrics, at));
            radial_courant(&self.mix, &cell, &metric, courant)
        })
    }
}
