//! Fields that depend on a cell's neighbours, and what a picture sees of a 3D grid. On a GPU these are
//! `shaders/kernels/field.wgsl` and `layer_view.wgsl`.

use crate::contour::SURFACE;
use crate::error::Result;
use crate::field::Field;
use crate::physics::measure::schlieren::marked;
use crate::physics::pair::squared;
use crate::solver::gradient::{per_widths, relative_gradient, vorticity_at};
use crate::solver::grid::{Grid, Indices, distance, indices_in, with_index};
use crate::solver::view::View;
use crate::solver::{Precision, Problem};
use rayon::prelude::*;
use std::ops::Range;

/// Of a volume fraction that counts as a trace in the surface's normal.
const LEAST_SEEN: f64 = 1e-6;
/// The least value of a surface that is seen, since 0 is the background.
const GRAZING: f64 = 0.02;

/// A field's value in a cell of the visible grid.
pub(crate) type Lookup<'a> = Box<dyn Fn(usize) -> f64 + Send + Sync + 'a>;
/// Gives that for the fields that need no neighbours.
pub(crate) type Fields<'a, 'b> = &'b dyn Fn(Field) -> Result<Lookup<'a>>;

/// The values in some cells.
pub(crate) fn collected(cells: Range<usize>, lookup: &Lookup) -> Vec<f64> {
    cells.into_par_iter().with_min_len(4096).map(lookup).collect()
}

/// The same lookup, with the values in some cells found only once.
fn cached(cells: Range<usize>, lookup: Lookup) -> Lookup {
    let values = collected(cells.clone(), &lookup);
    Box::new(
        move |cell| if cells.contains(&cell) { values[cell - cells.start] } else { lookup(cell) },
    )
}

fn marked_density<'a>(fields: Fields<'a, '_>) -> Result<Lookup<'a>> {
    let (density, first) = (fields(Field::Density)?, fields(Field::PartialDensity(0))?);
    Ok(Box::new(move |cell| {
        let density = density(cell);
        marked(density, first(cell), density)
    }))
}

/// For any field but the solid one, and the schlieren field of a 1D or 2D grid. That of a 3D grid is [`marked`].
pub(crate) fn lookup<'a>(
    problem: &'a Problem,
    field: Field,
    fields: Fields<'a, '_>,
) -> Result<Lookup<'a>> {
    let grid = problem.grid.visible();
    let axis = match field {
        Field::Schlieren => {
            let density = marked_density(fields)?;
            let size = move |cell| {
                squared(relative_gradient(&grid, grid.indices(cell), &density))
                    .sqrt()
                    .copysign(density(cell))
            };
            return Ok(Box::new(size));
        }
        Field::VorticityAlong(axis) => Some(axis),
        Field::Vorticity => (grid.dimensions < 3).then_some(2),
        _ => return fields(field),
    };
    let velocity = (0..grid.dimensions)
        .map(|axis| fields(Field::Velocity(axis)))
        .collect::<Result<Vec<_>>>()?;
    Ok(Box::new(move |cell| {
        let along =
            |axis| vorticity_at((problem, &grid), cell, axis, |cell, axis| velocity[axis](cell));
        axis.map_or_else(|| distance([0, 1, 2].map(along), [0.0; 3]), along)
    }))
}

/// What some rows of a grid give each cell of a view: a value, or the two components of a gradient.
pub(crate) struct Seen(Vec<[f64; 2]>);

impl Seen {
    /// Of some visible `rows`. The liquid's share of a schlieren picture through them is multiplied by the `gain`.
    pub fn of<'a>(
        problem: &'a Problem,
        (view, field, gain): (View, Field, f64),
        rows: Range<usize>,
        fields: Fields<'a, '_>,
    ) -> Result<Seen> {
        let (grid, axis) = (&problem.grid.visible(), view.axis());
        let (mut ranges, cells) =
            (view.ranges(grid), rows.start * grid.row_cells()..rows.end * grid.row_cells());
        ranges[2] = ranges[2].start.max(rows.start)..ranges[2].end.min(rows.end);
        let values = match (view, field) {
            (_, Field::Surface) => {
                let liquid = fields(SURFACE)?;
                let odds = |fraction: f64| (fraction + LEAST_SEEN) / (1.0 - fraction + LEAST_SEEN);
                cached(cells, Box::new(move |cell| odds(liquid(cell)).ln()))
            }
            (View::Through { .. }, _) => cached(cells, marked_density(fields)?),
            (_, Field::Solid) => Box::new(|_| 0.0),
            _ => lookup(problem, field, fields)?,
        };
        let across = with_index(grid.shape(), axis, 1);
        let ray = |pixel: usize| {
            let line = indices_in(across, pixel);
            let is_held = axis == 2 || ranges[2].contains(&line[2]);
            let mut along =
                ranges[axis].clone().filter(|_| is_held).map(|index| with_index(line, axis, index));
            match (view, field) {
                (_, Field::Surface) => [
                    along.rev().find_map(|at| facing(grid, (at, axis), &values)).unwrap_or(0.0),
                    0.0,
                ],
                (View::Through { .. }, _) => along.fold([0.0; 2], |sum, at| {
                    let share = grid.axes[axis].width(at[axis] as isize) / grid.axes[axis].length();
                    let weight = share * if values(grid.cell(at)) < 0.0 { gain } else { 1.0 };
                    let gradient = relative_gradient(grid, at, &values);
                    [0, 1].map(|own| sum[own] + weight * gradient[view.axes()[own]])
                }),
                _ => [along.next().map_or(0.0, |at| values(grid.cell(at))), 0.0],
            }
        };
        Ok(Seen((0..across.iter().product()).into_par_iter().with_min_len(64).map(ray).collect()))
    }

    /// With what the next rows give. Their surface hides that of these.
    pub fn and(mut self, next: Seen, field: Field) -> Seen {
        for (own, [a, b]) in self.0.iter_mut().zip(next.0) {
            *own =
                if field == Field::Surface && a > 0.0 { [a, b] } else { [own[0] + a, own[1] + b] };
        }
        self
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        Precision::F64.to_bytes(self.0.as_flattened())
    }

    pub fn from_bytes(bytes: &[u8]) -> Seen {
        Seen(Precision::F64.read_bytes(bytes).as_chunks().0.to_vec())
    }

    /// Once all rows are in.
    pub fn values(self, view: View) -> Vec<f64> {
        let value =
            |[a, b]: [f64; 2]| if matches!(view, View::Through { .. }) { a.hypot(b) } else { a };
        self.0.into_iter().map(value).collect()
    }
}

/// If the surface lies between a cell and the next along an axis, the cosine of its normal's angle to that.
fn facing(grid: &Grid, (at, axis): (Indices, usize), logit: &Lookup) -> Option<f64> {
    let next = Some(with_index(at, axis, at[axis] + 1))
        .filter(|next| next[axis] < grid.axes[axis].cells)?;
    let [back, front] = [at, next].map(|cell| logit(grid.cell(cell)));
    let share = ((back > 0.0) != (front > 0.0)).then(|| back / (back - front))?;
    // Along the axis the two cells give the slope. Across it their central differences are interpolated.
    let rise = |across: usize| {
        if across == axis {
            return 2.0 * (front - back);
        }
        let [a, b] = [at, next]
            .map(|cell| grid.neighbours(cell, across).map(logit))
            .map(|[before, after]| after - before);
        a + share * (b - a)
    };
    let normal = [0, 1, 2].map(|own| rise(own) * per_widths(grid, at)[own]);
    Some((normal[axis].abs() / distance(normal, [0.0; 3])).max(GRAZING))
}
