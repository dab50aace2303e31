//! One Runge–Kutta stage on a band of rows, in a single pass.
//!
//! The band is climbed row by row, with the relaxed cells of the last six rows kept in a ring.

use super::kernels::{Faces, Kernels, PITCH, Stage, Survey, Update};
use super::storage::{Aligned, Layout, Line, WIDEST};
use super::team::Band;
use crate::number::lanes::Float;
use crate::physics::state::conserved::Point;
use crate::solver::Problem;
use crate::solver::grid::GHOSTS;
use crate::solver::state::Ghosts;
use std::ops::Range;

const RING: usize = 2 * GHOSTS;
/// Where a scratch row's first cell is: room for the ghosts before it, and still aligned.
const MARGIN: usize = WIDEST;

/// One thread's rows, each a run of [`PITCH`] values for each of its fields.
pub(super) struct Scratch<T> {
    conserved: Aligned<T>,
    ring: [Aligned<T>; RING],
    across_x: Aligned<T>,
    /// Below and above the current row.
    across_y: [Aligned<T>; 2],
}

impl<T: Float> Scratch<T> {
    pub fn new(kernels: &dyn Kernels<T>) -> Self {
        let row = || Aligned::zeros(kernels.row_length());
        Scratch {
            conserved: row(),
            ring: std::array::from_fn(|_| row()),
            across_x: row(),
            across_y: [row(), row()],
        }
    }
}

pub(super) struct Sweep<'a, T> {
    pub problem: &'a Problem,
    pub layout: Layout,
    pub ghosts: &'a Ghosts,
    pub kernels: &'a dyn Kernels<T>,
    pub input: &'a [T],
    pub base: &'a [T],
    pub carry: &'a [T],
    pub courant: [f64; 2],
    pub stage: Stage,
}

