//! One Runge–Kutta stage on a band of rows, in a single pass.
//!
//! The band is climbed row by row, with the relaxed cells of the last six rows kept in a ring.

use super::setting::Setting;
use super::storage::{Aligned, Layout};
use super::surface::Surface;
use super::team::Band;
use super::watch::Watch;
use crate::number::lanes::Float;
use crate::solver::Problem;
use crate::solver::grid::GHOSTS;
use crate::solver::portion::Portion;
use crate::solver::state::Ghosts;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::{Line, MARGIN};
use shockdrop_kernels::{Around, Faces, Kernels, PITCH, SOURCE_FIELDS, Sources, Stage, Update};

const RING: usize = 2 * GHOSTS;
const REACH: isize = GHOSTS as isize;

/// What a row of faces gives its cells.
struct Crossing<T> {
    fluxes: Aligned<T>,
    aside: Aligned<T>,
}

/// What faces see in place of the ring's cells.
struct Restated<T> {
    /// With gravity or bodies: a stencil and its flanks.
    cells: Aligned<T>,
    /// With surface tension: the stencil once more.
    relieved: Aligned<T>,
    surface: Option<Surface<T>>,
}

/// One thread's rows, each a run of [`PITCH`] values for each of its fields.
pub(super) struct Scratch<T> {
    conserved: Aligned<T>,
    ring: [Aligned<T>; RING],
    across_x: Crossing<T>,
    /// Below and above the current row.
    across_y: [Crossing<T>; 2],
    seen: Restated<T>,
    openings: Aligned<T>,
}

impl<T: Float> Scratch<T> {
    pub fn new(problem: &Problem, kernels: &dyn Kernels<T>) -> Self {
        let restates = problem.has_gravity() || problem.has_bodies();
        let capillary = problem.effects.surface_tension.is_some();
        let least = usize::from(problem.effects.act_at_faces()) * SOURCE_FIELDS * PITCH;
        let length = kernels.row_length().max(least);
        let runs = |wanted: bool, count: usize| Aligned::zeros(usize::from(wanted) * count * PITCH);
        let crossing =
            || Crossing { fluxes: Aligned::zeros(length), aside: runs(problem.has_asides(), 4) };
        Scratch {
            conserved: Aligned::zeros(length),
            ring: std::array::from_fn(|_| Aligned::zeros(length)),
            across_x: crossing(),
            across_y: [crossing(), crossing()],
            seen: Restated {
                cells: Aligned::zeros(usize::from(restates) * (RING + 4) * length),
                relieved: runs(capillary, RING * SOURCE_FIELDS),
                surface: capillary.then(|| Surface::new(problem.grid.dimensions)),
            },
            openings: runs(problem.has_bodies(), 4),
        }
    }
}

pub(super) struct Sweep<'a, T> {
    pub problem: &'a Problem,
    pub portion: &'a Portion,
    pub layout: Layout,
    pub ghosts: &'a Ghosts,
    pub setting: &'a Setting<T>,
    pub kernels: &'a dyn Kernels<T>,
    pub sources: &'a dyn Sources<T>,
    pub base: &'a [T],
    /// Empty in f64.
    pub carry: &'a [T],
    /// The carry and what the stages before have added to it; empty in the first.
    pub owed: &'a [T],
    pub watch: &'a Watch,
    pub courant: [f64; 2],
    pub stage: Stage,
}

