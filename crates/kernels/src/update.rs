//! A line's cells, updated from the fluxes through their faces.

use crate::blocks::Blocks;
use crate::line::Line;
use crate::rows::Rows;
use crate::{PITCH, Stage, Update};
use fearless_simd::Simd;
use shockdrop_physics::geometry::body::cut_metric;
use shockdrop_physics::geometry::metric::Metric;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::pair::Sides;
use shockdrop_physics::state::cell::{Cell, Flux};
use shockdrop_physics::state::conserved::{Conserved, admissible};
use shockdrop_physics::state::phases::Phases;
use shockdrop_physics::update::runge_kutta::{Compensated, net_flux, without_compensation};
use shockdrop_physics::update::stage::{
    Gain, add_inflow, net_flux_with_sources, updated, wall_impulse,
};
use shockdrop_physics::{per_axis, per_side};

impl<S: Simd, const N: usize, const D: usize, const SCHEME: usize> Rows<S, N, D, SCHEME> {
    #[inline(always)]
    fn load_open<T: Float>(&self, openings: &[T], at: usize, axis: usize) -> Sides<Lanes<S, T>> {
        let field = Sides { left: 2 * axis, right: 2 * axis + 1 };
        per_side!(|field| Lanes::load(self.simd, openings, field * PITCH + at))
    }

    /// What the cells at `at` gain along an axis, in units of Δt/Δx.
    #[inline(always)]
    fn net<T: Float>(
        &self,
        update: &Update<T>,
        cell: &Cell<Lanes<S, T>, N, D>,
        at: usize,
        axis: usize,
    ) -> Flux<Lanes<S, T>, N, D> {
        let row = update.fluxes[axis];
        let faces = per_side!(|row| self.load_flux(row, at));
        let Some(metrics) = update.metrics[axis] else {
            return net_flux(&self.mix, faces.each_ref());
        };
        let (mut metric, mut terms) = (self.load_metric(metrics, at), None);
        if const { D == 2 }
            && let Some(openings) = update.openings
        {
            metric = cut_metric(&metric, self.load_open(openings, at, axis));
        }
        if let Some(rows) = update.non_conservative {
            let row = rows[axis];
            terms = Some(per_side!(|row| self.load_non_conservative(row, at)));
        }
        net_flux_with_sources(
            &self.mix,
            faces.each_ref(),
            terms,
            cell,
            &metric,
            (axis, update.gravity[axis]),
        )
    }

    #[inline(always)]
    pub fn update<T: Float>(&self, stage: Stage, update: Update<T>) -> (Blocks, Option<usize>) {
        let (mix, scheme, Line { pitch, cells, .. }) = (&self.mix, self.scheme(), update.base);
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        let (weight, dt_per_dx) =
            (zero.constant(stage.weight), per_axis!(|i| zero.constant(stage.dt_per_dx[i])));
        let (mut changed, mut failure) = (Blocks::NONE, None);
        for at in update.columns.vectors(Lanes::<S, T>::COUNT) {
            let compensation = self.load_compensation(update.base, at);
            let before = match update.increment {
                Some(row) => {
                    without_compensation(mix, &self.load_state(row, pitch, at), &compensation)
                }
                None => Conserved::filled(zero),
            };
            let cell = self.load_cell(update.cells, at, 0);
            let mut gain = Gain { conserved: before, phases: Phases::none(zero), activity: zero };
            // Written out for each axis, so that vectors stay in registers.
            per_axis!(|axis| if axis == 0 || D > 2 || axis < self.dimensions {
                let net = self.net(&update, &cell, at, axis);
                gain = add_inflow(mix, scheme, &gain, &net, &cell, dt_per_dx[axis]);
            });
            if const { D == 2 }
                && let Some(openings) = update.openings
            {
                let metric = per_axis!(|i| match update.metrics[i] {
                    Some(metrics) => self.load_metric(metrics, at),
                    None => Metric::uniform(zero),
                });
                let geometry = (&metric, &per_axis!(|i| self.load_open(openings, at, i)));
                let per_width =
                    per_axis!(|i| match update.metrics[i].filter(|_| self.is_stretched) {
                        Some(metrics) =>
                            self.load_width(metrics, at).per_stretch * self.per_spacing[i],
                        None => zero.constant(self.per_spacing[i]),
                    });
                let dt_per_dx = per_axis!(|i| stage.dt_per_dx[i]);
                let impulse =
                    wall_impulse(mix, &self.effects, &cell, geometry, dt_per_dx, per_width);
                gain.conserved.momentum = per_axis!(|i| gain.conserved.momentum[i] + impulse[i]);
            }

            let start =
                Compensated { base: self.load_state(update.base.values, pitch, at), compensation };
            let next = updated(mix, scheme, &start, (&cell, &before), &gain, (weight, stage.last));
            if stage.last {
                self.store_state(&next.state.base, update.next_base, pitch, at);
                if T::SINGLE {
                    self.store_state(&next.state.compensation, update.next_increment, pitch, at);
                }
            } else {
                self.store_state(&next.increment, update.next_increment, pitch, at);
            }

            let inside = self.columns::<T>(at).below(cells as f64);
            if Lanes::<S, T>::any(next.activity.above(0.0) & inside) {
                changed |= Blocks::at(at);
            }
            let failed = !admissible(mix, scheme, &next.state.base) & inside;
            if failure.is_none() && Lanes::<S, T>::any(failed) {
                let column = Real::select(failed, self.columns(at), zero.constant(f64::MAX));
                failure = Some(-(-column).largest() as usize);
            }
        }
        (changed, failure)
    }
}
