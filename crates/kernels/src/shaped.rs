//! What curved and hidden cells, gravity and bodies add to the loops of a plain grid.

use crate::line::Metrics;
use crate::rows::Rows;
use crate::{Around, Faces, PITCH, Update};
use fearless_simd::Simd;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::setting::body::{
    mirrored, mirrored_flanks, narrowed, wall_area, wall_excess,
};
use shockdrop_physics::setting::geometry::{
    Metric, net_flux_shaped, radial_courant, side_pressure, through,
};
use shockdrop_physics::setting::gravity::{weight_and_work, weightless};
use shockdrop_physics::source::transport::{mixed, wall_distance};
use shockdrop_physics::state::cell::{Cell, Flux};
use shockdrop_physics::state::conserved::squared;

impl<S: Simd, const N: usize, const SCHEME: usize> Rows<S, N, SCHEME> {
    #[inline(always)]
    pub fn load_metric<T: Float>(&self, metrics: Metrics<T>, at: usize) -> Metric<Lanes<S, T>> {
        let (Metrics { values, pitch, .. }, at) = (metrics, at * metrics.stride);
        Metric {
            area: Lanes::load(self.simd, values, at),
            flare: Lanes::load(self.simd, values, pitch + at),
            drop: Lanes::load(self.simd, values, 2 * pitch + at),
            volume: Lanes::load(self.simd, values, 3 * pitch + at),
            bend: Lanes::load(self.simd, values, 4 * pitch + at),
        }
    }

    /// The flux limiter's λ for the cells before and after a face.
    #[inline(always)]
    pub fn courants<T: Float>(
        &self,
        faces: &Faces<T>,
        at: usize,
        courant: Lanes<S, T>,
    ) -> [Lanes<S, T>; 2] {
        let Some([left, right]) = faces.radial else { return [courant; 2] };
        [
            radial_courant(
                &self.mix,
                &self.load_cell(faces.stencil[2], at, faces.axis),
                &self.load_metric(left, at),
                courant,
            ),
            radial_courant(
                &self.mix,
                &self.load_cell(faces.stencil[3], at, faces.axis),
                &self.load_metric(right, at),
                courant,
            ),
        ]
    }

    #[inline(always)]
    fn load_open<T: Float>(&self, openings: &[T], at: usize, axis: usize) -> [Lanes<S, T>; 2] {
        let at = 2 * axis * PITCH + at;
        [Lanes::load(self.simd, openings, at), Lanes::load(self.simd, openings, PITCH + at)]
    }

    /// Writes the stencils, and near a body the flanks, as the fluxes must see them.
    #[inline(always)]
    pub fn restate_faces<T: Float>(&self, faces: &Faces<T>, around: &Around<T>, seen: &mut [T]) {
        let (mix, axis, length) = (&self.mix, faces.axis, Self::ROW_LENGTH);
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        for at in faces.columns.vectors(Lanes::<S, T>::COUNT) {
            let (mut cells, mut values) = (self.load_stencil(faces, at), [zero; 6]);
            if let Some(metrics) = around.gravity {
                for i in 0..6 {
                    values[i] = self.load_metric(metrics[i], at).drop;
                }
                cells = weightless(mix, &cells, values);
            }
            if let Some((kinds, [[a, b], [c, d]])) = around.kinds {
                for i in 0..6 {
                    values[i] = Lanes::load(self.simd, kinds[i], at);
                }
                cells = mirrored(mix, &cells, values, self.effects.viscosity.is_some());
                let flank_kinds = [
                    [Lanes::load(self.simd, a, at), Lanes::load(self.simd, b, at)],
                    [Lanes::load(self.simd, c, at), Lanes::load(self.simd, d, at)],
                ];
                let beside = [
                    &self.load_cell(faces.stencil[2], at, 0),
                    &self.load_cell(faces.stencil[3], at, 0),
                ];
                let (kinds, flanks) = ([values[2], values[3]], self.load_flanks(faces, at, 0));
                let flanks = mirrored_flanks(mix, beside, kinds, &flanks, flank_kinds);
                for (i, flank) in flanks.as_flattened().iter().enumerate() {
                    self.store_cell(flank, &mut seen[(6 + i) * length..], at);
                }
            }
            for (i, cell) in cells.into_iter().enumerate() {
                self.store_turned(cell, &mut seen[i * length..], at, axis);
            }
        }
    }

    /// What the cells at `at` gain along an axis that has `metrics`, in units of Δt/Δx.
    #[inline(always)]
    pub fn net_shaped<T: Float>(
        &self,
        update: &Update<T>,
        metrics: Metrics<T>,
        [at, axis]: [usize; 2],
        faces: [&Flux<Lanes<S, T>, N>; 2],
        cell: &Cell<Lanes<S, T>, N>,
    ) -> Flux<Lanes<S, T>, N> {
        let mut metric = self.load_metric(metrics, at);
        if let Some(openings) = update.openings {
            metric = narrowed(&metric, self.load_open(openings, at, axis));
        }
        let mut net = net_flux_shaped(&self.mix, faces, side_pressure(cell, axis), &metric, axis);
        if update.gravity[axis] {
            let [weight, work] = weight_and_work(&self.mix, faces, cell.density, &metric);
            net.carried.momentum[axis] = net.carried.momentum[axis] + weight;
            net.carried.energy = net.carried.energy + work;
        }
        if let Some(asides) = update.asides {
            let [lower, upper] = asides[axis];
            for (field, gain) in
                [(0, &mut net.carried.momentum[axis]), (2, &mut net.carried.energy)]
            {
                let from_below = Lanes::load(self.simd, lower, (field + 1) * PITCH + at);
                let from_above = Lanes::load(self.simd, upper, field * PITCH + at);
                *gain = *gain + through(from_below, from_above, &metric);
            }
        }
        net
    }

    /// The momentum that cut cells gain from their walls, beyond what their own pressure gives.
    #[inline(always)]
    pub fn wall_push<T: Float>(
        &self,
        metrics: [Option<Metrics<T>>; 2],
        openings: &[T],
        at: usize,
        reach: [f64; 2],
        cell: &Cell<Lanes<S, T>, N>,
    ) -> [Lanes<S, T>; 2] {
        let mut normal = [Lanes::splat(self.simd, 0.0); 2];
        for axis in 0..2 {
            if let Some(metrics) = metrics[axis] {
                let open = self.load_open(openings, at, axis);
                normal[axis] = wall_area(&self.load_metric(metrics, at), open) * reach[axis];
            }
        }
        let excess = wall_excess(cell, normal);
        let mut push = [normal[0] * excess, normal[1] * excess];
        if let Some(each) = &self.effects.viscosity {
            let ([a, b], [c, d]) =
                (self.load_open(openings, at, 0), self.load_open(openings, at, 1));
            let reach = squared([normal[0] * self.per_spacing[0], normal[1] * self.per_spacing[1]]);
            let drag =
                mixed(&self.mix, each, cell) * reach.sqrt() / wall_distance((a + c) + (b + d));
            push = [push[0] - drag * cell.velocity[0], push[1] - drag * cell.velocity[1]];
        }
        push
    }
}
