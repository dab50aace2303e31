//! The cells' metrics and the bodies, laid out for vectors to load.

use super::storage::Layout;
use crate::number::lanes::Float;
use crate::physics::geometry::body::{CUT, WHOLE};
use crate::physics::geometry::metric::GEOMETRY_FIELDS;
use crate::physics::pair::{AXES, Vector};
use crate::solver::Problem;
use crate::solver::grid::{GHOSTS, Indices, signed};
use crate::solver::metric::geometry_table;
use crate::solver::solids::{CLOSED, OPEN, Solids, WIDE, kind};
use crate::solver::subdomain::Subdomain;
use shockdrop_kernels::PITCH;
use shockdrop_kernels::line::{LineGeometry, Metrics, WIDEST};
use std::sync::Arc;

pub(super) struct Geometry<T> {
    layout: Layout,
    subdomain: Subdomain,
    radial: Option<usize>,
    /// The length of a row with its ghosts and spare lanes.
    padded: usize,
    /// Empty along a plain axis.
    metrics: [Vec<T>; AXES],
    solids: Option<Arc<Solids>>,
    /// Of all cells and ghosts.
    kinds: Vec<T>,
    /// For each tile row, whether any of its stencils meets a body.
    near_body: Vec<bool>,
}

fn share<T: Float>(open: u16) -> T {
    T::nearest(f64::from(open) / f64::from(WIDE))
}

impl<T: Float> Geometry<T> {
    pub fn new(problem: &Problem, layout: Layout) -> Self {
        let padded = layout.columns + 2 * GHOSTS + 2 * WIDEST;
        let fields = |fields: [f64; GEOMETRY_FIELDS]| fields.map(T::nearest);
        let table = |axis: usize| {
            let each: Vec<_> = geometry_table(problem, axis).into_iter().map(fields).collect();
            if axis > 0 {
                return each.into_iter().flatten().flat_map(|value| [value; WIDEST]).collect();
            }
            (0..GEOMETRY_FIELDS * padded)
                .map(|at| each[(at % padded).min(each.len() - 1)][at / padded])
                .collect()
        };
        let mut geometry = Geometry {
            layout,
            subdomain: problem.subdomain(),
            radial: problem.grid.radial(),
            padded,
            metrics: std::array::from_fn(|axis| {
                let is_needed = axis < problem.grid.components() && problem.has_metrics_along(axis);
                if is_needed { table(axis) } else { vec![] }
            }),
            solids: problem.solids.clone(),
            kinds: Vec::new(),
            near_body: vec![false; layout.tile_rows()],
        };
        let Some(solids) = &problem.solids else { return geometry };
        for row in -(GHOSTS as isize)..(layout.rows + GHOSTS) as isize {
            let cells =
                solids.padded_row(geometry.subdomain.position(row)).chain([OPEN; 2 * WIDEST]);
            geometry.kinds.extend(cells.map(|openings| T::nearest(kind(openings))));
        }
        for (tile_row, near) in geometry.near_body.iter_mut().enumerate() {
            let origin @ [first, row, _] = layout.origin(tile_row);
            *near = geometry.kinds.chunks(padded).skip(row).take(2 * GHOSTS + 1).any(|kinds| {
                let reached = &kinds[first..][..layout.extent(origin)[0] + 2 * GHOSTS];
                reached.iter().any(|&found| Into::<f64>::into(found) != kind(OPEN))
            });
        }
        geometry
    }

    /// How many numbers it holds.
    pub fn values(&self) -> usize {
        self.kinds.len() + self.metrics.iter().map(Vec::len).sum::<usize>()
    }

    /// From a position that may be a ghost's.
    pub fn metrics(&self, axis: usize, position: [isize; AXES]) -> Option<Metrics<'_, T>> {
        let (table, at) = (&self.metrics[axis], GHOSTS.wrapping_add_signed(position[axis]));
        (!table.is_empty()).then(|| match axis {
            0 => Metrics { values: &table[at..], pitch: self.padded, stride: 1 },
            _ => Metrics {
                values: &table[GEOMETRY_FIELDS * WIDEST * at..],
                pitch: WIDEST,
                stride: 0,
            },
        })
    }

    /// The same along an axis that is known to have them.
    pub fn known_metrics(&self, axis: usize, position: [isize; AXES]) -> Metrics<'_, T> {
        self.metrics(axis, position).expect("the axis has metrics")
    }

    pub fn has_bodies(&self) -> bool {
        self.solids.is_some()
    }

    /// For the line whose first cell is at an `origin`. Only 1D and 2D grids have bodies.
    pub fn is_near_body(&self, [first, row, _]: Indices) -> bool {
        self.has_bodies() && self.near_body[first / self.layout.pitch * self.layout.rows + row]
    }

    pub fn kinds(&self, position: [isize; AXES]) -> &[T] {
        let [column, row, _] = position.map(|at| GHOSTS.wrapping_add_signed(at));
        &self.kinds[row * self.padded + column..]
    }

    pub fn of_line(&self, origin: Indices) -> LineGeometry<'_, T> {
        LineGeometry {
            metrics: Vector(std::array::from_fn(|axis| self.metrics(axis, signed(origin)))),
            radial: self.radial,
            kinds: self.is_near_body(origin).then(|| self.kinds(signed(origin))),
        }
    }

    /// Writes how far the four faces are open, for `count` cells from a position that may be a ghost's.
    pub fn padded_openings(
        &self,
        position @ [first, row, _]: [isize; AXES],
        count: usize,
        into: &mut [T],
    ) {
        let Some(solids) = &self.solids else { return };
        let (kinds, row) = (&self.kinds(position)[..count], self.subdomain.position(row));
        for (offset, &found) in kinds.iter().enumerate() {
            let openings = match found.into() {
                WHOLE => OPEN,
                CUT => solids.at([first + offset as isize, row]),
                _ => CLOSED,
            };
            for (shares, &open) in into.chunks_mut(PITCH).zip(openings.as_flattened()) {
                shares[offset] = share(open);
            }
        }
    }

    /// Writes how far the four faces of a line's cells are open, as four runs of [`PITCH`] values.
    pub fn openings(&self, origin @ [first, row, _]: Indices, into: &mut [T]) {
        let Some(solids) = &self.solids else { return };
        for (cells, openings) in
            solids.runs([first, self.subdomain.row(row)], self.layout.extent(origin)[0])
        {
            for (shares, &open) in into.chunks_mut(PITCH).zip(openings.as_flattened()) {
                shares[cells.clone()].fill(share(open));
            }
        }
    }
}
