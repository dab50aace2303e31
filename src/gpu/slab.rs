//! The held rows cut into slabs of rows, each small enough for one storage binding.

use super::clock::{BLOCK, index, quad};
use super::commands::Command;
use super::device::Device;
use super::shaders::Shaders;
use super::sizes::{ghost_number, maxima_bytes, metric_count};
use super::upload::Upload;
use crate::error::{Error, Result};
use crate::physics::geometry::metric::GEOMETRY_FIELDS;
use crate::physics::pair::AXES;
use crate::solver::ghosts::GhostPlace;
use crate::solver::grid::{Axis, Boundary, GHOSTS, Indices, block, ghost_depth};
use crate::solver::metric::geometry_fields;
use crate::solver::solids::OPEN;
use crate::solver::{Increment, Precision, Problem};
use crate::text;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;
use wgpu::Buffer;

/// The cells of a line that one workgroup reduces.
pub(super) const SEGMENT: usize = 1024;
/// The most workgroups that reduce one slab's wave speeds.
pub(super) const MAXIMA_GROUPS: usize = 1024;

/// The flags of a ghost: its velocity along the axis is reversed; that across the axis is.
pub(super) const MIRRORED: i32 = 1;
pub(super) const NO_SLIP: i32 = 2;

/// The `Slab` of `shaders/kernels/slab.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SlabUniform {
    pub ghosts: [[i32; 4]; 6],
    pub before: [i32; 4],
    pub after: [i32; 4],
    pub size: [i32; 4],
    pub own: [i32; 2],
    pub swept: [i32; 2],
    pub band: [i32; 2],
    pub pitch: i32,
    pub stage: i32,
    pub first_row: i32,
    pub first_partial: u32,
    pub zero: u32,
    pub stage_time: f32,
    pub slots: i32,
    pub lines: i32,
    pub padding: [i32; 2],
}

/// The `Ghost` of `shaders/kernels/timed_boundary.wgsl`.
pub(super) type TimedGhost = [[i32; 4]; 3];

pub(super) struct Slab {
    /// Among those that the device holds.
    pub rows: Range<usize>,
    /// The slab's own axes. Towards another slab its ghosts are stored, like fixed ones.
    pub axes: [Axis; AXES],
    pub row_axis: usize,
    /// The slabs below and above.
    pub neighbours: [Option<usize>; 2],
    /// Values in a line's run of one variable, and the lines that a row stores.
    pub pitch: usize,
    pub lines: usize,
    pub row_bytes: u64,
    /// The base and the next one, by parity.
    bases: [Buffer; 2],
    /// The compensation and the spare, by parity. In f64 both are the spare.
    extras: [Buffer; 2],
    between: Buffer,
    /// For each tile, its first active row and their number.
    pub active_rows: Buffer,
    /// What the `maxima` kernel last found in each column of a block.
    pub column_maxima: Buffer,
    /// The `Geometry` of `shaders/kernels/geometry.wgsl`, if the problem needs it.
    pub geometry: Option<Buffer>,
    /// With surface tension, the levels and curvatures.
    pub surface: Option<Buffer>,
    /// Its [`TimedGhost`]s, if it has any.
    pub timed_ghosts: Option<Buffer>,
}

fn geometry_bytes(problem: &Problem, precision: Precision, rows: &Range<usize>) -> Vec<u8> {
    let padded = |cells: Range<usize>, by: usize| {
        cells.start as isize - by as isize..(cells.end + by) as isize
    };
    let (grid, subdomain) = (&problem.grid, problem.subdomain());
    let positions = |by: usize| padded(rows.clone(), by).map(|held| subdomain.position(held));
    let across = (0..grid.row_axis())
        .flat_map(|axis| padded(0..grid.axes[axis].cells, GHOSTS).map(move |at| (axis, at)));
    let all = across.chain(positions(GHOSTS).map(|at| (grid.row_axis(), at)));
    let mut values: Vec<_> =
        all.flat_map(|(axis, at)| geometry_fields(problem, axis, at)).collect();
    values.resize(metric_count(problem) * GEOMETRY_FIELDS, 0.0);
    let rows = positions(GHOSTS * (problem.grid.dimensions - 1));
    // A binding's last array may not be empty.
    let openings = match &problem.solids {
        Some(solids) => rows.flat_map(|row| solids.padded_row(row)).collect(),
        None => vec![OPEN],
    };
    [&precision.to_bytes(&values), bytemuck::cast_slice(&openings)].concat()
}

