//! One Runge–Kutta stage on a chunk of rows, in a single pass.
//!
//! The sweep goes up row by row, with the relaxed cells of the last six rows kept in a ring.

use super::activity::Activity;
use super::geometry::Geometry;
use super::storage::{Aligned, Layout};
use super::surface::Surface;
use super::workers::Chunk;
use crate::number::lanes::Float;
use crate::physics::pair::{Sides, Vector};
use crate::physics::per_side;
use crate::solver::Problem;
use crate::solver::grid::GHOSTS;
use crate::solver::state::Ghosts;
use crate::solver::subdomain::Subdomain;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::{Line, MARGIN};
use shockdrop_kernels::{
    Faces, Kernels, NON_CONSERVATIVE_FIELDS, PITCH, Stage, StencilGeometry, Update,
};

const RING: usize = 2 * GHOSTS;
const RADIUS: isize = GHOSTS as isize;

/// What a row of faces gives its cells.
struct FaceRow<T> {
    fluxes: Aligned<T>,
    non_conservative: Aligned<T>,
}

impl<T> FaceRow<T> {
    fn fluxes(&self) -> &[T] {
        &self.fluxes
    }

    fn non_conservative(&self) -> &[T] {
        &self.non_conservative
    }
}

/// What faces see in place of the ring's cells.
struct Modified<T> {
    /// With gravity or bodies: a stencil and its transverse neighbours.
    cells: Aligned<T>,
    /// With surface tension: the stencil once more.
    without_laplace: Aligned<T>,
    surface: Option<Surface<T>>,
}

/// One thread's rows, each a run of [`PITCH`] values for each of its fields.
pub(super) struct Scratch<T> {
    conserved: Aligned<T>,
    ring: [Aligned<T>; RING],
    x_faces: FaceRow<T>,
    /// Below and above the current row.
    y_faces: [FaceRow<T>; 2],
    modified: Modified<T>,
    openings: Aligned<T>,
}

impl<T: Float> Scratch<T> {
    pub fn new(problem: &Problem, kernels: &Kernels<T>) -> Self {
        let modifies_stencils = problem.has_gravity() || problem.has_bodies();
        let capillary = problem.effects.surface_tension.is_some();
        let length = kernels.row_length;
        let runs = |wanted: bool, count: usize| Aligned::zeros(usize::from(wanted) * count * PITCH);
        let face_row = || FaceRow {
            fluxes: Aligned::zeros(length),
            non_conservative: runs(problem.has_non_conservative_terms(), NON_CONSERVATIVE_FIELDS),
        };
        Scratch {
            conserved: Aligned::zeros(length),
            ring: std::array::from_fn(|_| Aligned::zeros(length)),
            x_faces: face_row(),
            y_faces: [face_row(), face_row()],
            modified: Modified {
                cells: Aligned::zeros(usize::from(modifies_stencils) * (RING + 4) * length),
                without_laplace: Aligned::zeros(usize::from(capillary) * RING * length),
                surface: capillary.then(|| Surface::new(problem.grid.dimensions)),
            },
            openings: runs(problem.has_bodies(), 4),
        }
    }
}

pub(super) struct Sweep<'a, T> {
    pub problem: &'a Problem,
    pub subdomain: &'a Subdomain,
    pub layout: Layout,
    pub ghosts: &'a Ghosts,
    pub geometry: &'a Geometry<T>,
    pub kernels: &'a Kernels<T>,
    pub base: &'a [T],
    /// Empty in f64.
    pub compensation: &'a [T],
    /// The compensation plus the change in the stages before; empty in the first.
    pub increment: &'a [T],
    pub activity: &'a Activity,
    pub courant: [f64; 2],
    pub stage: Stage,
}

