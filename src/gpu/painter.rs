//! The kernels that turn fields into bytes, bound for each layer and slab.

use super::Gpu;
use super::clock::index;
use super::commands::Command;
use super::device::Device;
use super::pipeline::Access::{Read, Uniform, Write};
use super::pool::StagingPool;
use super::shaders::{GROUP, Shaders};
use super::slab::Slab;
use super::work::{Part, Work, whole};
use crate::error::Result;
use crate::physics::pair::AXES;
use crate::solver::layer::{Layer, Shading};
use crate::solver::view::View;
use bytemuck::{Pod, Zeroable};
use std::array::from_fn;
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
    pub first: [i32; 4],
    pub size: [i32; 4],
    pub first_partial: i32,
    pub gain: f32,
    pub first_pixel: i32,
    pub continues: i32,
    pub gaps: i32,
    pub cell_share: f32,
    pub padding: [i32; 2],
}

struct BoundLayer {
    /// The ends of its scale and its extremes, before what its workgroups find.
    ranges: Buffer,
    /// For each parity.
    commands: [Vec<Command>; 2],
    /// The bytes that it leaves in each slab's picture buffer.
    cells: Vec<usize>,
}

pub(super) struct Painter {
    layers: Vec<BoundLayer>,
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

/// The first cell and the size of some columns and rows.
fn area([columns, rows]: [Range<usize>; 2]) -> [i32; 4] {
    [columns.start, rows.start, columns.len(), rows.len()].map(|number| number as i32)
}

/// Each slab's share of a layer. In 3D the first also has all of the view, once the slabs have filled that.
fn shares(gpu: &Gpu, layer: &Layer) -> Vec<LayerUniform> {
    let (grid, shown) = (&gpu.problem.grid, gpu.problem.grid.visible());
    let (axis, row_axis) = (layer.view.axis(), grid.row_axis());
    let with_sponge = |cells: &Range<usize>, axis: usize| {
        cells.start + grid.axes[axis].sponge[0]..cells.end + grid.axes[axis].sponge[0]
    };
    let taken: [_; AXES] = from_fn(|own| with_sponge(&layer.view.ranges(&shown)[own], own));
    let [width, height, _] = layer.view.grid(&shown).shape();
    let share = |(number, slab): (usize, &Slab)| {
        let (mut own, mut uniform) = (taken.clone(), LayerUniform::zeroed());
        own[row_axis] = slab.share_of(&taken[row_axis]);
        if layer.view == View::Whole {
            let [columns, rows] = [0, 1].map(|axis| with_sponge(&layer.crop[axis], axis));
            (uniform.visible, uniform.crop) =
                (area([own[0].clone(), own[1].clone()]), area([columns, slab.share_of(&rows)]));
        } else if number == 0 {
            (uniform.visible, uniform.crop) =
                (area([0..width, 0..height]), area(layer.crop.clone()));
        }
        let behind = slab.rows.start.saturating_sub(taken[row_axis].start);
        let is_last = axis != row_axis || taken[row_axis].end <= slab.rows.end;
        LayerUniform {
            first: index(own.each_ref().map(|range| range.start)),
            size: index(own.each_ref().map(Range::len)),
            first_pixel: if axis == row_axis { 0 } else { (behind * width) as i32 },
            continues: (axis == row_axis && behind > 0).into(),
            gaps: own[axis].len() as i32 - i32::from(is_last),
            cell_share: (shown.axes[axis].spacing() / shown.axes[axis].length()) as f32,
            ..uniform
        }
    };
    gpu.slabs.iter().enumerate().map(share).collect()
}

fn painted_cells(share: &LayerUniform) -> usize {
    (share.visible[2] * share.visible[3]) as usize
}

/// Mapped ranges start at multiples of eight.
pub(super) fn padded(bytes: usize) -> u64 {
    bytes.next_multiple_of(8) as u64
}

impl Painter {
    /// `None` if there is no memory for it.
    pub fn new(gpu: &Gpu, layers: &[Layer], most: usize) -> Result<Option<Painter>> {
        let cells = Vec::from_iter(
            layers.iter().map(|layer| Vec::from_iter(shares(gpu, layer).iter().map(painted_cells))),
        );
        let range_bytes = 4 * gpu.precision.bytes() as u64;
        let layer_bytes =
            |cells: &Vec<usize>| range_bytes + cells.iter().copied().map(padded).sum::<u64>();
        let head_bytes = padded(gpu.recorded().map(|(_, range)| range.end as usize).sum());
        let record_bytes = head_bytes + cells.iter().map(layer_bytes).sum::<u64>();
        let at_once = ((BATCH_BYTES / record_bytes) as usize).clamp(1, most);
        let Some(pool) = StagingPool::new(&gpu.device, at_once as u64 * record_bytes)? else {
            return Ok(None);
        };
        let restore = [0, 1].map(|parity| {
            let most =
                |slab: usize| cells.iter().map(|cells| padded(cells[slab])).max().unwrap_or(0);
            let covered = gpu.slabs.iter().enumerate().filter(|&(number, _)| most(number) > 0);
            covered.map(|(number, slab)| slab.restore(parity, most(number))).collect()
        });
        let layers =
            gpu.device.guarded(|| layers.iter().map(|layer| bind(gpu, layer)).collect())?;
        Ok(Some(Painter { layers, restore, head_bytes, range_bytes, record_bytes, at_once, pool }))
    }

