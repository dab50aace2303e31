//! The kernels that turn fields into bytes, bound for each layer and slab.

use super::Gpu;
use super::commands::Command;
use super::device::Device;
use super::pipeline::Access::{Read, Uniform, Write};
use super::records::StagingPool;
use super::shaders::{GROUP, Shaders};
use super::slab::Slab;
use super::work::Work;
use crate::error::Result;
use crate::solver::layer::{Layer, Shading};
use bytemuck::{Pod, Zeroable};
use std::ops::Range;
use wgpu::Buffer;

/// The most workgroups that find the extremes of one slab.
const EXTREMES_GROUPS: usize = 256;
/// The outputs of one batch should fill no more than this.
const BATCH_BYTES: u64 = 32 << 20;

/// The `Layer` of `shaders/kernels/layer.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LayerUniform {
    pub visible: [i32; 4],
    pub crop: [i32; 4],
    pub first_partial: i32,
    pub gain: f32,
    pub padding: [i32; 2],
}

struct BoundLayer {
    /// The ends of its scale and its extremes, before what its workgroups find.
    ranges: Buffer,
    /// For each parity.
    commands: [Vec<Command>; 2],
}

pub(super) struct Painter {
    layers: Vec<BoundLayer>,
    /// The visible cells of each slab.
    pub cells: Vec<usize>,
    /// For each parity, what puts back the bytes that a layer covers.
    restore: [Vec<Command>; 2],
    /// The bytes of one output before its layers, of a layer's ranges, and of the whole output.
    pub head_bytes: u64,
    pub range_bytes: u64,
    pub record_bytes: u64,
    /// The outputs that one batch may have.
    pub at_once: usize,
    pub pool: StagingPool,
}

/// What lies in a slab of some columns and rows of the grid: its first cell there, and its size.
fn area(slab: &Slab, [columns, rows]: &[Range<usize>; 2]) -> [i32; 4] {
    let rows = slab.share_of(rows);
    [columns.start, rows.start, columns.len(), rows.len()].map(|number| number as i32)
}

/// Mapped ranges start at multiples of eight.
pub(super) fn padded(bytes: usize) -> u64 {
    bytes.next_multiple_of(8) as u64
}

impl Painter {
    /// `None` if there is no memory for it.
    pub fn new(gpu: &Gpu, layers: &[Layer], most: usize) -> Result<Option<Painter>> {
        let visible = gpu.problem.grid.axes.map(|axis| axis.visible());
        let cells = Vec::from_iter(
            gpu.slabs.iter().map(|slab| visible[0].len() * slab.share_of(&visible[1]).len()),
        );
        let range_bytes = 4 * gpu.precision.bytes() as u64;
        let layer_bytes = range_bytes + cells.iter().copied().map(padded).sum::<u64>();
        let head_bytes = padded(gpu.recorded().map(|(_, range)| range.end as usize).sum());
        let record_bytes = head_bytes + layers.len() as u64 * layer_bytes;
        let at_once = ((BATCH_BYTES / record_bytes) as usize).clamp(1, most);
        let Some(pool) = StagingPool::new(&gpu.device, at_once as u64 * record_bytes)? else {
            return Ok(None);
        };
        let restore = [0, 1].map(|parity| {
            let each = gpu.slabs.iter().zip(&cells);
            each.map(|(slab, &cells)| slab.restore(parity, padded(cells))).collect()
        });
        let layers = gpu
            .device
            .guarded(|| layers.iter().map(|layer| bind(gpu, layer, &visible)).collect())?;
        Ok(Some(Painter {
            layers,
            cells,
            restore,
            head_bytes,
            range_bytes,
            record_bytes,
            at_once,
            pool,
        }))
    }

    pub fn layers(&self) -> usize {
        self.layers.len()
    }

