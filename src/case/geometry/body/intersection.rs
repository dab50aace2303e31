//! How the bodies meet one cell, found by sampling along its edge.

use super::Body;
use crate::case::geometry::{Location, ShapeIndex};
use crate::case::syntax::mistake::Checked;
use crate::solver::grid::{Grid, Indices};

/// The pieces of a face that are tried one by one. A thinner body may be missed.
const PIECES: usize = 16;
/// The samples lie this far inside the cell, so a surface that lies on a face belongs to one side.
const INSET: f64 = 1e-4;
/// A surface runs along the grid if, this much deeper in the cell, it has moved by less than `DRIFT`.
const DEEPER: f64 = 0.02;
const DRIFT: f64 = 1e-6;

/// A point of a cell, from 0 to 1 along each axis.
type Local = [f64; 2];

/// Where a piece of a face starts.
fn at(piece: usize) -> f64 {
    INSET + (1.0 - 2.0 * INSET) * piece as f64 / PIECES as f64
}

pub(super) struct CellSampler<'a> {
    pub grid: &'a Grid,
    pub bodies: &'a [Body],
    pub index: &'a ShapeIndex,
    pub cell: Indices,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Intersection {
    /// For each axis, the open share of the lower and the upper face's area.
    pub open: [[f64; 2]; 2],
    /// One of the bodies that its edge meets.
    pub body: Option<u8>,
    /// Whether a surface crosses its edge at a slant.
    pub slanting: bool,
    /// Whether a body divides its fluid.
    pub split: bool,
}

impl Intersection {
    pub fn is_crossed(&self) -> bool {
        self.body.is_some() && self.open != [[0.0; 2]; 2]
    }
}

impl CellSampler<'_> {
    fn point(&self, local: Local) -> [f64; 3] {
        let [x, y] = [0, 1].map(|axis| {
            let (own, at) = (&self.grid.axes[axis], self.cell[axis] as isize);
            own.centre(at) + (local[axis] - 0.5) * own.stretch(at) * own.spacing()
        });
        [x, y, 0.0]
    }

    /// The last body that holds a point of the cell.
    pub fn owner(&self, local: Local) -> Checked<Option<u8>> {
        let location = Location::new(self.grid, self.point(local));
        for index in self.index.near(location).rev() {
            match self.bodies[index].extent.cover(location) {
                Ok(0.0) => {}
                Ok(_) => return Ok(Some(index as u8)),
                // A formula need not make sense far beyond an open side.
                Err(_) if !self.grid.shows(self.cell) => {}
                Err(mistake) => return Err(mistake),
            }
        }
        Ok(None)
    }

    fn is_fluid(&self, local: Local) -> Checked<bool> {
        Ok(self.owner(local)?.is_none())
    }

    pub fn intersection(&self) -> Checked<Intersection> {
        let (mut intersection, mut crossings) = (Intersection::default(), 0);
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let local = |along: f64, depth: f64| {
                let across = [depth, 1.0 - depth][end];
                if axis == 0 { [across, along] } else { [along, across] }
            };

            let area = |from: f64, to: f64| {
                let middle = self.point(local(0.5 * (from + to), INSET))[1 - axis];
                (to - from) * self.grid.area_at(1 - axis, middle)
            };
            let owners = (0..=PIECES).map(|piece| self.owner(local(at(piece), INSET)));
            let owners = owners.collect::<Checked<Vec<_>>>()?;
            intersection.body = intersection.body.max(owners.iter().copied().max().flatten());
            let mut open = 0.0;
            for (piece, pair) in owners.windows(2).enumerate() {
                let (from, to, fluid) = (at(piece), at(piece + 1), pair[0].is_none());
                if fluid == pair[1].is_none() {
                    open += if fluid { area(from, to) } else { 0.0 };
                    continue;
                }
                let [mut low, mut high] = [from, to];
                while high - low > 0.1 * DRIFT {
                    let middle = 0.5 * (low + high);
                    *(if self.is_fluid(local(middle, INSET))? == fluid {
                        &mut low
                    } else {
                        &mut high
                    }) = middle;
                }
                intersection.slanting |= self.is_fluid(local(low - DRIFT, DEEPER))? != fluid
                    || self.is_fluid(local(high + DRIFT, DEEPER))? == fluid;
                open += if fluid { area(from, low) } else { area(high, to) };

                crossings += 1;
            }
            intersection.open[axis][end] = open / area(at(0), at(PIECES));
        }
        intersection.split = crossings > 2 && self.is_split()?;
        Ok(intersection)
    }

    /// Whether the fluid at the cell's edge lies in more than one connected part.
    fn is_split(&self) -> Checked<bool> {
        const SIDE: usize = PIECES + 1;
        let place = |index: usize| [index % SIDE, index / SIDE];
        let solid = (0..SIDE * SIDE).map(|index| Ok(!self.is_fluid(place(index).map(at))?));
        let mut done = solid.collect::<Checked<Vec<_>>>()?;
        let on_edge = |&index: &usize| place(index).iter().any(|&i| i == 0 || i == PIECES);
        let unreached =
            |done: &[bool]| (0..SIDE * SIDE).filter(on_edge).find(|&index| !done[index]);
        let mut front = Vec::from_iter(unreached(&done));
        while let Some(index) = front.pop() {
            if !std::mem::replace(&mut done[index], true) {
                for (own, step) in place(index).into_iter().zip([1, SIDE]) {
                    front.extend((own > 0).then(|| index - step));
                    front.extend((own < PIECES).then_some(index + step));
                }
            }
        }
        Ok(unreached(&done).is_some())
    }
}
