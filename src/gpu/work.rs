//! Work for a device, and the proof that it was done.
//!
//! A device may drop work and report it as done. So every workgroup adds one to a completion
//! counter, all work ends in a read-back, and the counter is the last thing copied. It must come
//! back with this read-back's serial number and with as many workgroups as the host has dispatched.

use super::commands::Command;
use super::device::{COMPLETION_BYTES, Completion, Device};
use super::health::Health;
use crate::error::Result;
use std::ops::Range;
use std::sync::atomic::Ordering;
use std::sync::mpsc;
use std::time::Duration;
use wgpu::{Buffer, SubmissionIndex};

/// Some bytes of a buffer.
pub(super) type Part<'a> = (&'a Buffer, Range<u64>);

pub(super) fn whole(buffer: &Buffer) -> Part<'_> {
    (buffer, 0..buffer.size())
}

#[must_use]
pub(super) struct Work<'a> {
    device: &'a Device,
    // Before the encoder, so that it is dropped first.
    pass: Option<wgpu::ComputePass<'static>>,
    encoder: Option<wgpu::CommandEncoder>,
    /// What comes before the encoder's commands, with the workgroups and the cells of both.
    waiting: Encoded,
    submissions: Vec<SubmissionIndex>,
}

/// Commands that are ready to be submitted.
#[derive(Default)]
pub(super) struct Encoded {
    buffers: Vec<wgpu::CommandBuffer>,
    workgroups: u32,
    /// Those that they sweep.
    cells: usize,
}

impl<'a> Work<'a> {
    pub fn on(device: &'a Device) -> Work<'a> {
        Work {
            device,
            pass: None,
            encoder: None,
            waiting: Encoded::default(),
            submissions: Vec::new(),
        }
    }

    pub fn run<'c>(self, commands: impl IntoIterator<Item = &'c Command>) -> Self {
        self.run_in_parts(commands, usize::MAX)
    }