impl<T: Float> Sweep<'_, T> {
    /// Updates the active blocks of some lines of one strip, and notes those that change.
    /// The last stage of a step finds the lines' maxima while they are in cache.
    pub fn chunk(
        &self,
        scratch: &mut Scratch<T>,
        Chunk { lines, continues }: Chunk,
        [next_base, after]: [&mut [T]; 2],
    ) {
        let (cells, length) = (self.layout.cells(lines.start), self.layout.line_length());
        let flat = self.problem.grid.dimensions == 1;
        if !flat && !continues {
            for offset in -RADIUS..RADIUS {
                self.push_row(scratch, lines.start, offset);
            }
            self.fluxes_above(scratch, lines.start, -1, [self.base; 3]);
        }
        let parts = next_base.chunks_mut(length).zip(after.chunks_mut(length));
        for (line, (next_base, after)) in lines.zip(parts) {
            self.push_row(scratch, line, if flat { 0 } else { RADIUS });
            let (base, before) = self.terms(line);
            if !flat {
                let upcoming = [self.base, self.compensation, self.increment].map(|buffer| {
                    buffer.get((line + 1 + GHOSTS) * length..).unwrap_or(base.values)
                });
                self.fluxes_above(scratch, line, 0, upcoming);
            }
            let active = self.activity.active(line, 0..1);
            let columns = active.within(cells);
            if columns.is_empty() {
                continue;
            }
            let own = &scratch.ring[if flat { RING - 1 } else { GHOSTS - 1 }];
            let back = Sides { left: 1, right: 0 };
            let faces = Faces {
                axis: 0,
                columns: active.and_next().within(cells + 1),
                courant: self.courant[0],
                stencil: std::array::from_fn(|i| &own[MARGIN - GHOSTS + i..]),
                transverse: per_side!(|back| {
                    if flat { [RING - 1; 2] } else { [GHOSTS - 2, GHOSTS] }
                        .map(|row| &scratch.ring[row][MARGIN - back..])
                }),
                radial: None,
                radial_along: None,
                stretched: None,
            };
            let written: &[T] = if self.stage.last { next_base } else { after };
            let rows = (&mut scratch.modified, &mut scratch.x_faces);
            self.find_fluxes(faces, (line, [-1, 0]), rows, [after, written, written]);
            let (place, near_body) =
                (self.geometry.of_line(line), self.geometry.is_near_body(line));
            if near_body {
                self.geometry.openings(line, &mut scratch.openings);
            }
            let (x, [below, above]) = (&scratch.x_faces, &scratch.y_faces);
            let [fluxes, terms] = [FaceRow::fluxes, FaceRow::non_conservative].map(|part| {
                let along_x = Sides { left: part(x), right: part(x).get(1..).unwrap_or_default() };
                Vector([along_x, Sides { left: part(below), right: part(above) }])
            });
            let update = Update {
                columns,
                cells: &own[MARGIN..],
                fluxes,
                non_conservative: self.problem.has_non_conservative_terms().then_some(terms),
                metrics: place.metrics,
                gravity: Vector(self.problem.gravity.map(|pull| pull != 0.0)),
                openings: near_body.then_some(&scratch.openings),
                base,
                increment: before,
                next_increment: after,
                next_base,
            };
            let (changed, failure) = self.kernels.flow.update(self.stage, update);
            let mut report = self.activity.report(line);
            report.changed |= changed;
            // A halo's cells are for their own rank to judge.
            if let Some(column) =
                failure.filter(|_| self.subdomain.inner().contains(&self.layout.origin(line)[1]))
            {
                self.activity.fail(line, column);
            } else if self.stage.last {
                report.changed |=
                    self.kernels.cells.change_phase(columns, base.pitch, next_base, after);
                let stepped = Line { values: next_base, compensation: after, ..base };
                report.maxima = self.kernels.cells.maxima(stepped, place);
            }
        }
    }

    /// A line's base and compensation, and its increment after the first stage.
    pub fn terms(&self, line: usize) -> (Line<'_, T>, Option<&[T]>) {
        (
            self.layout.line([self.base, self.compensation], line),
            self.increment.get(self.layout.span(line)),
        )
    }

    /// The fluxes through the faces in the middle of the ring, above the row that is `offset` from a line.
    fn fluxes_above(
        &self,
        scratch: &mut Scratch<T>,
        line: usize,
        offset: isize,
        upcoming: [&[T]; 3],
    ) {
        scratch.y_faces.swap(0, 1);
        let columns =
            self.activity.active(line, offset..offset + 2).within(self.layout.cells(line));
        if columns.is_empty() {
            return;
        }
        let row = Sides { left: GHOSTS - 1, right: GHOSTS };
        let faces = Faces {
            axis: 1,
            columns,
            courant: self.courant[1],
            stencil: scratch.ring.each_ref().map(|row| &row[MARGIN..]),
            transverse: per_side!(|row| [MARGIN - 1, MARGIN + 1].map(|at| &scratch.ring[row][at..])),
            radial: None,
            radial_along: None,
            stretched: None,
        };
        self.find_fluxes(
            faces,
            (line, [0, offset]),
            (&mut scratch.modified, &mut scratch.y_faces[1]),
            upcoming,
        );
    }

    /// Finds all that crosses some faces. The cell before the first is `offset` from a line's first.
    fn find_fluxes(
        &self,
        faces: Faces<T>,
        (line, offset): (usize, [isize; 2]),
        (modified, FaceRow { fluxes, non_conservative }): (&mut Modified<T>, &mut FaceRow<T>),
        upcoming: [&[T]; 3],
    ) {
        let (axis, origin) = (faces.axis, self.layout.origin(line));
        let before = [0, 1].map(|axis| origin[axis] as isize + offset[axis]);
        let mut faces = self.with_geometry(faces, line, before, &mut modified.cells);
        if let Some(surface) = &modified.surface {
            let rows = &mut modified.without_laplace;
            self.kernels.cells.subtract_laplace_pressure(
                &faces,
                surface.around(axis),
                rows,
                non_conservative,
            );
            faces.stencil =
                std::array::from_fn(|i| &modified.without_laplace[i * self.kernels.row_length..]);
        }
        self.kernels.flow.fluxes(faces, fluxes, upcoming);
        if self.problem.effects.diffuses() {
            let [left, right, along] =
                [(axis, 0), (axis, 1), (1 - axis, 0)].map(|(axis, shift)| {
                    self.geometry.known_metrics(axis, before.map(|at| at + shift))
                });
            self.kernels.cells.diffuse(
                &faces,
                Sides { left, right },
                along,
                fluxes,
                non_conservative,
            );
        }
    }

    /// Some faces with their geometry applied, given the position of the cell `before` the first.
    fn with_geometry<'s>(
        &'s self,
        mut faces: Faces<'s, T>,
        line: usize,
        before: [isize; 2],
        modified: &'s mut [T],
    ) -> Faces<'s, T> {
        let (axis, geometry) = (faces.axis, self.geometry);
        if self.problem.grid.radial() == Some(1 - axis) {
            faces.radial_along = geometry.metrics(1 - axis, before);
        }
        if !self.problem.has_metrics_along(axis) {
            return faces;
        }
        // Of the stencil's cell `i`, or of one `across` from it.
        let position = |i: usize, across: isize| {
            let mut position = before;
            position[axis] += i as isize - 2;
            position[1 - axis] += across;
            position
        };
        let metrics = std::array::from_fn(|i| geometry.known_metrics(axis, position(i, 0)));
        let around = StencilGeometry {
            gravity: (self.problem.gravity[axis] != 0.0).then_some(metrics),
            kinds: geometry.is_near_body(line).then(|| {
                let transverse = |i| [-1, 1].map(|across| geometry.kinds(position(i, across)));
                (
                    std::array::from_fn(|i| geometry.kinds(position(i, 0))),
                    Sides { left: transverse(2), right: transverse(3) },
                )
            }),
        };
        if around.gravity.is_some() || around.kinds.is_some() {
            self.kernels.cells.modify_stencil(&faces, &around, modified);
            let modified: &'s [T] = modified;
            let row = |index: usize| &modified[index * self.kernels.row_length..];
            faces.stencil = std::array::from_fn(row);
            if around.kinds.is_some() {
                faces.transverse = Sides { left: [6, 7].map(row), right: [8, 9].map(row) };
            }
        }
        let (grid, beside) = (&self.problem.grid, Sides { left: metrics[2], right: metrics[3] });
        let stretched =
            grid.is_stretched().then(|| (beside, geometry.known_metrics(1 - axis, before)));
        Faces { radial: (grid.radial() == Some(axis)).then_some(beside), stretched, ..faces }
    }

    /// Relaxes what is needed of the row that is `offset` from a line, at the top of the ring.
    fn push_row(&self, scratch: &mut Scratch<T>, line: usize, offset: isize) {
        let ([first, row], cells) = (self.layout.origin(line), self.layout.cells(line));
        let origin = [first as isize, row as isize + offset];
        // These count from the first ghost, so each block's stencils end in the next.
        let blocks = self.activity.active(line, offset - RADIUS..offset + RADIUS + 1).and_next();
        scratch.ring.rotate_left(1);
        let to = &mut scratch.ring[RING - 1];
        if blocks != Blocks::NONE {
            self.gather(&mut scratch.conserved, line, origin[1], blocks.widened());
            let (from, columns) = (&scratch.conserved, blocks.within(cells + 2 * GHOSTS));
            self.kernels.cells.relax(&from[MARGIN - GHOSTS..], columns, &mut to[MARGIN - GHOSTS..]);
        }
        if let Some(surface) = &mut scratch.modified.surface {
            surface.push((self.kernels, self.geometry), to, origin, (blocks, cells));
        }
    }
}
