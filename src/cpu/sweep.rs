//! One Runge–Kutta stage on a chunk of a tile's rows, in a single pass.
//!
//! The sweep goes up row by row, with the relaxed cells of the last six rows kept in a ring.

use super::activity::Activity;
use super::geometry::Geometry;
use super::ring::{Offset, moved};
use super::scratch::{FaceRow, Scratch};
use super::storage::Layout;
use super::workers::Chunk;
use crate::number::lanes::Float;
use crate::physics::pair::{AXES, Sides, Vector};
use crate::solver::Problem;
use crate::solver::ghosts::Ghosts;
use crate::solver::grid::{Axis, GHOSTS, Indices, signed};
use crate::solver::subdomain::Subdomain;
use shockdrop_kernels::blocks::{Blocks, Columns};
use shockdrop_kernels::line::{Line, MARGIN};
use shockdrop_kernels::{Kernels, Maxima, Stage, Update};

const RADIUS: isize = GHOSTS as isize;

type FacePart<T> = fn(&FaceRow<T>) -> &[T];

pub(super) struct Sweep<'a, T> {
    pub problem: &'a Problem,
    pub subdomain: &'a Subdomain,
    /// Of the held cells.
    pub axes: [Axis; AXES],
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
    pub courant: [f64; AXES],
    pub stage: Stage,
}

/// Some faces across an axis.
#[derive(Clone, Copy)]
pub(super) struct FaceLine {
    pub axis: usize,
    pub columns: Columns,
    /// The cell before the first: in the ring, and among the held cells.
    pub offset: Offset,
    pub position: Offset,
    pub is_near_body: bool,
}

/// One line of a tile row.
#[derive(Clone, Copy)]
struct TileLine {
    /// Its first cell's indices, and its place in the tile row.
    origin: Indices,
    index: usize,
    is_near_body: bool,
}

impl TileLine {
    /// Those across an axis, from the one after the cell that lies so many `steps` along it from its first.
    fn faces(self, axis: usize, steps: isize, columns: Columns) -> FaceLine {
        let offset = moved([0, self.index as isize, 0], axis, steps);
        let position = moved(signed(self.origin), axis, steps);
        FaceLine { axis, columns, offset, position, is_near_body: self.is_near_body }
    }
}