    /// Starts a new submission whenever one has swept `most_cells`.
    pub fn run_in_parts<'c>(
        mut self,
        commands: impl IntoIterator<Item = &'c Command>,
        most_cells: usize,
    ) -> Self {
        for command in commands {
            if self.waiting.cells >= most_cells {
                self.submit();
            }
            self.record(command);
        }
        self
    }

    /// Keeps the work for a later [`Work::append`].
    pub fn encode(mut self) -> Encoded {
        self.close_encoder();
        self.waiting
    }

    pub fn append(mut self, encoded: Encoded) -> Self {
        self.close_encoder();
        self.waiting.buffers.extend(encoded.buffers);
        self.waiting.workgroups = self.waiting.workgroups.wrapping_add(encoded.workgroups);
        self.waiting.cells += encoded.cells;
        self
    }

    /// Lets the device start on the work so far.
    pub fn start(mut self) -> Self {
        self.submit();
        self
    }

    /// Copies some bytes `to` a buffer, at an `offset`.
    pub fn keep(mut self, part: Part, to: &Buffer, offset: u64) -> Self {
        self.copy(part, to, offset);
        self
    }

    /// Runs one command between two timestamps, and returns the seconds between them.
    pub fn time(mut self, command: &Command, staging: &Buffer) -> Result<f64> {
        let device = self.device;
        let queries =
            wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let query_set = device.shared.inner.create_query_set(&queries);
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        let resolved = device.buffer(16, usage);
        let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
            query_set: &query_set,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        });
        let descriptor = wgpu::ComputePassDescriptor { label: None, timestamp_writes };
        self.pass = Some(self.encoder().begin_compute_pass(&descriptor).forget_lifetime());
        self.record(command);
        self.encoder().resolve_query_set(&query_set, 0..2, &resolved, 0);
        let [start, end]: [u64; 2] =
            self.fetch(staging, [whole(&resolved)]).read(bytemuck::pod_read_unaligned)?;
        Ok(end.saturating_sub(start) as f64
            * f64::from(device.shared.queue.get_timestamp_period())
            * 1e-9)
    }

    /// Submits the work without waiting. The next read-back proves it done.
    pub fn send(mut self) {
        self.submit();
    }

    /// Waits until the work, and every write before it, is proved done.
    pub fn finish(self, staging: &Buffer) -> Result<()> {
        self.fetch(staging, []).read(|_| ())
    }

    /// Submits the work without waiting, and then copies `parts`, end to end, into `staging`.
    pub fn fetch<'b>(
        mut self,
        staging: &Buffer,
        parts: impl IntoIterator<Item = Part<'b>>,
    ) -> Fetch {
        let device = self.device;
        let mut length = COMPLETION_BYTES;
        for part in parts {
            length += self.copy(part, staging, length);
        }
        let [serial, workgroups] = &*device.expected;
        let expected = Completion {
            serial: serial.fetch_add(1, Ordering::Relaxed).wrapping_add(1),
            workgroups: workgroups.load(Ordering::Relaxed).wrapping_add(self.waiting.workgroups),
        };
        device.write(&device.completion, 0, &expected.serial.to_le_bytes());
        self.copy(whole(&device.completion), staging, 0);
        self.submit();
        let mapped = Mapping::of(staging, length);
        Fetch {
            device: device.clone(),
            staging: staging.clone(),
            length,
            expected,
            submissions: self.submissions,
            mapped,
        }
    }

    fn record(&mut self, command: &Command) {
        match command {
            Command::Dispatch { pipeline, bindings, groups, cells } => {
                let begun = self.pass.take();
                let mut pass = begun.unwrap_or_else(|| {
                    self.encoder().begin_compute_pass(&Default::default()).forget_lifetime()
                });
                pass.set_pipeline(&pipeline.inner);
                pass.set_bind_group(0, bindings, &[]);
                pass.dispatch_workgroups(groups[0], groups[1], 1);
                self.pass = Some(pass);
                self.waiting.workgroups =
                    self.waiting.workgroups.wrapping_add(groups[0] * groups[1]);
                self.waiting.cells += cells;
            }
            Command::Copy { from, range, to, offset } => {
                _ = self.copy((from, range.clone()), to, *offset)
            }
        }
    }

    /// Returns the number of bytes.
    fn copy(&mut self, (from, range): Part, to: &Buffer, offset: u64) -> u64 {
        let length = range.end - range.start;
        self.encoder().copy_buffer_to_buffer(from, range.start, to, offset, length);
        length
    }

    /// Outside any pass.
    fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.pass = None;
        self.encoder.get_or_insert_with(|| self.device.encoder())
    }

    fn close_encoder(&mut self) {
        self.pass = None;
        self.waiting.buffers.extend(self.encoder.take().map(wgpu::CommandEncoder::finish));
    }

    fn submit(&mut self) {
        self.close_encoder();
        let Encoded { buffers, workgroups, .. } = std::mem::take(&mut self.waiting);
        self.device.expected[1].fetch_add(workgroups, Ordering::Relaxed);
        self.submissions.extend(self.device.shared.queue.submit(buffers));
    }
}

/// The start of a buffer, which the host can read once the work submitted so far is done.
pub(super) struct Mapping(mpsc::Receiver<std::result::Result<(), wgpu::BufferAsyncError>>);

impl Mapping {
    pub fn of(buffer: &Buffer, length: u64) -> Mapping {
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, ..length, move |result| drop(sender.send(result)));
        Mapping(mapped)
    }

    /// Call it after waiting for that work. Another thread that waits for the device may be the one to deliver it.
    pub fn receive(self, health: &Health) -> Result<()> {
        let received = self.0.recv_timeout(Duration::from_secs(health.timeout_seconds));
        received
            .map_err(|cause| health.unreadable(cause))?
            .map_err(|cause| health.unreadable(cause))
    }
}

/// Bytes on their way to the host.
#[must_use]
pub(super) struct Fetch {
    device: Device,
    staging: Buffer,
    length: u64,
    expected: Completion,
    submissions: Vec<SubmissionIndex>,
    mapped: Mapping,
}

impl Fetch {
    /// Waits for the bytes and, if they are proved fresh, shows them to `look`.
    pub fn read<T>(self, look: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let health = &self.device.health;
        health.wait(&self.device.shared.inner, &self.submissions)?;
        self.mapped.receive(health)?;
        let view = self
            .staging
            .get_mapped_range(..self.length)
            .map_err(|cause| health.unreadable(cause))?;
        let (completion, bytes) = view.split_at(COMPLETION_BYTES as usize);
        let fresh = self.expected == bytemuck::pod_read_unaligned(completion);
        let result = if fresh { Ok(look(bytes)) } else { Err(health.dropped_work()) };
        drop(view);
        self.staging.unmap();
        result
    }
}
