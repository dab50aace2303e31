//! Dispatches and copies, prepared once and submitted many times.

use super::device::Device;
use super::pipeline::Pipeline;
use std::ops::Range;
use wgpu::Buffer;

pub(super) enum Command {
    Dispatch {
        pipeline: Pipeline,
        bindings: wgpu::BindGroup,
        groups: [u32; 2],
        /// The cells that it sweeps, as a measure of how long it takes.
        cells: usize,
    },
    Copy {
        from: Buffer,
        range: Range<u64>,
        to: Buffer,
        offset: u64,
    },
}

impl Command {
    /// A dispatch of at least `groups` workgroups, with at most `limit` along each dimension.
    pub fn dispatch(
        device: &Device,
        pipeline: &Pipeline,
        buffers: &[&Buffer],
        groups: usize,
        limit: usize,
        cells: usize,
    ) -> Command {
        let rows = groups.div_ceil(limit);
        let groups = [groups.div_ceil(rows) as u32, rows as u32];
        Command::Dispatch {
            pipeline: pipeline.clone(),
            bindings: pipeline.bind(&device.shared.inner, buffers, &device.completion),
            groups,
            cells,
        }
    }

    /// A copy to the same place in another buffer.
    pub fn mirror(from: &Buffer, range: Range<u64>, to: &Buffer) -> Command {
        Command::Copy { from: from.clone(), offset: range.start, range, to: to.clone() }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Command::Dispatch { pipeline, .. } => pipeline.name,
            Command::Copy { .. } => "copy",
        }
    }
}