impl<T: Float> Sweep<'_, T> {
    /// Updates the active blocks of some rows of one tile.
    pub fn chunk(
        &self,
        scratch: &mut Scratch<T>,
        Chunk { tile_rows, continues }: Chunk,
        [next_base, after]: [&mut [T]; 2],
    ) {
        let flat = self.problem.grid.dimensions == 1;
        if !flat && !continues {
            for offset in -RADIUS..RADIUS {
                self.push_row(scratch, tile_rows.start, offset);
            }
            let cells = self.layout.extent(self.layout.origin(tile_rows.start))[0];
            let columns = self.activity.active(tile_rows.start, -1..1).within(cells);
            for line in self.lines(tile_rows.start) {
                self.fluxes_above(scratch, line, (-1, columns), [self.base; 3]);
            }
        }
        let length = self.layout.tile_row_length();
        for (tile_row, (next_base, after)) in
            tile_rows.zip(next_base.chunks_mut(length).zip(after.chunks_mut(length)))
        {
            self.push_row(scratch, tile_row, if flat { 0 } else { RADIUS });
            self.tile_row(scratch, tile_row, [next_base, after]);
        }
    }

    fn lines(&self, tile_row: usize) -> impl Iterator<Item = TileLine> {
        let line = |(index, origin)| TileLine {
            origin,
            index,
            is_near_body: self.geometry.is_near_body(origin),
        };
        self.layout.lines(tile_row).enumerate().map(line)
    }

    /// Updates the one in the middle of the ring, and notes the blocks that change. The last stage of a step
    /// finds its maxima while it is in cache.
    fn tile_row(
        &self,
        scratch: &mut Scratch<T>,
        tile_row: usize,
        [next_base, after]: [&mut [T]; 2],
    ) {
        let (layout, dimensions) = (self.layout, self.problem.grid.dimensions);
        let (cells, length) = (layout.extent(layout.origin(tile_row))[0], layout.line_length());
        let (active, above) =
            (self.activity.active(tile_row, 0..1), self.activity.active(tile_row, 0..2));
        let (columns, mut changed, mut maxima) =
            (active.within(cells), Blocks::NONE, Maxima::EMPTY);
        for (line, (next_base, after)) in
            self.lines(tile_row).zip(next_base.chunks_mut(length).zip(after.chunks_mut(length)))
        {
            if dimensions > 1 {
                let next = ((tile_row + 1 + GHOSTS) * layout.depth + line.index) * length;
                self.fluxes_above(scratch, line, (0, above.within(cells)), self.stored_from(next));
            }
            if columns.is_empty() {
                continue;
            }
            let Scratch { ring, modified, x_faces, y_faces, .. } = scratch;
            let written: &[T] = if self.stage.last { next_base } else { after };
            let upcoming = [&*after, written, written];
            for steps in (if line.index == 0 { -1 } else { 0 }..1).filter(|_| dimensions == 3) {
                y_faces.swap(0, 1);
                // The update reads this line again, and three rows of a 3D tile have pushed it out of the cache.
                let own = self.stored_from(layout.line_start(line.origin));
                self.find_fluxes(
                    line.faces(1, steps, columns),
                    (ring, modified),
                    &mut y_faces[1],
                    own,
                );
            }
            let faces = line.faces(0, -1, active.and_next().within(cells + 1));
            self.find_fluxes(faces, (ring, modified), x_faces, upcoming);

            let (moved, failure) =
                self.update(scratch, (line, columns), [&mut *next_base, &mut *after]);
            changed |= moved;
            // A halo's cells are for their own rank to judge.
            let [first, j, k] = line.origin;
            if let Some(column) =
                failure.filter(|_| self.subdomain.inner().contains(&line.origin[layout.row_axis]))
            {
                self.activity.fail([first + column, j, k]);
            } else if self.stage.last {
                changed |= self.kernels.cells.change_phase(columns, layout.pitch, next_base, after);
                let stepped =
                    Line { values: next_base, compensation: after, pitch: layout.pitch, cells };
                maxima = maxima
                    .and(self.kernels.cells.maxima(stepped, self.geometry.of_line(line.origin)));
            }
        }
        if !columns.is_empty() {
            let mut report = self.activity.report(tile_row);
            report.changed |= changed;
            if self.stage.last {
                report.maxima = maxima;
            }
        }
    }

    /// What the stage reads from an index on, to be fetched into the cache.
    fn stored_from(&self, index: usize) -> [&[T]; 3] {
        [self.base, self.compensation, self.increment]
            .map(|buffer| buffer.get(index..).unwrap_or(self.base))
    }

    /// Returns the blocks that change, and the first column that is left inadmissible.
    fn update(
        &self,
        scratch: &mut Scratch<T>,
        (line, columns): (TileLine, Columns),
        [next_base, next_increment]: [&mut [T]; 2],
    ) -> (Blocks, Option<usize>) {
        if line.is_near_body {
            self.geometry.openings(line.origin, &mut scratch.openings);
        }
        let parts: [FacePart<T>; 2] = [|row| &row.fluxes, |row| &row.non_conservative];
        let [fluxes, terms] = parts.map(|part| {
            let [x, between_lines, between_rows] = [
                Sides {
                    left: part(&scratch.x_faces),
                    right: part(&scratch.x_faces).get(1..).unwrap_or_default(),
                },
                Sides { left: part(&scratch.y_faces[0]), right: part(&scratch.y_faces[1]) },
                Sides {
                    left: part(&scratch.row_faces[line.index][0]),
                    right: part(&scratch.row_faces[line.index][1]),
                },
            ];
            Vector([
                x,
                if self.layout.row_axis == 1 { between_rows } else { between_lines },
                between_rows,
            ])
        });
        let (base, increment) = self.terms(line.origin);
        let update = Update {
            columns,
            cells: scratch.ring.at([0, line.index as isize, 0]),
            fluxes,
            non_conservative: self.problem.has_non_conservative_terms().then_some(terms),
            metrics: self.geometry.of_line(line.origin).metrics,
            gravity: Vector(self.problem.gravity.map(|pull| pull != 0.0)),
            openings: line.is_near_body.then_some(&scratch.openings),
            base,
            increment,
            next_increment,
            next_base,
        };
        self.kernels.flow.update(self.stage, update)
    }

    /// The base and compensation of the line at an `origin`, and its increment after the first stage.
    pub fn terms(&self, origin: Indices) -> (Line<'_, T>, Option<&[T]>) {
        (
            self.layout.line([self.base, self.compensation], origin),
            self.increment.get(self.layout.span(origin)),
        )
    }

    /// The fluxes through the faces in the middle of the ring, above the row that is so many `steps` from a line.
    fn fluxes_above(
        &self,
        Scratch { ring, modified, row_faces, .. }: &mut Scratch<T>,
        line: TileLine,
        (steps, columns): (isize, Columns),
        upcoming: [&[T]; 3],
    ) {
        let (axis, rows) = (self.layout.row_axis, &mut row_faces[line.index]);
        let faces = line.faces(axis, 0, columns);
        rows.swap(0, 1);
        let faces = FaceLine { position: moved(faces.position, axis, steps), ..faces };
        self.find_fluxes(faces, (ring, modified), &mut rows[1], upcoming);
    }

    /// Relaxes what is needed of the row that is so many `steps` from a tile row, at the top of the ring.
    fn push_row(&self, scratch: &mut Scratch<T>, tile_row: usize, steps: isize) {
        let own = self.layout.origin(tile_row);
        let extent @ [cells, lines] = self.layout.extent(own);
        let origin: Offset = moved(signed(own), self.layout.row_axis, steps);
        // These count from the first ghost, so each block's stencils end in the next.
        let blocks = self.activity.active(tile_row, steps - RADIUS..steps + RADIUS + 1).and_next();
        for (line, to) in scratch.ring.push(lines).filter(|_| blocks != Blocks::NONE) {
            self.gather(&mut scratch.conserved, (moved(origin, 1, line), cells), blocks.widened());
            let (from, columns) = (&scratch.conserved, blocks.within(cells + 2 * GHOSTS));
            self.kernels.cells.relax(&from[MARGIN - GHOSTS..], columns, &mut to[MARGIN - GHOSTS..]);
        }
        if let Some(surface) = &mut scratch.modified.surface {
            surface.push((self.kernels, self.geometry), &scratch.ring, origin, (blocks, extent));
        }
    }
}
