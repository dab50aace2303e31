//! The extremes and sums of a line.

use crate::Survey;
use crate::line::Line;
use crate::line::Place;
use crate::rows::Rows;
use fearless_simd::Simd;
use shockdrop_physics::measure::tally::{EXTREMES, add_compensated, tally_cell, tally_length};
use shockdrop_physics::model::fluid::MAX_FLUIDS;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::setting::geometry::radial_speed;
use shockdrop_physics::source::step_limit::{effect_speeds, limiting_speed};
use shockdrop_physics::state::cell::{cell_from_conserved, wave_speeds};

impl<S: Simd, const N: usize, const SCHEME: usize> Rows<S, N, SCHEME> {
    #[inline(always)]
    pub fn survey_line<T: Float>(&self, line: Line<T>, place: Place<T>) -> Survey {
        let mut largest = [Lanes::<S, T>::splat(self.simd, f64::NEG_INFINITY); 3];
        for at in (0..line.cells).step_by(Lanes::<S, T>::COUNT) {
            let w = self.load_state(line.values, line.pitch, at);
            let inside = self.columns::<T>(at).below(line.cells as f64);
            let fine = self.load_carry(line, at).energy;
            let cell = cell_from_conserved(&self.mix, self.scheme(), &w, fine);
            let (mut speeds, mut shown) = (wave_speeds(&cell), inside);
            for axis in 0..2 {
                if let Some(metrics) = place.metrics[axis] {
                    let metric = self.load_metric(metrics, at);
                    shown &= metric.volume.above(0.0);
                    if place.radial == Some(axis) {
                        speeds[axis] = radial_speed(&self.mix, &cell, &metric, axis);
                    }
                    if self.effects.act_at_faces() {
                        let (mix, per_spacing) = (&self.mix, self.per_spacing[axis]);
                        let more =
                            effect_speeds(mix, &self.effects, &cell, metric.flare, per_spacing);
                        speeds[axis] = limiting_speed(speeds[axis], more);
                    }
                }
                largest[axis] =
                    Real::select(inside, largest[axis].max(speeds[axis]), largest[axis]);
            }
            largest[2] = Real::select(shown, largest[2].max(cell.pressure), largest[2]);
        }
        let speeds = [largest[0].largest(), largest[1].largest()];
        Survey { speeds, pressure: largest[2].largest() }
    }

    #[inline(always)]
    pub fn tally_line<T: Float>(&self, line: Line<T>, place: Place<T>, tally: &mut [f64]) {
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        let mut terms = [zero; tally_length(MAX_FLUIDS)];
        let mut sums = [[zero; 2]; tally_length(MAX_FLUIDS)];
        let mut extremes = [zero.constant(f64::NEG_INFINITY); EXTREMES];
        for at in (0..line.cells).step_by(Lanes::<S, T>::COUNT) {
            let mut size = zero.constant(1.0);
            if let Some(metrics) = place.metrics[0] {
                size = self.load_metric(metrics, at).volume;
            }
            if let Some(kinds) = place.kinds {
                size = size * Lanes::load(self.simd, kinds, at).abs();
            }
            let w = self.load_state(line.values, line.pitch, at);
            let (column, fine) = (self.columns::<T>(at), self.load_carry(line, at).energy);
            let counts = column.below(line.cells as f64) & size.above(0.0);
            tally_cell(&self.mix, self.scheme(), &w, fine, [column, size], &mut terms);
            for i in 0..EXTREMES {
                extremes[i] = Real::select(counts, extremes[i].max(terms[i]), extremes[i]);
            }
            for i in EXTREMES..tally_length(self.mix.count()) {
                sums[i] = add_compensated(sums[i], Real::select(counts, terms[i], zero));
            }
        }
        for (i, result) in tally.iter_mut().enumerate() {
            *result = match extremes.get(i) {
                Some(&extreme) => extreme.largest(),
                None => sums[i][0].total() + sums[i][1].total(),
            };
        }
    }
}
