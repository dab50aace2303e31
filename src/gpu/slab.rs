//! The held rows cut into slabs of rows, each small enough for one storage binding.

use super::clock::BLOCK;
use super::commands::Command;
use super::device::Device;
use super::shaders::Shaders;
use super::sizes::metric_count;
use super::work::{UPLOAD_BYTES, Work};
use crate::error::{Error, Result};
use crate::physics::geometry::metric::GEOMETRY_FIELDS;
use crate::solver::grid::{Axis, Boundary, GHOSTS};
use crate::solver::metric::geometry_fields;
use crate::solver::solids::OPEN;
use crate::solver::{Increment, Precision, Problem};
use crate::text;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;
use wgpu::Buffer;

/// The cells of a row that one workgroup reduces.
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
    pub neighbours: [i32; 4],
    pub size: [i32; 2],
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
    pub padding: i32,
}

pub(super) struct Slab {
    /// Among those that the device holds.
    pub rows: Range<usize>,
    /// The slab's own axes. Towards another slab its ghosts are stored, like fixed ones.
    pub axes: [Axis; 2],
    /// The slabs below and above.
    pub neighbours: [Option<usize>; 2],
    /// Values in a row's run of one variable.
    pub pitch: usize,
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
}

fn geometry_bytes(problem: &Problem, precision: Precision, rows: &Range<usize>) -> Vec<u8> {
    let padded = |cells: Range<usize>, by: usize| {
        cells.start as isize - by as isize..(cells.end + by) as isize
    };
    let columns =
        padded(0..problem.grid.axes[0].cells, GHOSTS).map(|at| geometry_fields(problem, 0, at));
    let subdomain = problem.subdomain();
    let positions = |by: usize| padded(rows.clone(), by).map(|held| subdomain.position(held));
    let both = columns.chain(positions(GHOSTS).map(|at| geometry_fields(problem, 1, at)));
    let mut values: Vec<_> = both.flatten().collect();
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
        let (x, y) = (problem.grid.axes[0], problem.subdomain().axis);
        // Room for ghosts; it also keeps rows of 2ⁿ cells from sharing cache sets.
        let pitch = (x.cells + 2 * GHOSTS).next_multiple_of(8);
        let row_bytes = (pitch * problem.variables() * precision.bytes()) as u64;
        let ghost_rows = 2 * GHOSTS * (problem.grid.dimensions - 1);
        let most_rows = ((limit / row_bytes) as usize).saturating_sub(ghost_rows);
        let count = y.cells.div_ceil(most_rows.max(1));
        if most_rows == 0 || (count > 1 && y.cells / count < GHOSTS) {
            return Err(Error::input(format!(
                "rows of {} cells are too long for this device's buffers of {}; use fewer cells along x, or `--backend cpu`",
                x.cells,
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
            let spare = buffer();
            Slab {
                axes: [x, Axis { cells: rows.len(), ends, ..y }],
                neighbours,
                pitch,
                row_bytes,
                bases: [buffer(), buffer()],
                extras: [if precision == Precision::F32 { buffer() } else { spare.clone() }, spare],
                between: buffer(),
                active_rows: device.storage(8 * shaders.tile().count([x.cells, rows.len()]) as u64),
                column_maxima: device
                    .storage((x.cells * rows.len().div_ceil(BLOCK) * 4 * precision.bytes()) as u64),
                geometry: problem.has_metrics().then(|| {
                    device.storage(geometry_bytes(problem, precision, &rows).len() as u64)
                }),
                surface: problem.effects.surface_tension.map(|_| {
                    let cells = (x.cells + 2 * GHOSTS) * (rows.len() + ghost_rows);
                    device.storage((4 * cells * precision.bytes()) as u64)
                }),
                rows,
            }
        };
        Ok((0..count).map(slab).collect())
    }

    pub fn upload_geometry(
        &self,
        device: &Device,
        shaders: &Shaders,
        staging: &Buffer,
    ) -> Result<()> {
        let Some(buffer) = &self.geometry else { return Ok(()) };
        let bytes = geometry_bytes(shaders.problem, shaders.precision, &self.rows);
        for (index, chunk) in (0..).zip(bytes.chunks(UPLOAD_BYTES as usize)) {
            device.write(buffer, index * UPLOAD_BYTES, chunk);
            Work::on(device).finish(staging)?;
        }
        Ok(())
    }

    /// A kernel's `own` bindings, and after them the geometry.
    pub fn with_geometry<'a>(&'a self, own: &[&'a Buffer]) -> Vec<&'a Buffer> {
        own.iter().copied().chain(&self.geometry).collect()
    }

    pub fn size(&self) -> [usize; 2] {
        self.axes.map(|axis| axis.cells)
    }

    pub fn cells(&self) -> usize {
        self.axes[0].cells * self.axes[1].cells
    }

    pub fn segments(&self) -> usize {
        self.axes[0].cells.div_ceil(SEGMENT) * self.rows.len()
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
    pub fn sampled(&self, problem: &Problem, cells: &[usize], logged: bool) -> Vec<[i32; 4]> {
        let subdomain = problem.subdomain();
        let entry = |(index, &cell): (usize, &usize)| {
            let ([column, row], count) = (subdomain.held(cell), usize::from(logged) * cells.len());
            let entry = || [column, row - self.rows.start, index, count];
            self.rows.contains(&row).then(|| entry().map(|number| number as i32))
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
            let [[x, x_flags], [y, y_flags]] = [0, 1].map(|axis| {
                let own = &self.axes[axis];
                let source = own.source(own.ghost_position(slot));
                let flags =
                    MIRRORED * i32::from(source.mirrored) + NO_SLIP * i32::from(source.no_slip);
                [source.index as i32, flags]
            });
            [x, x_flags, y, y_flags]
        };
        let beyond = |axis: usize, end: usize| {
            let own = &self.axes[axis];
            let index = match self.neighbours[end] {
                Some(_) if axis == 1 => own.cells + GHOSTS - 1 + end,
                _ => own.neighbours(end * (own.cells - 1))[end],
            };
            index as i32
        };
        SlabUniform {
            ghosts: std::array::from_fn(ghost),
            neighbours: [beyond(0, 0), beyond(0, 1), beyond(1, 0), beyond(1, 1)],
            size: self.size().map(|cells| cells as i32),
            own,
            swept,
            band: [0; 2],
            slots: 0,
            padding: 0,
            pitch: self.pitch as i32,
            stage: stage as i32,
            first_row: self.rows.start as i32,
            first_partial: first_partial as u32,
            zero: 0,
            stage_time: problem.integrator.stage_time(stage) as f32,
        }
    }
}
