//! A line's cells, updated from the fluxes through their faces.

use crate::blocks::Blocks;
use crate::line::Line;
use crate::rows::Rows;
use crate::{Stage, Update};
use fearless_simd::Simd;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::state::cell::{Cell, cell_from_conserved};
use shockdrop_physics::state::conserved::{Conserved, add_scaled, admissible, scaled};
use shockdrop_physics::state::phases::{Phases, add_scaled_phases};
use shockdrop_physics::update::runge_kutta::{
    beyond_carry, magnitude, net_flux, net_inflow, owing, paid, phase_magnitude,
};
use shockdrop_physics::update::two_temperatures::{phase_inflow, ratio_increment};

/// What some cells have gained, before the stage's weight.
struct Gain<R, const N: usize> {
    conserved: Conserved<R, N>,
    phases: Phases<R>,
    /// Zero only if nothing flows in, however long the step.
    stir: R,
}

impl<S: Simd, const N: usize, const SCHEME: usize> Rows<S, N, SCHEME> {
    #[inline(always)]
    fn add_inflow<T: Float>(
        &self,
        gain: &mut Gain<Lanes<S, T>, N>,
        update: &Update<T>,
        cell: &Cell<Lanes<S, T>, N>,
        [at, axis]: [usize; 2],
        reach: f64,
    ) {
        let (mix, [lower, upper]) = (&self.mix, update.faces[axis]);
        let faces = [&self.load_flux(lower, at), &self.load_flux(upper, at)];
        let net = match update.metrics[axis] {
            Some(own) => self.net_shaped(update, own, [at, axis], faces, cell),
            None => net_flux(mix, faces),
        };
        let (reach, inflow) = (cell.density.constant(reach), net_inflow(mix, &net, &cell.fraction));
        gain.conserved = add_scaled(mix, &gain.conserved, &inflow, reach);
        gain.stir = gain.stir + magnitude(mix, self.scheme(), &inflow);
        if self.scheme().two_temperatures() {
            let inflow = phase_inflow(mix, &net, cell);
            gain.phases = add_scaled_phases(&gain.phases, &inflow, reach);
            gain.stir = gain.stir + phase_magnitude(&inflow);
        }
    }

    #[inline(always)]
    pub fn update_line<T: Float>(
        &self,
        stage: Stage,
        update: Update<T>,
    ) -> (Blocks, Option<usize>) {
        let (mix, scheme, Line { pitch, cells, .. }) = (&self.mix, self.scheme(), update.base);
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        let weight = zero.constant(stage.weight);
        let (mut stirred, mut failure) = (Blocks::NONE, None);
        for at in update.columns.vectors(Lanes::<S, T>::COUNT) {
            let carry = self.load_carry(update.base, at);
            let before = match update.before {
                Some(owed) => beyond_carry(mix, &self.load_state(owed, pitch, at), &carry),
                None => Conserved::filled(zero),
            };
            let cell = self.load_cell(update.cells, at, 0);
            let mut gain = Gain { conserved: before, phases: Phases::none(zero), stir: zero };
            self.add_inflow(&mut gain, &update, &cell, [at, 0], stage.reach[0]);
            if stage.dimensions == 2 {
                self.add_inflow(&mut gain, &update, &cell, [at, 1], stage.reach[1]);
            }
            if let Some(openings) = update.openings {
                let [x, y] = self.wall_push(update.metrics, openings, at, stage.reach, &cell);
                let [along_x, along_y] = gain.conserved.momentum;
                gain.conserved.momentum = [along_x + x, along_y + y];
            }
            let mut increment = scaled(mix, &gain.conserved, weight);

            let base = self.load_state(update.base.values, pitch, at);
            if scheme.two_temperatures() {
                let cells = [&cell_from_conserved(mix, scheme, &base, carry.energy), &cell];
                let increments = [&before, &increment];
                increment.ratio =
                    ratio_increment(mix, cells, base.ratio, increments, &gain.phases, weight);
            }
            let owed = owing(mix, &carry, &increment);
            let [state, error] = paid(mix, &base, &owed);
            let mut stir = gain.stir + magnitude(mix, scheme, &increment);
            if stage.last {
                self.store_state(&state, update.next_base, pitch, at);
                if T::SINGLE {
                    self.store_state(&error, update.after, pitch, at);
                    stir = stir + magnitude(mix, scheme, &beyond_carry(mix, &error, &carry));
                }
            } else {
                self.store_state(&owed, update.after, pitch, at);
            }

            let inside = self.columns::<T>(at).below(cells as f64);
            if Lanes::<S, T>::any(stir.above(0.0) & inside) {
                stirred |= Blocks::at(at);
            }
            let failed = !admissible(mix, scheme, &state) & inside;
            if failure.is_none() && Lanes::<S, T>::any(failed) {
                let column = Real::select(failed, self.columns(at), zero.constant(f64::MAX));
                failure = Some(-(-column).largest() as usize);
            }
        }
        (stirred, failure)
    }
}