impl Slab {
    /// Allocates slabs whose buffers have at most `limit` bytes.
    pub fn split(device: &Device, shaders: &Shaders, limit: u64) -> Result<Vec<Slab>> {
        let Shaders { problem, precision, .. } = *shaders;
        let (grid, row_axis) = (&problem.grid, problem.grid.row_axis());
        let (x, y) = (grid.axes[0], problem.subdomain().axis);
        // Room for ghosts; it also keeps rows of 2ⁿ cells from sharing cache sets.
        let pitch = (x.cells + 2 * GHOSTS).next_multiple_of(8);
        let stores_ghost_lines =
            grid.dimensions == 3 && grid.axes[1].ends.contains(&Boundary::Fixed);
        let lines = grid.row_lines() + if stores_ghost_lines { 2 * GHOSTS } else { 0 };
        let row_bytes = (lines * pitch * problem.variables() * precision.bytes()) as u64;
        let ghost_rows = if grid.dimensions > 1 { 2 * GHOSTS } else { 0 };
        let surface_bytes = |size: &[usize]| {
            let cells: usize = size.iter().map(|cells| cells + 2 * GHOSTS).product();
            problem.effects.surface_tension.map(|_| (4 * cells * precision.bytes()) as u64)
        };
        // With few lines, the ghosts of a row's levels and curvatures make those the largest buffer.
        let largest = row_bytes.max(surface_bytes(&grid.shape()[..row_axis]).unwrap_or(0));
        let most_rows = ((limit / largest) as usize).saturating_sub(ghost_rows);
        let count = y.cells.div_ceil(most_rows.max(1));
        if most_rows == 0 || (count > 1 && y.cells / count < GHOSTS) {
            return Err(Error::input(format!(
                "rows of {} cells are too long for this device's buffers of {}; use fewer cells along {}, or `--backend cpu`",
                grid.row_cells(),
                ["x", "x and y"][row_axis - 1],
                text::bytes(limit)
            )));
        }
        let wraps = count > 1 && y.ends[0] == Boundary::Periodic;
        let slab = |index: usize| {
            let rows = index * y.cells / count..(index + 1) * y.cells / count;
            let neighbours = [
                (index > 0 || wraps).then_some((index + count - 1) % count),
                (index + 1 < count || wraps).then_some((index + 1) % count),
            ];
            let ends = [0, 1].map(|end| neighbours[end].map_or(y.ends[end], |_| Boundary::Fixed));
            let stored_rows =
                rows.len() + if ends.contains(&Boundary::Fixed) { ghost_rows } else { 0 };
            let buffer = || device.storage(stored_rows as u64 * row_bytes);
            let (spare, mut axes) = (buffer(), grid.axes);
            axes[row_axis] = Axis { cells: rows.len(), ends, ..y };
            let size = axes.map(|axis| axis.cells);
            let slab = Slab {
                axes,
                row_axis,
                lines,
                neighbours,
                pitch,
                row_bytes,
                bases: [buffer(), buffer()],
                extras: [if precision == Precision::F32 { buffer() } else { spare.clone() }, spare],
                between: buffer(),
                active_rows: device.storage(8 * shaders.tile().count(size) as u64),
                column_maxima: device.storage(
                    (grid.row_cells()
                        * rows.len().div_ceil(BLOCK)
                        * maxima_bytes(problem, precision)) as u64,
                ),
                geometry: problem.has_metrics().then(|| {
                    device.storage(geometry_bytes(problem, precision, &rows).len() as u64)
                }),
                surface: surface_bytes(&size[..grid.dimensions]).map(|bytes| device.storage(bytes)),
                timed_ghosts: None,
                rows,
            };
            let bytes = size_of_val(&slab.ghost_table(problem)[..]) as u64;
            Slab { timed_ghosts: (bytes > 0).then(|| device.storage(bytes)), ..slab }
        };
        Ok((0..count).map(slab).collect())
    }

