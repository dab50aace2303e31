//! One Runge–Kutta stage on a band of rows, in a single pass.
//!
//! The band is climbed row by row, with the relaxed cells of the last six rows kept in a ring.

use super::kernels::{Around, Faces, Kernels, PITCH, Stage, Survey, Update};
use super::setting::Setting;
use super::storage::{Aligned, Layout, Line, WIDEST};
use super::team::Band;
use crate::number::lanes::Float;
use crate::physics::state::conserved::Point;
use crate::solver::Problem;
use crate::solver::grid::GHOSTS;
use crate::solver::state::{Ghosts, split};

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
    /// With gravity or bodies: a stencil and its flanks, restated.
    seen: Aligned<T>,
    openings: Aligned<T>,
}

impl<T: Float> Scratch<T> {
    pub fn new(problem: &Problem, kernels: &dyn Kernels<T>) -> Self {
        let restates = problem.has_gravity() || problem.has_bodies();
        let row = || Aligned::zeros(kernels.row_length());
        Scratch {
            conserved: row(),
            ring: std::array::from_fn(|_| row()),
            across_x: row(),
            across_y: [row(), row()],
            seen: Aligned::zeros(usize::from(restates) * (RING + 4) * kernels.row_length()),
            openings: Aligned::zeros(usize::from(problem.has_bodies()) * 4 * PITCH),
        }
    }
}

