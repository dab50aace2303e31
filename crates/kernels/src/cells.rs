//! From the stored numbers to a row of relaxed cells.

use crate::PITCH;
use crate::blocks::Columns;
use crate::line::Line;
use crate::rows::{ANY, Rows};
use fearless_simd::Simd;
use shockdrop_physics::for_fluids;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::state::cell::cell_from_conserved;
use shockdrop_physics::state::conserved::Conserved;
use shockdrop_physics::state::relaxation::surplus_compensation;
use shockdrop_physics::update::runge_kutta::{Compensated, two_sum};

impl<S: Simd, const N: usize, const D: usize> Rows<S, N, D, ANY> {
    #[inline(always)]
    pub fn assemble<T: Float>(
        &self,
        line: Line<T>,
        increment: Option<&[T]>,
        columns: Columns,
        conserved: &mut [T],
    ) {
        let after_the_state = self.variables().count() * PITCH;
        for at in columns.vectors(Lanes::<S, T>::COUNT) {
            let base = self.load_state(line.values, line.pitch, at);
            let state = match increment {
                Some(increment) => {
                    two_sum(&self.mix, &base, &self.load_state(increment, line.pitch, at))
                }
                None => Compensated { base, compensation: self.load_compensation(line, at) },
            };
            self.store_state(&state.base, conserved, PITCH, at);
            if T::SINGLE {
                state.compensation.energy.store(conserved, after_the_state + at);
            }
            if T::SINGLE && self.mix.has_covolume {
                for_fluids!(self.mix, k in 0.. => {
                    state.compensation.mass[k].store(conserved, after_the_state + (1 + k) * PITCH + at);
                });
            }
        }
    }

    #[inline(always)]
    pub fn relax<T: Float>(&self, conserved: &[T], columns: Columns, cells: &mut [T]) {
        let after_the_state = self.variables().count() * PITCH;
        for at in columns.vectors(Lanes::<S, T>::COUNT) {
            let w = self.load_state(conserved, PITCH, at);
            let mut errors = Conserved::<_, N, D>::filled(Lanes::load(
                self.simd,
                conserved,
                after_the_state + at,
            ));
            if self.mix.has_covolume {
                for_fluids!(self.mix, k in 0.. => {
                    errors.mass[k] = Lanes::load(self.simd, conserved, after_the_state + (1 + k) * PITCH + at);
                });
            }
            let compensation = surplus_compensation(&self.mix, &errors);
            self.store_cell(
                &cell_from_conserved(&self.mix, self.scheme(), &w, compensation),
                cells,
                at,
                0,
            );
        }
    }
}