impl<T: Float> Sweep<'_, T> {
    /// Updates some lines of one strip. Fails with the first cell that is left inadmissible.
    /// The last stage of a step surveys the lines while they are in cache.
    pub fn band(
        &self,
        scratch: &mut Scratch<T>,
        Band { lines, continues }: Band,
        output: &mut [T],
        increment: &mut [T],
    ) -> Result<Survey, usize> {
        let ([first, bottom], cells) =
            (self.layout.origin(lines.start), self.layout.cells(lines.start));
        let flat = self.stage.dimensions == 1;
        let length = self.layout.line_length();
        let mut survey = Survey::EMPTY;
        if !flat && !continues {
            for row in 0..RING {
                self.push_row(scratch, lines.start, (bottom + row) as isize - GHOSTS as isize);
            }
            self.fluxes_above(scratch, cells, [self.input; 3]);
        }
        let parts = output.chunks_mut(length).zip(increment.chunks_mut(length));
        for ((line, row), (output, increment)) in lines.zip(bottom..).zip(parts) {
            self.push_row(scratch, line, (row + if flat { 0 } else { GHOSTS }) as isize);
            let base = self.layout.line(self.base, line);
            let carry = self.carry.get(line * length..).unwrap_or(base.values);
            let next_input = self.input.get((line + 1 + GHOSTS) * length..).unwrap_or_default();
            if !flat {
                self.fluxes_above(scratch, cells, [next_input, base.values, carry]);
            }
            let own = &scratch.ring[if flat { RING - 1 } else { GHOSTS - 1 }];
            let faces = Faces {
                axis: 0,
                count: cells + 1,
                courant: self.courant[0],
                stencil: std::array::from_fn(|i| &own[MARGIN - GHOSTS + i..]),
                flanks: [1, 0].map(|back| {
                    [GHOSTS - 2, GHOSTS].map(|row| &scratch.ring[row][MARGIN - back..])
                }),
            };
            self.kernels.fluxes(faces, &mut scratch.across_x, [increment, output, output]);
            let update = Update {
                cells: &own[MARGIN..],
                faces: [
                    [&scratch.across_x, &scratch.across_x[1..]],
                    [&scratch.across_y[0], &scratch.across_y[1]],
                ],
                base,
                carry,
                increment,
                output,
            };
            if let Some(column) = self.kernels.update(self.stage, update) {
                return Err(row * self.layout.columns + first + column);
            }
            if self.stage.last {
                survey = survey.and(self.kernels.survey(Line { values: output, ..base }));
            }
        }
        Ok(survey)
    }

    /// The fluxes through the faces in the middle of the ring.
    fn fluxes_above(&self, scratch: &mut Scratch<T>, cells: usize, upcoming: [&[T]; 3]) {
        scratch.across_y.swap(0, 1);
        let faces = Faces {
            axis: 1,
            count: cells,
            courant: self.courant[1],
            stencil: scratch.ring.each_ref().map(|row| &row[MARGIN..]),
            flanks: [GHOSTS - 1, GHOSTS]
                .map(|row| [MARGIN - 1, MARGIN + 1].map(|at| &scratch.ring[row][at..])),
        };
        self.kernels.fluxes(faces, &mut scratch.across_y[1], upcoming);
    }

    /// Relaxes a row of the strip that `line` is in, and puts it at the top of the ring.
    fn push_row(&self, scratch: &mut Scratch<T>, line: usize, row: isize) {
        let (first, cells) = (self.layout.origin(line)[0], self.layout.cells(line));
        self.gather(&mut scratch.conserved, first..first + cells, row);
        scratch.ring.rotate_left(1);
        let (from, to) = (&scratch.conserved, &mut scratch.ring[RING - 1]);
        self.kernels.relax(
            &from[MARGIN - GHOSTS..],
            cells + 2 * GHOSTS,
            &mut to[MARGIN - GHOSTS..],
        );
    }

    /// Copies part of a row with three cells on either side, applying the boundaries.
    fn gather(&self, into: &mut [T], columns: Range<usize>, row: isize) {
        let [x, y] = &self.problem.grid.axes;
        let fluids = self.problem.fluids.len();
        let source = y.source(row);
        let fixed_row = source.index.checked_sub(y.cells).map(|slot| &self.ghosts.layers[1][slot]);
        let beside: [_; RING] = std::array::from_fn(|slot| {
            let offset = slot as isize - GHOSTS as isize
                + if slot < GHOSTS { 0 } else { columns.len() as isize };
            let column = x.source(columns.start as isize + offset);
            let index = self.layout.index([column.index, source.index], 0);
            (MARGIN.wrapping_add_signed(offset), column, index)
        });
        let start = self.layout.index([columns.start, source.index], 0);
        for (variable, run) in into.chunks_mut(PITCH).take(self.layout.variables).enumerate() {
            let end = MARGIN + columns.len();
            let shift = variable * self.layout.pitch;
            let ghost = |point: &Point| T::nearest(point.variable(fluids, variable));
            match fixed_row {
                Some(layer) => run[MARGIN..end]
                    .iter_mut()
                    .zip(&layer[columns.clone()])
                    .for_each(|(value, point)| *value = ghost(point)),
                None => {
                    run[MARGIN..end].copy_from_slice(&self.input[start + shift..][..columns.len()])
                }
            }
            for &(at, column, index) in &beside {
                let value = match (fixed_row, column.index.checked_sub(x.cells)) {
                    (None, None) => self.input[index + shift],
                    (None, Some(slot)) => ghost(&self.ghosts.layers[0][slot][source.index]),
                    (Some(layer), None) => ghost(&layer[column.index]),
                    // A corner between two fixed sides repeats the nearest ghost of this row.
                    (Some(layer), Some(slot)) => {
                        ghost(&layer[if slot < GHOSTS { 0 } else { x.cells - 1 }])
                    }
                };
                run[at] = if column.mirrored && variable == fluids { -value } else { value };
            }
            // Spare lanes get a real state, so that they call for no limiter.
            let last = run[end + GHOSTS - 1];
            run[end + GHOSTS..][..WIDEST].fill(last);
            if source.mirrored && variable == fluids + 1 {
                run.iter_mut().for_each(|value| *value = -*value);
            }
        }
    }
}