    pub fn upload_tables(
        &self,
        device: &Device,
        shaders: &Shaders,
        staging: &Buffer,
    ) -> Result<()> {
        let (problem, mut upload) = (shaders.problem, Upload::to(device, staging));
        if let Some(buffer) = &self.geometry {
            upload.write(buffer, 0, &geometry_bytes(problem, shaders.precision, &self.rows))?;
        }
        if let Some(buffer) = &self.timed_ghosts {
            upload.write(buffer, 0, bytemuck::cast_slice(&self.ghost_table(problem)))?;
        }
        upload.finish()
    }

    /// With a time-dependent boundary, an entry for each fixed ghost that the slab stores.
    fn ghost_table(&self, problem: &Problem) -> Vec<TimedGhost> {
        let entry = |(at, place, inner): (Indices, GhostPlace, Indices)| {
            let (axis, end) = (place.axis, place.slot / GHOSTS);
            let condition =
                problem.grid.axes[axis].conditions[end].map_or(-1, |condition| condition as i32);
            let [number, side, depth] =
                [ghost_number(problem, place), 2 * axis + end, ghost_depth(place.slot)]
                    .map(|number| number as i32);
            [index(at), index(inner), [number, condition, side, depth]]
        };
        let rows = (0..self.stored_rows()).filter(|_| problem.has_timed_boundary);
        rows.flat_map(|row| self.fixed_ghosts(problem, row)).map(entry).collect()
    }

