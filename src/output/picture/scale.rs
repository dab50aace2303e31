//! A linear or logarithmic scale, and its ticks.

/// The most decades that a logarithmic scale spans when no range is given.
const DECADES: f64 = 12.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub range: [f64; 2],
    pub log: bool,
}

/// The lowest and the highest of the values that a scale can show.
pub(crate) fn extremes(log: bool, values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let drawable = values.filter(|value| value.is_finite() && (!log || *value > 0.0));
    drawable.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

impl Scale {
    /// The scale over `range`, or else over the values.
    pub fn fit(range: Option<[f64; 2]>, log: bool, values: impl Iterator<Item = f64>) -> Scale {
        let range = range.unwrap_or_else(|| {
            let [low, high] = extremes(log, values).unwrap_or([1.0, 10.0]);
            if high - low <= 1e-12 * high.abs() + 1e-200 {
                // A uniform field sits in the middle, rather than showing its rounding errors.
                let margin = if high.abs() < 1e-200 { 1.0 } else { 0.01 * high.abs() };
                [if log { 0.99 * low } else { low - margin }, high + margin]
            } else {
                [if log { low.max(high * 10f64.powf(-DECADES)) } else { low }, high]
            }
        });
        Scale { range, log }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn position(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        if self.log {
            (value.max(1e-300) / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }

    pub fn value(&self, position: f64) -> f64 {
        let [low, high] = self.range;
        if self.log { low * (high / low).powf(position) } else { low + position * (high - low) }
    }

    /// Whether it is logarithmic, and long enough for ticks that are too.
    pub fn spans_a_decade(&self) -> bool {
        self.log && self.range[1] >= 10.0 * self.range[0]
    }

    /// Up to about `most` round values, rising. `plotters` finds none within a decade of a
    /// logarithmic scale, and only one on a range under 2e-16.
    pub fn ticks(&self, most: usize) -> Vec<f64> {
        let [low, high] = self.range;
        let multiples = |step: f64, low: f64, high: f64| {
            (0..=2 * most)
                .map(move |i| ((low / step - 1e-9).ceil() + i as f64) * step)
                .filter(move |&value| value <= high + 1e-9 * step)
        };
        let mut values: Vec<f64> = if self.spans_a_decade() {
            let (low, high) = (low.log10(), high.log10());
            let within: &[f64] =
                if 3.0 * (high - low) <= most as f64 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades = multiples(((high - low) / most as f64).ceil(), low.floor(), high);
            decades
                .flat_map(|decade| within.iter().map(move |factor| factor * 10f64.powf(decade)))
                .collect()
        } else {
            let rough = (high - low) / most as f64;
            let decade = 10f64.powf(rough.log10().floor());
            let step =
                [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= rough).unwrap_or(10.0);
            multiples(step * decade, low, high).collect()
        };
        values.retain(|&value| (-1e-6..=1.0 + 1e-6).contains(&self.position(value)));
        values
    }
}
