//! An axis with a fine part of equal cells, beyond which each cell is wider than the last.
//!
//! Checkpoints hold these cells, so the rule must never change.

/// The cells between one end of the fine part and the side. Lengths count in fine cells.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Grading {
    cells: usize,
    length: f64,
    /// The logarithm of the ratio of neighbours' widths.
    rate: f64,
    widest: f64,
}

impl Grading {
    /// The fewest cells that fill a `length` and grow by no more than `growth`. `None` if even cells
    /// as narrow as the fine ones would overfill it.
    fn filling(length: f64, growth: f64, widest: f64) -> Option<Grading> {
        let widest = widest.min(length).max(1.0);
        let at = |rate: f64| Grading { cells: 0, length, rate, widest };
        let cells = (at(growth.ln()).cells_in(length) - 1e-9).ceil().max(0.0);
        if cells > length + 1e-9 {
            return None;
        }
        let [mut low, mut high] = [0.0, growth.ln()];
        for _ in 0..60 {
            let middle = 0.5 * (low + high);
            *if at(middle).length_of(cells) < length { &mut low } else { &mut high } = middle;
        }
        Some(Grading { cells: cells as usize, ..at(high) })
    }

    /// How many cells are narrower than the widest.
    fn growing(&self) -> f64 {
        if self.rate > 0.0 { (self.widest.ln() / self.rate).floor() } else { 0.0 }
    }

    fn last_width(&self) -> f64 {
        if self.rate > 0.0 { self.widest } else { 1.0 }
    }

    /// Of the first `count` cells.
    fn length_of(&self, count: f64) -> f64 {
        let growing = count.min(self.growing());
        let series = match growing > 0.0 {
            true => (growing * self.rate).exp_m1() / -(-self.rate).exp_m1(),
            false => 0.0,
        };
        series + (count - growing) * self.last_width()
    }

    /// The inverse of [`Grading::length_of`].
    fn cells_in(&self, length: f64) -> f64 {
        let series = self.length_of(self.growing());
        match length < series {
            true => (length * -(-self.rate).exp_m1()).ln_1p() / self.rate,
            false => self.growing() + (length - series) / self.last_width(),
        }
    }

    /// The outer edge of the first `count` cells. Ghosts go on with the last width.
    fn edge(&self, count: usize) -> f64 {
        let Some(beyond) = count.checked_sub(self.cells) else {
            return self.length_of(count as f64);
        };
        let before = self.cells.checked_sub(1).map_or(-1.0, |count| self.length_of(count as f64));
        self.length + beyond as f64 * (self.length - before)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretching {
    /// The ends of the fine part, in metres.
    pub fine: [f64; 2],
    pub fine_cells: usize,
    gradings: [Grading; 2],
}

impl Stretching {
    /// For `cells` across the `fine` part of a `range`, and none wider than `widest` metres. The fine
    /// part takes in a gap at a side that is too short to grow in.
    pub fn new(
        range: [f64; 2],
        (mut fine, mut cells): ([f64; 2], usize),
        growth: f64,
        widest: f64,
    ) -> Stretching {
        loop {
            let spacing = (fine[1] - fine[0]) / cells as f64;
            let gaps = [0, 1].map(|end| (range[end] - fine[end]).abs() / spacing);
            let end = match gaps.map(|gap| Grading::filling(gap, growth, widest / spacing)) {
                [Some(low), Some(high)] => {
                    return Stretching { fine, fine_cells: cells, gradings: [low, high] };
                }
                [low, _] => usize::from(low.is_some()),
            };
            (fine[end], cells) = (range[end], cells.saturating_add(gaps[end].round() as usize));
        }
    }

    pub fn cells(&self) -> usize {
        self.gradings.iter().fold(self.fine_cells, |all, part| all.saturating_add(part.cells))
    }

    pub fn spacing(&self) -> f64 {
        (self.fine[1] - self.fine[0]) / self.fine_cells as f64
    }

    /// The lower edge of a cell, in fine cells from the middle of the fine part.
    pub fn edge_offset(&self, cell: isize) -> f64 {
        let ([low, high], count) = (&self.gradings, self.fine_cells as isize);
        let offset = match cell - low.cells as isize {
            within @ ..0 => -low.edge(within.unsigned_abs()),
            within if within > count => count as f64 + high.edge((within - count) as usize),
            within => within as f64,
        };
        offset - 0.5 * count as f64
    }

    /// A coordinate in cells from the first edge.
    pub fn cells_to(&self, coordinate: f64) -> f64 {
        let ([low, high], count) = (&self.gradings, self.fine_cells as f64);
        let within = match (coordinate - self.fine[0]) / self.spacing() {
            offset @ ..0.0 => -low.cells_in(-offset),
            offset if offset > count => count + high.cells_in(offset - count),
            offset => offset,
        };
        low.cells as f64 + within
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Axis, Boundary};
    use super::*;

    #[test]
    fn cells_fill_the_range_and_keep_to_the_growth_and_the_widest() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..500 {
            let gap = |share: f64| if share < 0.2 { 0.0 } else { 10f64.powf(5.0 * share - 4.0) };
            let (fine, cells) = ([0.3, 0.3 + random.f64().max(0.1)], random.usize(4..50));
            let range = [fine[0] - gap(random.f64()), fine[1] + gap(random.f64())];
            let spacing = (fine[1] - fine[0]) / cells as f64;
            let growth = [1.0, 1.03, 1.2, 1.0 + 0.2 * random.f64()][random.usize(..4)];
            let widest = spacing * [1.0, 1.5, 4.0, f64::INFINITY][random.usize(..4)];
            let stretching = Stretching::new(range, (fine, cells), growth, widest);
            let axis = Axis::new(range, cells, [Boundary::Wall; 2]).stretched(stretching);
            let edges = axis.edges();
            let widths = Vec::from_iter(edges.windows(2).map(|pair| pair[1] - pair[0]));
            let near = |a: f64, b: f64| (a - b).abs() < 1e-8 * spacing;
            assert!(near(edges[0], range[0]) && near(edges[axis.cells], range[1]), "{axis:?}");
            assert!((axis.spacing() / spacing - 1.0).abs() <= 1.0 / cells as f64, "{axis:?}");
            for (cell, &width) in widths.iter().enumerate() {
                let most = widest.max(axis.spacing());
                assert!(near(width, width.clamp(axis.spacing(), most)), "{cell} of {axis:?}");
                let ratio = width / widths[cell.saturating_sub(1)];
                assert!(ratio.max(ratio.recip()) < growth + 1e-7, "{cell} of {axis:?}");
                let inside = [0.001, 0.999].map(|share| axis.cell_at(edges[cell] + share * width));
                assert_eq!(inside, [cell; 2], "{axis:?}");
            }
        }
    }
}
