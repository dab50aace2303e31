//! A polygon, which may be concave and run either way round.

use crate::case::syntax::interval::Interval;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polygon {
    pub corners: Vec<[f64; 2]>,
    pub bounds: [[f64; 2]; 2],
}

impl Polygon {
    pub fn new(corners: Vec<[f64; 2]>) -> Polygon {
        let span = |axis: usize| {
            let along = corners.iter().map(|corner| corner[axis]);
            [along.clone().fold(f64::MAX, f64::min), along.fold(f64::MIN, f64::max)]
        };
        Polygon { bounds: [span(0), span(1)], corners }
    }

    fn edges(&self) -> impl Iterator<Item = (&[f64; 2], &[f64; 2])> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1))
    }

    /// By the even–odd rule, with its edges.
    pub fn holds(&self, point: [f64; 3]) -> bool {
        let ([x, y, _], mut inside) = (point, false);
        if (0..2).any(|axis| !(self.bounds[axis][0]..=self.bounds[axis][1]).contains(&point[axis]))
        {
            return false;
        }
        for (a, b) in self.edges().filter(|(a, b)| a[1].min(b[1]) <= y && y <= a[1].max(b[1])) {
            let side = (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
            if side == 0.0 && (a[0].min(b[0])..=a[0].max(b[0])).contains(&x) {
                return true;
            }
            inside ^= (a[1] > y) != (b[1] > y) && (side > 0.0) == (b[1] > a[1]);
        }
        inside
    }

    /// The distance from its edge: positive inside, negative outside.
    pub fn depth(&self, [x, y, _]: [f64; 3]) -> f64 {
        let distance = |(a, b): (&[f64; 2], &[f64; 2])| {
            let (along, to) = ([b[0] - a[0], b[1] - a[1]], [x - a[0], y - a[1]]);
            let length = (along[0] * along[0] + along[1] * along[1]).max(f64::MIN_POSITIVE);
            let share = ((to[0] * along[0] + to[1] * along[1]) / length).clamp(0.0, 1.0);
            (to[0] - share * along[0]).hypot(to[1] - share * along[1])
        };
        let nearest = self.edges().map(distance).fold(f64::MAX, f64::min);
        if self.holds([x, y, 0.0]) { nearest } else { -nearest }
    }

    /// Bounds on the depth within a rectangle. They allow for rounding.
    pub fn depth_bounds(&self, whole: &[Interval; 3]) -> Interval {
        let area = [whole[0], whole[1]];
        let ends = area.iter().flat_map(|range| [range.low, range.high]);
        let all = ends.chain(self.bounds.into_iter().flatten());
        let slack = 1e-12 * all.fold(0.0, |most: f64, at| most.max(at.abs()));
        let gap = |axis: usize| {
            let [low, high] = self.bounds[axis];
            (low - area[axis].high).max(area[axis].low - high)
        };
        // The depth changes no faster than the position.
        let middle = self.depth(whole.map(|range| 0.5 * (range.low + range.high)));
        let [width, height] = area.map(|range| range.high - range.low);
        let radius = 0.5 * width.hypot(height);
        let outside = Some(gap(0).max(gap(1))).filter(|&gap| gap > 0.0);
        let most = outside.map_or(middle + radius, |gap| (middle + radius).min(-gap));
        Interval::new(middle - radius - slack, most + slack)
    }

    /// The spans of x that it holds at one y.
    pub fn chords(&self, y: f64) -> Vec<[f64; 2]> {
        let crossed = self.edges().filter(|(a, b)| (a[1] > y) != (b[1] > y));
        let mut ends: Vec<_> =
            crossed.map(|(a, b)| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])).collect();
        ends.sort_by(f64::total_cmp);
        ends.as_chunks().0.to_vec()
    }
}
