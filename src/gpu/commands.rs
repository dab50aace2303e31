//! Prepared dispatches and copies, and their submission.

use super::device::{Device, Pipeline};
use std::ops::Range;
use wgpu::Buffer;

pub(super) enum Command {
    Dispatch {
        pipeline: Pipeline,
        bindings: wgpu::BindGroup,
        groups: [u32; 2],
        /// The cells that it sweeps, as a measure of how long it takes.
        work: usize,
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
        work: usize,
    ) -> Command {
        let rows = groups.div_ceil(limit);
        let groups = [groups.div_ceil(rows) as u32, rows as u32];
        Command::Dispatch {
            pipeline: pipeline.clone(),
            bindings: device.bind(pipeline, buffers),
            groups,
            work,
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Command::Dispatch { pipeline, .. } => pipeline.name,
            Command::Copy { .. } => "copy",
        }
    }

    fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        pass: &mut Option<wgpu::ComputePass<'static>>,
    ) -> usize {
        match self {
            Command::Dispatch { pipeline, bindings, groups, work } => {
                let pass = pass.get_or_insert_with(|| {
                    encoder.begin_compute_pass(&Default::default()).forget_lifetime()
                });
                pass.set_pipeline(&pipeline.inner);
                pass.set_bind_group(0, bindings, &[]);
                pass.dispatch_workgroups(groups[0], groups[1], 1);
                *work
            }
            Command::Copy { from, range, to, offset } => {
                *pass = None;
                encoder.copy_buffer_to_buffer(
                    from,
                    range.start,
                    to,
                    *offset,
                    range.end - range.start,
                );
                0
            }
        }
    }
}

/// Submits commands without waiting, in a new submission whenever one has `most_work`.
pub(super) fn submit<'a>(
    device: &Device,
    commands: impl IntoIterator<Item = &'a Command>,
    most_work: usize,
) {
    let mut commands = commands.into_iter().peekable();
    while commands.peek().is_some() {
        let (mut encoder, mut pass, mut work) = (device.encoder(), None, 0);
        for command in commands.by_ref() {
            work += command.record(&mut encoder, &mut pass);
            if work >= most_work {
                break;
            }
        }
        drop(pass);
        device.queue.submit([encoder.finish()]);
    }
}

/// Runs one command between two timestamps, and returns the seconds between them.
pub(super) fn time(
    device: &Device,
    command: &Command,
    staging: &Buffer,
) -> crate::error::Result<f64> {
    let queries =
        wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
    let query_set = device.inner.create_query_set(&queries);
    let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
    let resolved = device.buffer(16, usage);
    let mut encoder = device.encoder();
    let writes = wgpu::ComputePassTimestampWrites {
        query_set: &query_set,
        beginning_of_pass_write_index: Some(0),
        end_of_pass_write_index: Some(1),
    };
    let descriptor = wgpu::ComputePassDescriptor { label: None, timestamp_writes: Some(writes) };
    let mut pass = Some(encoder.begin_compute_pass(&descriptor).forget_lifetime());
    command.record(&mut encoder, &mut pass);
    drop(pass);
    encoder.resolve_query_set(&query_set, 0..2, &resolved, 0);
    device.queue.submit([encoder.finish()]);
    let [start, end]: [u64; 2] =
        device.fetch(staging, [(&resolved, 0..16)]).read(bytemuck::pod_read_unaligned)?;
    Ok(end.saturating_sub(start) as f64 * f64::from(device.queue.get_timestamp_period()) * 1e-9)
}
