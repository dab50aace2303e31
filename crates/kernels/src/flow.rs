//! The loops that every problem needs, behind [`Kernels`].

use crate::blocks::{Blocks, Columns};
use crate::line::{Line, Place};
use crate::rows::Rows;
use crate::{Around, Faces, Kernels, PITCH, Stage, Survey, Update, faces};
use fearless_simd::Simd;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::state::cell::cell_from_conserved;
use shockdrop_physics::state::conserved::stored_variables;
use shockdrop_physics::update::runge_kutta::paid;

impl<S: Simd, T: Float, const N: usize, const SCHEME: usize> Kernels<T> for Rows<S, N, SCHEME> {
    fn row_length(&self) -> usize {
        Self::ROW_LENGTH
    }

    fn assemble(&self, line: Line<T>, owed: Option<&[T]>, columns: Columns, conserved: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let fine_run = stored_variables(self.mix.count(), self.scheme()) * PITCH;
                for at in columns.vectors(Lanes::<S, T>::COUNT) {
                    let base = self.load_state(line.values, line.pitch, at);
                    let [state, error] = match owed {
                        Some(owed) => {
                            paid(&self.mix, &base, &self.load_state(owed, line.pitch, at))
                        }
                        None => [base, self.load_carry(line, at)],
                    };
                    self.store_state(&state, conserved, PITCH, at);
                    if T::SINGLE {
                        error.energy.store(conserved, fine_run + at);
                    }
                }
            },
        )
    }

    fn relax(&self, conserved: &[T], columns: Columns, cells: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let fine_run = stored_variables(self.mix.count(), self.scheme()) * PITCH;
                for at in columns.vectors(Lanes::<S, T>::COUNT) {
                    let w = self.load_state(conserved, PITCH, at);
                    let fine = Lanes::load(self.simd, conserved, fine_run + at);
                    self.store_cell(
                        &cell_from_conserved(&self.mix, self.scheme(), &w, fine),
                        cells,
                        at,
                    );
                }
            },
        )
    }

    fn restate(&self, faces: &Faces<T>, around: &Around<T>, seen: &mut [T]) {
        self.simd.vectorize(
            #[inline(always)]
            || self.restate_faces(faces, around, seen),
        )
    }

    fn fluxes(&self, faces: Faces<T>, fluxes: &mut [T], upcoming: [&[T]; 3]) {
        faces::fluxes(self, faces, fluxes, upcoming)
    }

    fn update(&self, stage: Stage, update: Update<T>) -> (Blocks, Option<usize>) {
        self.simd.vectorize(
            #[inline(always)]
            || self.narrowed().update_line(stage, update),
        )
    }

    fn survey(&self, line: Line<T>, place: Place<T>) -> Survey {
        self.simd.vectorize(
            #[inline(always)]
            || self.survey_line(line, place),
        )
    }

    fn tally(&self, line: Line<T>, place: Place<T>, tally: &mut [f64]) {
        self.simd.vectorize(
            #[inline(always)]
            || self.tally_line(line, place, tally),
        )
    }
}
