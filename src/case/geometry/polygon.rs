//! A polygon, which may be concave and run either way round.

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
    pub fn holds(&self, point: [f64; 2]) -> bool {
        let ([x, y], mut inside) = (point, false);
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
    pub fn depth(&self, [x, y]: [f64; 2]) -> f64 {
        let distance = |(a, b): (&[f64; 2], &[f64; 2])| {
            let (along, to) = ([b[0] - a[0], b[1] - a[1]], [x - a[0], y - a[1]]);
            let length = (along[0] * along[0] + along[1] * along[1]).max(f64::MIN_POSITIVE);
            let share = ((to[0] * along[0] + to[1] * along[1]) / length).clamp(0.0, 1.0);
            (to[0] - share * along[0]).hypot(to[1] - share * along[1])
        };
        let nearest = self.edges().map(distance).fold(f64::MAX, f64::min);
        if self.holds([x, y]) { nearest } else { -nearest }
    }
}
