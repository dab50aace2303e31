//! The maxima and integrals of a line.

use crate::Maxima;
use crate::line::{Line, LineGeometry};
use crate::rows::{ANY, Rows};
use fearless_simd::Simd;
use shockdrop_physics::measure::integrals::{
    EXTREMES, add_compensated, cell_integrals, integrals_length,
};
use shockdrop_physics::measure::maxima::{liquid_tension, signal_speed};
use shockdrop_physics::model::fluid::MAX_FLUIDS;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::number::real::Real;
use shockdrop_physics::pair::{AXES, Vector};
use shockdrop_physics::per_axis;
use shockdrop_physics::state::cell::{cell_from_conserved, wave_speeds};
use shockdrop_physics::state::relaxation::surplus_compensation;

impl<S: Simd, const N: usize, const D: usize> Rows<S, N, D, ANY> {
    #[inline(always)]
    pub fn maxima<T: Float>(&self, line: Line<T>, geometry: LineGeometry<T>) -> Maxima {
        let mut pressure = Lanes::<S, T>::splat(self.simd, f64::NEG_INFINITY);
        let (mut speeds, mut tension) = (Vector::<_, D>::splat(pressure), pressure);
        for at in (0..line.cells).step_by(Lanes::<S, T>::COUNT) {
            let w = self.load_state(line.values, line.pitch, at);
            let inside = self.columns::<T>(at).below(line.cells as f64);
            let compensation = surplus_compensation(&self.mix, &self.load_compensation(line, at));
            let cell = cell_from_conserved(&self.mix, self.scheme(), &w, compensation);
            let mut visible = inside;
            speeds = per_axis!(|axis| {
                let mut speed = wave_speeds(&cell)[axis];
                if let Some(metrics) = geometry.metrics[axis] {
                    let (metric, is_radial) =
                        (self.load_metric(metrics, at), geometry.radial == Some(axis));
                    visible &= metric.volume.above(0.0);
                    speed = signal_speed(
                        &self.mix,
                        &self.effects,
                        &cell,
                        &metric,
                        (axis, is_radial),
                        self.per_spacing[axis],
                    );
                }
                Real::select(inside, speeds[axis].max(speed), speeds[axis])
            });
            pressure = Real::select(visible, pressure.max(cell.pressure), pressure);
            tension = Real::select(visible, tension.max(liquid_tension(&cell)), tension);
        }
        let mut maxima =
            Maxima { pressure: pressure.largest(), tension: tension.largest(), ..Maxima::EMPTY };
        per_axis!(|i| {
            maxima.speeds[i] = speeds[i].largest();
        });
        maxima
    }

    #[inline(always)]
    pub fn integrals<T: Float>(
        &self,
        line: Line<T>,
        geometry: LineGeometry<T>,
        integrals: &mut [f64],
    ) {
        let zero = Lanes::<S, T>::splat(self.simd, 0.0);
        let mut terms = [zero; integrals_length(MAX_FLUIDS, AXES)];
        let mut sums = [[zero; 2]; integrals_length(MAX_FLUIDS, AXES)];
        let mut extremes = [zero.constant(f64::NEG_INFINITY); EXTREMES];
        for at in (0..line.cells).step_by(Lanes::<S, T>::COUNT) {
            let (column, mut size, mut shift) = (self.columns::<T>(at), zero.constant(1.0), zero);
            if let Some(metrics) = geometry.metrics[0] {
                size = self.load_metric(metrics, at).volume;
                shift = self.load_width(metrics, at).shift;
            }
            if let Some(kinds) = geometry.kinds {
                size = size * Lanes::load(self.simd, kinds, at).abs();
            }
            let w = self.load_state(line.values, line.pitch, at);
            let compensation = surplus_compensation(&self.mix, &self.load_compensation(line, at));
            let counts = column.below(line.cells as f64) & size.above(0.0);
            cell_integrals(
                &self.mix,
                self.scheme(),
                &w,
                compensation,
                column + shift,
                size,
                &mut terms,
            );
            for i in 0..EXTREMES {
                extremes[i] = Real::select(counts, extremes[i].max(terms[i]), extremes[i]);
            }
            for i in EXTREMES..integrals_length(self.mix.count(), D) {
                sums[i] = add_compensated(sums[i], Real::select(counts, terms[i], zero));
            }
        }
        for (i, result) in integrals.iter_mut().enumerate() {
            *result = match extremes.get(i) {
                Some(&extreme) => extreme.largest(),
                None => sums[i][0].total() + sums[i][1].total(),
            };
        }
    }
}