impl<T: Float> Sweep<'_, T> {
    /// Updates what is awake of some lines of one strip, and reports on them to the watch.
    /// The last stage of a step surveys the lines while they are in cache.
    pub fn band(
        &self,
        scratch: &mut Scratch<T>,
        Band { lines, continues }: Band,
        [next_base, after]: [&mut [T]; 2],
    ) {
        let (cells, length) = (self.layout.cells(lines.start), self.layout.line_length());
        let flat = self.stage.dimensions == 1;
        if !flat && !continues {
            for rise in -REACH..REACH {
                self.push_row(scratch, lines.start, rise);
            }
            self.fluxes_above(scratch, lines.start, -1, [self.base; 3]);
        }
        let parts = next_base.chunks_mut(length).zip(after.chunks_mut(length));
        for (line, (next_base, after)) in lines.zip(parts) {
            self.push_row(scratch, line, if flat { 0 } else { REACH });
            let (base, before) = self.terms(line);
            if !flat {
                let upcoming = [self.base, self.carry, self.owed].map(|buffer| {
                    buffer.get((line + 1 + GHOSTS) * length..).unwrap_or(base.values)
                });
                self.fluxes_above(scratch, line, 0, upcoming);
            }
            let awake = self.watch.awake(line, 0..1);
            let columns = awake.within(cells);
            if columns.is_empty() {
                continue;
            }
            let own = &scratch.ring[if flat { RING - 1 } else { GHOSTS - 1 }];
            let faces = Faces {
                axis: 0,
                columns: awake.and_next().within(cells + 1),
                courant: self.courant[0],
                stencil: std::array::from_fn(|i| &own[MARGIN - GHOSTS + i..]),
                flanks: [1, 0].map(|back| {
                    if flat { [RING - 1; 2] } else { [GHOSTS - 2, GHOSTS] }
                        .map(|row| &scratch.ring[row][MARGIN - back..])
                }),
                radial: None,
            };
            let written: &[T] = if self.stage.last { next_base } else { after };
            let rows = (&mut scratch.seen, &mut scratch.across_x);
            self.cross(faces, (line, [-1, 0]), rows, [after, written, written]);
            let (place, near_body) = (self.setting.place(line), self.setting.is_near_body(line));
            if near_body {
                self.setting.openings(line, PITCH, &mut scratch.openings);
            }
            let (x, [below, above]) = (&scratch.across_x, &scratch.across_y);
            let asides = || [[&*x.aside, &x.aside[1..]], [&below.aside, &above.aside]];
            let update = Update {
                columns,
                cells: &own[MARGIN..],
                faces: [[&x.fluxes, &x.fluxes[1..]], [&below.fluxes, &above.fluxes]],
                asides: self.problem.has_asides().then(asides),
                metrics: place.metrics,
                gravity: self.problem.gravity.map(|pull| pull != 0.0),
                openings: near_body.then_some(&scratch.openings),
                base,
                before,
                after,
                next_base,
            };
            let (stirred, failure) = self.kernels.update(self.stage, update);
            let mut report = self.watch.report(line);
            report.stirred |= stirred;
            // A halo's cells are for their own rank to judge.
            if let Some(column) =
                failure.filter(|_| self.portion.inner().contains(&self.layout.origin(line)[1]))
            {
                self.watch.fail(line, column);
            } else if self.stage.last {
                report.stirred |=
                    self.sources.change_phase(columns, base.pitch, [next_base, after]);
                let stepped = Line { values: next_base, carry: after, ..base };
                report.survey = self.kernels.survey(stepped, place);
            }
        }
    }

    /// A line's base and carry, and what it is owed after the first stage.
    pub fn terms(&self, line: usize) -> (Line<'_, T>, Option<&[T]>) {
        (self.layout.line([self.base, self.carry], line), self.owed.get(self.layout.span(line)))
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
        let columns = self.watch.awake(line, rise..rise + 2).within(self.layout.cells(line));
        if columns.is_empty() {
            return;
        }
        let faces = Faces {
            axis: 1,
            columns,
            courant: self.courant[1],
            stencil: scratch.ring.each_ref().map(|row| &row[MARGIN..]),
            flanks: [GHOSTS - 1, GHOSTS]
                .map(|row| [MARGIN - 1, MARGIN + 1].map(|at| &scratch.ring[row][at..])),
            radial: None,
        };
        self.cross(
            faces,
            (line, [0, rise]),
            (&mut scratch.seen, &mut scratch.across_y[1]),
            upcoming,
        );
    }

    /// Finds all that crosses some faces. The cell before the first is `offset` from a line's first.
    fn cross(
        &self,
        faces: Faces<T>,
        (line, offset): (usize, [isize; 2]),
        (seen, Crossing { fluxes, aside }): (&mut Restated<T>, &mut Crossing<T>),
        upcoming: [&[T]; 3],
    ) {
        let (axis, origin) = (faces.axis, self.layout.origin(line));
        let before = [0, 1].map(|axis| origin[axis] as isize + offset[axis]);
        let mut faces = self.placed(faces, line, before, &mut seen.cells);
        if let Some(surface) = &seen.surface {
            self.sources.relieve(&faces, surface.around(axis), [&mut seen.relieved, aside]);
            faces.stencil = std::array::from_fn(|i| &seen.relieved[i * SOURCE_FIELDS * PITCH..]);
        }
        self.kernels.fluxes(faces, fluxes, upcoming);
        if self.problem.effects.diffuses() {
            let metrics = [(axis, 0), (axis, 1), (1 - axis, 0)]
                .map(|(axis, shift)| self.setting.shaped(axis, before.map(|at| at + shift)));
            self.sources.diffuse(&faces, metrics, [fluxes, aside]);
        }
    }

    /// Some faces with their setting applied, given the position of the cell `before` the first.
    fn placed<'s>(
        &'s self,
        mut faces: Faces<'s, T>,
        line: usize,
        before: [isize; 2],
        seen: &'s mut [T],
    ) -> Faces<'s, T> {
        let (axis, setting) = (faces.axis, self.setting);
        if !self.problem.is_shaped(axis) {
            return faces;
        }
        // Of the stencil's cell `i`, or of one `across` from it.
        let position = |i: usize, across: isize| {
            let mut position = before;
            position[axis] += i as isize - 2;
            position[1 - axis] += across;
            position
        };
        let metrics = std::array::from_fn(|i| setting.shaped(axis, position(i, 0)));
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

    /// Relaxes what is needed of the row that is `rise` from a line, at the top of the ring.
    fn push_row(&self, scratch: &mut Scratch<T>, line: usize, rise: isize) {
        let ([first, row], cells) = (self.layout.origin(line), self.layout.cells(line));
        let origin = [first as isize, row as isize + rise];
        // These count from the first ghost, so each block's stencils end in the next.
        let blocks = self.watch.awake(line, rise - REACH..rise + REACH + 1).and_next();
        scratch.ring.rotate_left(1);
        let to = &mut scratch.ring[RING - 1];
        if blocks != Blocks::NONE {
            self.gather(&mut scratch.conserved, line, origin[1], blocks.widened());
            let (from, columns) = (&scratch.conserved, blocks.within(cells + 2 * GHOSTS));
            self.kernels.relax(&from[MARGIN - GHOSTS..], columns, &mut to[MARGIN - GHOSTS..]);
        }
        if let Some(surface) = &mut scratch.seen.surface {
            surface.push((self.sources, self.setting), to, origin, (blocks, cells));
        }
    }
}
