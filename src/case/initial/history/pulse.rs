//! Finds a peak of one ghost cell's state that is too short for the run to follow.
//!
//! A peak is short if, on both sides, the state makes within some time `w` at least half of the change
//! that it makes within `16w`. That is tried for `w` = 1.5 sampling intervals, then for half of that,
//! and so on. It holds for no jump, ramp or kink, nor for a tone with more than six samples a period.
//! Two opposite jumps within three intervals are a short pulse too, whatever goes on around them.

use super::signal::{instant, resolution};
use crate::case::initial::evaluator::Sample;
use crate::case::syntax::mistake::Place;

/// The largest `w`, in sampling intervals.
const HALF_WIDTH: f64 = 1.5;
/// From `w` to `16w`.
const DOUBLINGS: usize = 4;
/// A peak is too low to count below this share of the quantity's range in the run, or of its size.
const NEGLIGIBLE: f64 = 1e-3;
const ROUNDING: f64 = 1e-10;

const COUNT: usize = 7;
/// Pressure, density, temperature, the velocity along each axis, and the speed of sound.
type Quantities = [f64; COUNT];
/// The state at any time, unless a formula fails then.
type StateAt<'a> = &'a mut dyn FnMut(f64) -> Option<Quantities>;

pub(super) fn quantities(Sample { state, cell, .. }: &Sample) -> Quantities {
    let [u, v, w] = state.velocity;
    [state.pressure, cell.density, state.temperature, u, v, w, cell.sound_speed]
}

pub(crate) struct Pulse {
    pub place: Place,
    pub time: f64,
    /// At half of its height.
    pub duration: f64,
    /// The time between the run's samples of the side.
    pub sampling: f64,
}

pub(super) struct Series {
    samples: Vec<(f64, Quantities)>,
    /// The least height of a peak in each quantity.
    least: Quantities,
    half_width: f64,
    interval: f64,
}

impl Series {
    pub fn new(samples: Vec<(f64, Quantities)>, sampling: f64, interval: f64) -> Series {
        let extremes = |quantity: usize| {
            let values = samples.iter().map(|sample| sample.1[quantity]);
            [values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max)]
        };
        let least = std::array::from_fn(|quantity| {
            let [low, high] = extremes(quantity);
            // A velocity is small beside the speed of sound.
            let size =
                if quantity < 3 { low.abs().max(high.abs()) } else { extremes(COUNT - 1)[1] };
            (NEGLIGIBLE * (high - low)).max(ROUNDING * size)
        });
        Series { samples, least, half_width: HALF_WIDTH * sampling, interval }
    }

    /// The time and the duration of one. Before the start, the state counts as that `inside`.
    pub fn short_pulse(&self, inside: Option<Quantities>, state_at: StateAt) -> Option<(f64, f64)> {
        let start = self.samples.first()?.0;
        let after = resolution(start, self.interval);
        let at_start = inside.and_then(|_| self.measure((start + after, after), inside, state_at));
        let found =
            at_start.map(|(_, duration)| (start, duration)).or_else(|| self.opposite_jumps());
        found.or_else(|| {
            self.extrema().into_iter().find_map(|peak| self.measure(peak, None, state_at))
        })
    }

    fn opposite_jumps(&self) -> Option<(f64, f64)> {
        (0..COUNT).find_map(|quantity| {
            let jumps = self.samples.array_windows().filter_map(|[(from, a), (to, b)]| {
                let (change, is_sudden) =
                    (b[quantity] - a[quantity], to - from <= 2.0 * resolution(*to, self.interval));
                (is_sudden && change.abs() > self.least[quantity]).then_some((*to, change > 0.0))
            });
            jumps.clone().zip(jumps.skip(1)).find_map(|((from, first), (to, second))| {
                let short = 4.0 * resolution(to, self.interval)..2.0 * self.half_width;
                (first != second && short.contains(&(to - from)))
                    .then_some((from.midpoint(to), to - from))
            })
        })
    }

    /// The time of each extremum that may be short, with that between the samples on its two sides.
    /// The narrowest come first.
    fn extrema(&self) -> Vec<(f64, f64)> {
        let mut found = Vec::new();
        for quantity in 0..COUNT {
            let first = self.samples[0].1[quantity];
            if self
                .samples
                .iter()
                .all(|sample| (sample.1[quantity] - first).abs() <= self.least[quantity])
            {
                continue;
            }
            let levels: Vec<_> =
                self.samples.chunk_by(|a, b| a.1[quantity] == b.1[quantity]).collect();
            for &[before, level, after] in levels.array_windows() {
                let [a, b, c] = [before, level, after].map(|level| level[0].1[quantity]);
                let gap = after[0].0 - before[before.len() - 1].0;
                if (b > a) == (b > c) && gap < 8.0 * self.half_width {
                    found.push((level[0].0.midpoint(level[level.len() - 1].0), gap));
                }
            }
        }
        found.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.total_cmp(&b.0)));
        found.dedup();
        found
    }

    /// The time and the duration of a short peak, if there is one at `time`.
    fn measure(
        &self,
        (time, gap): (f64, f64),
        before: Option<Quantities>,
        state_at: StateAt,
    ) -> Option<(f64, f64)> {
        let peak = state_at(time)?;
        let widest = self.half_width * f64::from(1 << DOUBLINGS);
        let halved = std::iter::successors(Some(widest), |offset| Some(0.5 * offset));
        let finest = (gap / 8.0).min(self.half_width);
        let mut offsets: Vec<_> = halved.take_while(|&offset| offset >= finest).collect();
        offsets.reverse();
        let mut beside = |side: usize, offset: f64| match side {
            0 => before.or_else(|| state_at(time - offset)).unwrap_or(peak),
            _ => state_at(time + offset).unwrap_or(peak),
        };
        let sides =
            [0, 1].map(|side| Vec::from_iter(offsets.iter().map(|&offset| beside(side, offset))));

        let kinds = (0..COUNT).flat_map(|quantity| [(quantity, 1.0), (quantity, -1.0)]);
        for (quantity, sign) in kinds {
            let fall = |state: &Quantities| sign * (peak[quantity] - state[quantity]);
            // On each side, the largest fall so far with its offset, and the largest change.
            let (mut falls, mut changes) = ([(0.0, 0.0); 2], [0.0f64; 2]);
            for (index, &offset) in offsets[..offsets.len() - DOUBLINGS].iter().enumerate() {
                for (side, states) in sides.iter().enumerate() {
                    if fall(&states[index]) > falls[side].0 {
                        falls[side] = (fall(&states[index]), offset);
                    }
                    let further =
                        states[index..=index + DOUBLINGS].iter().map(|state| fall(state).abs());
                    changes[side] = further.fold(changes[side], f64::max);
                }
                // At the start, a small difference from the cells inside makes no pulse of a jump.
                if before.is_some() {
                    changes[0] = changes[1];
                }
                if (0..2).any(|side| falls[side].0 <= self.least[quantity].max(0.5 * changes[side]))
                {
                    continue;
                }
                let mut duration = 0.0;
                for side in usize::from(before.is_some())..2 {
                    let (mut near, mut far) = (0.0, falls[side].1);
                    for _ in 0..30 {
                        let middle = 0.5 * (near + far);
                        let has_fallen = fall(&beside(side, middle)) >= 0.5 * changes[side];
                        *(if has_fallen { &mut far } else { &mut near }) = middle;
                    }
                    duration += far;
                }
                return (duration > instant(time, self.interval)).then_some((time, duration));
            }
        }
        None
    }
}