    /// The bytes of each layer in each slab.
    pub fn cells(&self) -> Vec<Vec<usize>> {
        self.layers.iter().map(|layer| layer.cells.clone()).collect()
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
                .zip(&layer.cells)
                .map(|(slab, &cells)| (slab.picture_buffer(), padded(cells)));
            for (buffer, length) in [(&layer.ranges, self.range_bytes)].into_iter().chain(bytes) {
                work = work.keep((buffer, 0..length), into, offset);
                offset += length;
            }
        }
        work.run(&self.restore[parity])
    }
}

fn bind(gpu: &Gpu, layer: &Layer) -> Result<BoundLayer> {
    let Gpu { device, problem, precision, slabs, .. } = gpu;
    let (range, shades, gain) = match &layer.shading {
        Shading::Table { shades, gain } => (Some([0.0; 2]), &shades[..], *gain),
        Shading::Scale { range, .. } => (*range, &[0][..], 1.0),
    };
    let groups = slabs[0].cells().div_ceil(16 * GROUP).min(EXTREMES_GROUPS).min(gpu.most_groups);
    let mut ranges = [range.unwrap_or_default(), [1.0, -1.0]].concat();
    let (shares, is_3d) = (shares(gpu, layer), layer.view != View::Whole);
    let painting = if is_3d { 1 } else { slabs.len() };
    ranges.resize(2 * (2 + painting * groups), 0.0);
    let ranges = device.storage_with(&precision.to_bytes(&ranges));
    let shades = device
        .storage_with(bytemuck::cast_slice(&Vec::from_iter(shades.iter().copied().map(u32::from))));
    let viewed =
        is_3d.then(|| device.storage((2 * painted_cells(&shares[0]) * precision.bytes()) as u64));
    let uniforms = |(number, (slab, share)): (usize, (&Slab, &LayerUniform))| {
        let own = LayerUniform { first_partial: (number * groups) as i32, gain, ..*share };
        let of_slab = slab.uniform(problem, (0, slab.rows.clone()), 0);
        [bytemuck::bytes_of(&of_slab), bytemuck::bytes_of(&own)].map(|bytes| device.uniform(bytes))
    };
    let uniforms = Vec::from_iter(slabs.iter().zip(&shares).enumerate().map(uniforms));
    // Each with the slabs that it covers.
    let kernels = [
        ("layer_view", if is_3d { slabs.len() } else { 0 }),
        ("layer_extremes", if range.is_none() { painting } else { 0 }),
        ("layer_range", range.is_none().into()),
        ("layer_bytes", painting),
    ];
    let mut commands = [Vec::new(), Vec::new()];
    for (name, covered) in kernels.into_iter().filter(|kernel| kernel.1 > 0) {
        let kernel = compile(device, (gpu, layer), name)?;
        for ((slab, [of_slab, own]), share) in
            slabs.iter().zip(&uniforms).zip(&shares).take(covered)
        {
            let groups = match name {
                "layer_view" if share.size[..AXES].contains(&0) => continue,
                "layer_view" => layer
                    .view
                    .axes()
                    .map(|axis| share.size[axis] as usize)
                    .iter()
                    .product::<usize>()
                    .div_ceil(GROUP),
                "layer_extremes" => groups,
                "layer_range" => 1,
                _ => painted_cells(share).div_ceil(4 * GROUP).max(1),
            };
            for (parity, commands) in commands.iter_mut().enumerate() {
                let (base, compensation, clock) =
                    (slab.base(parity), slab.compensation(parity), &gpu.control.clock);
                let mut buffers = vec![
                    of_slab,
                    base,
                    compensation,
                    clock,
                    own,
                    &ranges,
                    &shades,
                    slab.picture_buffer(),
                ];
                buffers.extend(&viewed);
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
    Ok(BoundLayer { ranges, commands, cells: shares.iter().map(painted_cells).collect() })
}

fn compile(
    device: &Device,
    (gpu, layer): (&Gpu, &Layer),
    name: &'static str,
) -> Result<super::pipeline::Pipeline> {
    let shaders = Shaders { problem: &gpu.problem, precision: gpu.precision, shape: gpu.shape };
    let mut bindings = vec![Uniform, Read, Read, Uniform, Uniform, Write, Read, Write];
    bindings.extend((layer.view != View::Whole).then_some(Write));
    bindings.extend(gpu.problem.has_metrics().then_some(Read));
    device.compile(name, &shaders.layer(layer, name)?, &bindings)
}

impl Gpu {
    /// What an output keeps besides its layers.
    pub(super) fn recorded(&self) -> impl Iterator<Item = Part<'_>> {
        [whole(&self.control.clock)].into_iter().chain(self.control.all_integrals())
    }
}
