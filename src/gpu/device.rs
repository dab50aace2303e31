//! One simulation's use of the shared device: its own buffers, completion counter and failures.

use super::health::Health;
use super::pipeline::{Access, Pipeline};
use super::shared::{SharedDevice, lock};
use crate::error::Result;
use bytemuck::{Pod, Zeroable};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, MutexGuard};
use wgpu::{Buffer, BufferUsages};

/// The `Completion` of `shaders/kernels/completion.wgsl`. Both counts wrap around.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Completion {
    pub serial: u32,
    pub workgroups: u32,
}

/// The completion counter's share of a staging buffer, at its start.
pub(super) const COMPLETION_BYTES: u64 = size_of::<Completion>() as u64;

/// The memory that must be left beside the buffers, for uploads and pipelines.
pub(super) const HEADROOM: u64 = 16 << 20;

#[derive(Clone)]
pub(super) struct Device {
    pub shared: Arc<SharedDevice>,
    pub health: Arc<Health>,
    pub completion: Buffer,
    /// The completion counter's two counts once all work so far is done.
    pub expected: Arc<[AtomicU32; 2]>,
    requested: Arc<AtomicU64>,
    /// Whether this is the handle that [`Device::reserve`] lends.
    is_reserving: bool,
    _flush: Arc<FlushOnDrop>,
}

/// wgpu holds the buffers of pending writes and of work under way until the device is next used.
struct FlushOnDrop {
    shared: Arc<SharedDevice>,
    health: Arc<Health>,
}

impl Drop for FlushOnDrop {
    fn drop(&mut self) {
        let FlushOnDrop { shared, health } = &*self;
        if shared.status.is_reusable() {
            let _ =
                health.guarded(|| health.wait(&shared.inner, shared.queue.submit([]).as_slice()));
        }
    }
}

impl Device {
    pub fn new(shared: Arc<SharedDevice>, software: bool) -> Result<Device> {
        let health = Arc::new(Health::new(shared.status.clone(), software)?);
        let completion = health.guarded(|| {
            let _memory = lock(&shared.memory);
            Ok(shared.inner.create_buffer(&describe(COMPLETION_BYTES, STORAGE)))
        })?;
        Ok(Device {
            _flush: Arc::new(FlushOnDrop { shared: shared.clone(), health: health.afresh() }),
            shared,
            health,
            completion,
            expected: Arc::default(),
            requested: Arc::default(),
            is_reserving: false,
        })
    }

    /// All wgpu calls belong within this, or their errors end every simulation on the device.
    pub fn guarded<T>(&self, calls: impl FnOnce() -> Result<T>) -> Result<T> {
        self.health.guarded(calls)
    }

    /// Allocates buffers that may not fit, while no other simulation allocates or uploads. If they
    /// are refused, they are freed before another finds the card full.
    pub fn reserve<T>(&self, allocate: impl FnOnce(&Device) -> Result<T>) -> Result<T> {
        let _memory = self.lock_memory();
        let device = Device { is_reserving: true, ..self.clone() };
        self.guarded(|| {
            let buffers = allocate(&device)?;
            // Running out later, in an upload, would lose the device instead of refusing the grid.
            drop(device.storage(HEADROOM));
            Ok(buffers)
        })
    }

    fn lock_memory(&self) -> Option<MutexGuard<'_, ()>> {
        (!self.is_reserving).then(|| lock(&self.shared.memory))
    }

    pub fn buffer(&self, size: u64, usage: BufferUsages) -> Buffer {
        self.requested.fetch_add(size, Ordering::Relaxed);
        // After one refusal the rest are only counted.
        let size = if self.health.is_out_of_memory() { 0 } else { size };
        let _memory = self.lock_memory();
        self.shared.inner.create_buffer(&describe(size, usage))
    }

    /// Ahead of the next submission. This allocates too, and a refusal here loses the device.
    pub fn write(&self, buffer: &Buffer, offset: u64, bytes: &[u8]) {
        if !self.health.is_out_of_memory() {
            let _memory = self.lock_memory();
            self.shared.queue.write_buffer(buffer, offset, bytes);
        }
    }

    /// The size of all buffers asked for, granted or not.
    pub fn requested_bytes(&self) -> u64 {
        self.requested.load(Ordering::Relaxed)
    }

    pub fn storage(&self, size: u64) -> Buffer {
        self.buffer(size, STORAGE)
    }

    pub fn storage_with(&self, bytes: &[u8]) -> Buffer {
        let buffer = self.storage(bytes.len() as u64);
        self.write(&buffer, 0, bytes);
        buffer
    }

    /// A buffer through which `size` bytes can be read back.
    pub fn staging(&self, size: u64) -> Buffer {
        self.buffer(COMPLETION_BYTES + size, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
    }

    pub fn uniform(&self, bytes: &[u8]) -> Buffer {
        let buffer =
            self.buffer(bytes.len() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        self.write(&buffer, 0, bytes);
        buffer
    }

    pub fn compile(
        &self,
        name: &'static str,
        source: &str,
        bindings: &[Access],
    ) -> Result<Pipeline> {
        self.shared.pipeline(source, bindings, || {
            let pipeline = Pipeline::compile(&self.shared.inner, name, source, bindings)?;
            self.health.check().map(|()| pipeline)
        })
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.shared.inner.create_command_encoder(&Default::default())
    }
}

pub(super) const STORAGE: BufferUsages =
    BufferUsages::STORAGE.union(BufferUsages::COPY_SRC).union(BufferUsages::COPY_DST);

fn describe(size: u64, usage: BufferUsages) -> wgpu::BufferDescriptor<'static> {
    wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false }
}