    /// Paints the state of a parity, and copies each layer's ranges and bytes `into` a buffer from an `offset` on.
    pub fn paint<'a>(
        &self,
        mut work: Work<'a>,
        (slabs, parity): (&[Slab], usize),
        (into, mut offset): (&Buffer, u64),
    ) -> Work<'a> {
        for layer in &self.layers {
            work = work.run(&layer.commands[parity]);
            let bytes = slabs
                .iter()
                .zip(&self.cells)
                .map(|(slab, &cells)| (slab.picture_buffer(), padded(cells)));
            for (buffer, length) in [(&layer.ranges, self.range_bytes)].into_iter().chain(bytes) {
                work = work.keep((buffer, 0..length), into, offset);
                offset += length;
            }
        }
        work.run(&self.restore[parity])
    }
}

fn bind(gpu: &Gpu, layer: &Layer, visible: &[Range<usize>; 2]) -> Result<BoundLayer> {
    let Gpu { device, problem, precision, slabs, .. } = gpu;
    let (range, shades, gain) = match &layer.shading {
        Shading::Table { shades, gain } => (Some([0.0; 2]), &shades[..], *gain),
        Shading::Scale { range, .. } => (*range, &[0][..], 1.0),
    };
    let groups = slabs[0].cells().div_ceil(16 * GROUP).min(EXTREMES_GROUPS).min(gpu.most_groups);
    let mut ranges = [range.unwrap_or_default(), [1.0, -1.0]].concat();
    ranges.resize(2 * (2 + slabs.len() * groups), 0.0);
    let ranges = device.storage_with(&precision.to_bytes(&ranges));
    let shades = device
        .storage_with(bytemuck::cast_slice(&Vec::from_iter(shades.iter().copied().map(u32::from))));
    let crop = [0, 1]
        .map(|i| visible[i].start + layer.crop[i].start..visible[i].start + layer.crop[i].end);
    let uniforms = |(index, slab): (usize, &Slab)| {
        let first_partial = (index * groups) as i32;
        let own = LayerUniform {
            visible: area(slab, visible),
            crop: area(slab, &crop),
            first_partial,
            gain,
            padding: [0; 2],
        };
        let of_slab = slab.uniform(problem, (0, slab.rows.clone()), 0);
        (
            [bytemuck::bytes_of(&of_slab), bytemuck::bytes_of(&own)]
                .map(|bytes| device.uniform(bytes)),
            own.visible,
        )
    };
    let uniforms = Vec::from_iter(slabs.iter().enumerate().map(uniforms));
    let mut commands = [Vec::new(), Vec::new()];
    for name in
        &["layer_extremes", "layer_range", "layer_bytes"][if range.is_some() { 2 } else { 0 }..]
    {
        let kernel = compile(device, (gpu, layer), name)?;
        let covered = if *name == "layer_range" { 1 } else { slabs.len() };
        for (slab, ([of_slab, own], visible)) in slabs.iter().zip(&uniforms).take(covered) {
            let groups = match *name {
                "layer_extremes" => groups,
                "layer_range" => 1,
                _ => ((visible[2] * visible[3]) as usize).div_ceil(4 * GROUP).max(1),
            };
            for (parity, commands) in commands.iter_mut().enumerate() {
                let (base, compensation, clock) =
                    (slab.base(parity), slab.compensation(parity), &gpu.control.clock);
                let buffers = [
                    of_slab,
                    base,
                    compensation,
                    clock,
                    own,
                    &ranges,
                    &shades,
                    slab.picture_buffer(),
                ];
                commands.push(Command::dispatch(
                    device,
                    &kernel,
                    &slab.with_geometry(&buffers),
                    groups,
                    gpu.most_groups,
                    0,
                ));
            }
        }
    }
    Ok(BoundLayer { ranges, commands })
}

fn compile(
    device: &Device,
    (gpu, layer): (&Gpu, &Layer),
    name: &'static str,
) -> Result<super::pipeline::Pipeline> {
    let shaders = Shaders { problem: &gpu.problem, precision: gpu.precision, shape: gpu.shape };
    let mut bindings = vec![Uniform, Read, Read, Uniform, Uniform, Write, Read, Write];
    bindings.extend(gpu.problem.has_metrics().then_some(Read));
    device.compile(name, &shaders.layer(layer, name)?, &bindings)
}