pub(super) struct Sweep<'a, T> {
    pub problem: &'a Problem,
    pub layout: Layout,
    pub ghosts: &'a Ghosts,
    pub setting: &'a Setting<T>,
    pub kernels: &'a dyn Kernels<T>,
    pub base: &'a [T],
    /// Empty in f64.
    pub carry: &'a [T],
    /// What the stages before have added to them; empty in the first.
    pub increment: &'a [T],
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
        [next_base, after]: [&mut [T]; 2],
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
            self.fluxes_above(scratch, lines.start, -1, [self.base; 3]);
        }
        let parts = next_base.chunks_mut(length).zip(after.chunks_mut(length));
        for ((line, row), (next_base, after)) in lines.zip(bottom..).zip(parts) {
            self.push_row(scratch, line, (row + if flat { 0 } else { GHOSTS }) as isize);
            let (base, before) = self.terms(line);
            if !flat {
                let upcoming = [self.base, self.carry, self.increment].map(|buffer| {
                    buffer.get((line + 1 + GHOSTS) * length..).unwrap_or(base.values)
                });
                self.fluxes_above(scratch, line, 0, upcoming);
            }
            let own = &scratch.ring[if flat { RING - 1 } else { GHOSTS - 1 }];
            let faces = Faces {
                axis: 0,
                count: cells + 1,
                courant: self.courant[0],
                stencil: std::array::from_fn(|i| &own[MARGIN - GHOSTS + i..]),
                flanks: [1, 0].map(|back| {
                    if flat { [RING - 1; 2] } else { [GHOSTS - 2, GHOSTS] }
                        .map(|row| &scratch.ring[row][MARGIN - back..])
                }),
                radial: None,
            };
            let written: &[T] = if self.stage.last { next_base } else { after };
            let faces = self.placed(faces, line, [-1, 0], &mut scratch.seen);
            self.kernels.fluxes(faces, &mut scratch.across_x, [after, written, written]);
            let (place, near_body) = (self.setting.place(line), self.setting.is_near_body(line));
            if near_body {
                self.setting.openings(line, PITCH, &mut scratch.openings);
            }
            let update = Update {
                cells: &own[MARGIN..],
                faces: [
                    [&scratch.across_x, &scratch.across_x[1..]],
                    [&scratch.across_y[0], &scratch.across_y[1]],
                ],
                metrics: place.metrics,
                gravity: self.problem.gravity.map(|pull| pull != 0.0),
                openings: near_body.then_some(&scratch.openings),
                base,
                before,
                after,
                next_base,
            };
            if let Some(column) = self.kernels.update(self.stage, update) {
                return Err(row * self.layout.columns + first + column);
            }
            if self.stage.last {
                let stepped = Line { values: next_base, carry: after, ..base };
                survey = survey.and(self.kernels.survey(stepped, place));
            }
        }
        Ok(survey)
    }

    /// A line's base and carry, and its increment if there is one.
    fn terms(&self, line: usize) -> (Line<'_, T>, Option<&[T]>) {
        let length = self.layout.line_length();
        let increment = self.increment.get(line * length..(line + 1) * length);
        (self.layout.line([self.base, self.carry], line), increment)
    }

    /// One value of the stage's state, and its rounding error, as `assemble` finds them.
    fn value(&self, index: usize) -> [T; 2] {
        let (base, carry) = (self.base[index], self.carry.get(index).copied().unwrap_or_default());
        let Some(&increment) = self.increment.get(index) else { return [base, carry] };
        let value = base + (carry + increment);
        [value, (carry + increment) - (value - base)]
    }

    /// The fluxes through the faces in the middle of the ring, above the row that is `rise` from a line.
    fn fluxes_above(
        &self,
        scratch: &mut Scratch<T>,
        line: usize,
        rise: isize,
        upcoming: [&[T]; 3],
    ) {
        scratch.across_y.swap(0, 1);
        let faces = Faces {
            axis: 1,
            count: self.layout.cells(line),
            courant: self.courant[1],
            stencil: scratch.ring.each_ref().map(|row| &row[MARGIN..]),
            flanks: [GHOSTS - 1, GHOSTS]
                .map(|row| [MARGIN - 1, MARGIN + 1].map(|at| &scratch.ring[row][at..])),
            radial: None,
        };
        let faces = self.placed(faces, line, [0, rise], &mut scratch.seen);
        self.kernels.fluxes(faces, &mut scratch.across_y[1], upcoming);
    }

    /// Some faces with their setting applied. The cell before the first is `offset` from a line's first.
    fn placed<'s>(
        &'s self,
        mut faces: Faces<'s, T>,
        line: usize,
        offset: [isize; 2],
        seen: &'s mut [T],
    ) -> Faces<'s, T> {
        let (axis, setting, origin) = (faces.axis, self.setting, self.layout.origin(line));
        if !self.problem.is_shaped(axis) {
            return faces;
        }
        // Of the stencil's cell `i`, or of one `across` from it.
        let position = |i: usize, across: isize| {
            let mut position = [0, 1].map(|axis| origin[axis] as isize + offset[axis]);
            position[axis] += i as isize - 2;
            position[1 - axis] += across;
            position
        };
        let metrics = std::array::from_fn(|i| {
            setting.metrics(axis, position(i, 0)).expect("a shaped axis has metrics")
        });
        let around = Around {
            gravity: (self.problem.gravity[axis] != 0.0).then_some(metrics),
            kinds: setting.is_near_body(line).then(|| {
                let flanks = |i| [-1, 1].map(|across| setting.kinds(position(i, across)));
                (std::array::from_fn(|i| setting.kinds(position(i, 0))), [2, 3].map(flanks))
            }),
        };
        if around.gravity.is_some() || around.kinds.is_some() {
            self.kernels.restate(&faces, &around, seen);
            let seen: &'s [T] = seen;
            let row = |index: usize| &seen[index * self.kernels.row_length()..];
            faces.stencil = std::array::from_fn(row);
            if around.kinds.is_some() {
                faces.flanks = [[6, 7], [8, 9]].map(|flanks| flanks.map(row));
            }
        }
        let radial = self.problem.grid.radial() == Some(axis);
        Faces { radial: radial.then_some([metrics[2], metrics[3]]), ..faces }
    }

    /// Relaxes a row of the strip that `line` is in, and puts it at the top of the ring.
    fn push_row(&self, scratch: &mut Scratch<T>, line: usize, row: isize) {
        let cells = self.layout.cells(line);
        self.gather(&mut scratch.conserved, line, row);
        scratch.ring.rotate_left(1);
        let (from, to) = (&scratch.conserved, &mut scratch.ring[RING - 1]);
        self.kernels.relax(
            &from[MARGIN - GHOSTS..],
            cells + 2 * GHOSTS,
            &mut to[MARGIN - GHOSTS..],
        );
    }

    /// Assembles a row of the strip that `line` is in, with three cells on either side, applying
    /// the boundaries.
    fn gather(&self, into: &mut [T], line: usize, row: isize) {
        let (Problem { grid, scheme, .. }, Layout { variables, pitch, .. }) =
            (self.problem, self.layout);
        let ([x, y], fluids) = (&grid.axes, self.problem.fluids.len());
        let ([first, own_row], cells) = (self.layout.origin(line), self.layout.cells(line));
        let source = y.source(row);
        let fixed_row = source.index.checked_sub(y.cells).map(|slot| &self.ghosts.layers[1][slot]);
        let (end, ghosts) = (cells as isize, GHOSTS as isize);
        // The columns that are done one by one: those beside the strip, and all of a fixed row.
        let mut singly = [-ghosts..end, end..end + ghosts];
        if fixed_row.is_none() {
            let (base, increment) = self.terms(line - own_row + source.index);
            self.kernels.assemble(base, increment, &mut into[MARGIN..]);
            singly[0].end = 0;
        }
        for offset in singly.into_iter().flatten() {
            let (at, column) =
                (MARGIN.wrapping_add_signed(offset), x.source(first as isize + offset));
            let ghost: Option<&Point> = match (fixed_row, column.index.checked_sub(x.cells)) {
                (None, None) => None,
                (None, Some(slot)) => Some(&self.ghosts.layers[0][slot][source.index]),
                (Some(layer), None) => Some(&layer[column.index]),
                // A corner between two fixed sides repeats the nearest ghost of this row.
                (Some(layer), Some(slot)) => {
                    Some(&layer[if slot < GHOSTS { 0 } else { x.cells - 1 }])
                }
            };
            let index = self.layout.index([column.index, source.index], 0);
            for variable in 0..variables {
                let [value, error] = match ghost {
                    Some(ghost) => split(ghost.variable(fluids, *scheme, variable)),
                    None => self.value(index + variable * pitch),
                };
                into[variable * PITCH + at] =
                    if column.mirrored && variable == fluids { -value } else { value };
                if variable == fluids + 2 {
                    into[variables * PITCH + at] = error;
                }
            }
        }
        for (variable, run) in into.chunks_mut(PITCH).take(variables + 1).enumerate() {
            // Spare lanes get a real state, so that they call for no limiter.
            let last = run[MARGIN + cells + GHOSTS - 1];
            run[MARGIN + cells + GHOSTS..][..WIDEST].fill(last);
            if source.mirrored && variable == fluids + 1 {
                run.iter_mut().for_each(|value| *value = -*value);
            }
        }
    }
}