    /// A kernel's `own` bindings, and after them the geometry.
    pub fn with_geometry<'a>(&'a self, own: &[&'a Buffer]) -> Vec<&'a Buffer> {
        own.iter().copied().chain(&self.geometry).collect()
    }

    pub fn size(&self) -> Indices {
        self.axes.map(|axis| axis.cells)
    }

    pub fn cells(&self) -> usize {
        self.size().iter().product()
    }

    pub fn segments(&self) -> usize {
        self.axes[0].cells.div_ceil(SEGMENT) * (self.cells() / self.axes[0].cells)
    }

    /// With those of its ghosts.
    pub fn stored_rows(&self) -> usize {
        (self.bases[0].size() / self.row_bytes) as usize
    }

    /// Where a buffer has a variable of the cell or the ghost at some indices of the slab.
    pub fn address(&self, at: Indices, [variable, variables]: [usize; 2]) -> usize {
        let line = if self.row_axis == 1 { 0 } else { at[1] };
        ((at[self.row_axis] * variables + variable) * self.lines + line) * self.pitch + at[0]
    }

    /// The slab's indices of some held ones.
    pub fn within(&self, mut held: Indices) -> Indices {
        held[self.row_axis] -= self.rows.start;
        held
    }

    /// The fixed ghosts in one of the stored rows: where each is stored, which it is, and the nearest cell.
    pub fn fixed_ghosts(
        &self,
        problem: &Problem,
        stored: usize,
    ) -> Vec<(Indices, GhostPlace, Indices)> {
        let (grid, subdomain, axis) = (&problem.grid, problem.subdomain(), self.row_axis);
        let slot = stored.checked_sub(self.rows.len());
        let side = slot.filter(|slot| self.neighbours[slot / GHOSTS].is_none());
        let own = slot.map_or(stored as isize, |slot| self.axes[axis].ghost_position(slot));
        let position = subdomain.position(self.rows.start as isize + own);
        let row = side
            .map_or(position.rem_euclid(grid.rows() as isize) as usize, |slot| grid.rows() + slot);
        let exists = |axis: usize, index: usize| {
            let slot = index.checked_sub(self.axes[axis].cells);
            slot.is_none_or(|slot| self.axes[axis].ends[slot / GHOSTS] == Boundary::Fixed)
        };
        let ghost = |at: Indices| {
            let mut sources = at;
            sources[axis] = row;
            let (place, mut inner) = grid.ghost_at(sources)?;
            inner[axis] = side.map_or(stored, |slot| slot / GHOSTS * (self.rows.len() - 1));
            (0..AXES).all(|axis| exists(axis, at[axis])).then_some((at, place, inner))
        };
        let mut ranges = [0..self.axes[0].cells + 2 * GHOSTS, 0..self.lines, 0..1];
        ranges[axis] = stored..stored + 1;
        block(ranges).filter_map(ghost).collect()
    }

    pub fn base(&self, parity: usize) -> &Buffer {
        &self.bases[parity]
    }

    /// f64 has no compensation. The base stands in for it there, in bindings that are never used.
    pub fn compensation(&self, parity: usize) -> &Buffer {
        if self.extras[0] == self.extras[1] { self.base(parity) } else { &self.extras[parity] }
    }

    pub fn increment(&self, parity: usize, which: Increment) -> &Buffer {
        match which {
            Increment::Spare => &self.extras[1 - parity],
            Increment::Between => &self.between,
        }
    }

    /// Where the kernels of pictures write. Between steps, all that this must keep is also in the spare.
    pub fn picture_buffer(&self) -> &Buffer {
        &self.between
    }

    /// Puts back the first `bytes` of that, for a state of a parity.
    pub fn restore(&self, parity: usize, bytes: u64) -> Command {
        Command::mirror(self.increment(parity, Increment::Spare), 0..bytes, self.picture_buffer())
    }

    /// The bytes of some of the slab's rows, counted from its first.
    pub fn bytes_of(&self, rows: Range<usize>) -> Range<u64> {
        rows.start as u64 * self.row_bytes..rows.end as u64 * self.row_bytes
    }

    /// The `Sampled` of `shaders/kernels/probe.wgsl` for each of the `cells` that lies in the slab.
    pub fn sampled(&self, problem: &Problem, cells: &[usize], logged: bool) -> Vec<[[i32; 4]; 2]> {
        let subdomain = problem.subdomain();
        let entry = |(place, &cell): (usize, &usize)| {
            let (held, count) = (subdomain.held(cell), usize::from(logged) * cells.len());
            self.rows
                .contains(&held[self.row_axis])
                .then(|| [self.within(held), [place, count, 0]].map(index))
        };
        cells.iter().enumerate().filter_map(entry).collect()
    }

    /// Those of some held rows that lie in the slab, counted from its first.
    pub fn share_of(&self, rows: &Range<usize>) -> Range<usize> {
        let within = |row: usize| row.clamp(self.rows.start, self.rows.end) - self.rows.start;
        within(rows.start)..within(rows.end)
    }

    /// For a stage on the held rows that are `swept`.
    pub fn uniform(
        &self,
        problem: &Problem,
        (stage, swept): (usize, Range<usize>),
        first_partial: usize,
    ) -> SlabUniform {
        let [own, swept] = [problem.subdomain().inner(), swept]
            .map(|rows| self.share_of(&rows))
            .map(|rows| [rows.start as i32, rows.end as i32]);
        let ghost = |slot: usize| {
            quad(self.axes.each_ref().map(|own| {
                let source = own.source(own.ghost_position(slot));
                4 * source.index as i32
                    + MIRRORED * i32::from(source.mirrored)
                    + NO_SLIP * i32::from(source.no_slip)
            }))
        };
        let beyond = |axis: usize, end: usize| {
            let own = &self.axes[axis];
            match self.neighbours[end] {
                Some(_) if axis == self.row_axis => own.cells + GHOSTS - 1 + end,
                _ => own.neighbours(end * (own.cells - 1))[end],
            }
        };
        SlabUniform {
            ghosts: std::array::from_fn(ghost),
            before: index(std::array::from_fn(|axis| beyond(axis, 0))),
            after: index(std::array::from_fn(|axis| beyond(axis, 1))),
            size: index(self.size()),
            own,
            swept,
            band: [0; 2],
            slots: 0,
            lines: self.lines as i32,
            padding: [0; 2],
            pitch: self.pitch as i32,
            stage: stage as i32,
            first_row: self.rows.start as i32,
            first_partial: first_partial as u32,
            zero: 0,
            stage_time: problem.integrator.stage_time(stage) as f32,
        }
    }
}
