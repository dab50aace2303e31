//! The one device that the process opens on an adapter, and the pipelines compiled on it.
//!
//! NVIDIA's driver is reported to fail after about ten devices in a process. So all simulations
//! share one, in both precisions, and only a device that has failed is replaced.

use super::health::{DeviceStatus, report_error};
use super::pipeline::{Access, Pipeline};
use crate::error::{Error, Result};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The pipelines that are kept for later simulations. Each needs five to thirteen.
pub(super) const KEPT_PIPELINES: usize = 64;
/// Buffers smaller than this share blocks of this size. The allocator never frees its last block.
pub(super) const BLOCK_BYTES: u64 = 8 << 20;

pub(super) struct SharedDevice {
    pub inner: wgpu::Device,
    pub queue: wgpu::Queue,
    pub status: Arc<DeviceStatus>,
    /// Held to allocate. See `Device::reserve`.
    pub memory: Mutex<()>,
    /// With their sources and bindings, the most recently used last.
    pipelines: Mutex<Vec<(String, Vec<Access>, Pipeline)>>,
}

/// No panic can leave the data of these locks inconsistent.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl SharedDevice {
    pub fn open(adapter: &wgpu::Adapter) -> Result<SharedDevice> {
        let wanted = wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::SHADER_F64;
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wanted,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::Manual {
                suballocated_device_memory_block_size: BLOCK_BYTES..BLOCK_BYTES,
            },
            ..Default::default()
        };
        let (inner, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| {
                Error::run(format!("cannot open {}: {cause}", adapter.get_info().name))
            })?;
        let status = Arc::new(DeviceStatus::default());
        let (on_error, on_loss) = (status.clone(), status.clone());
        inner.on_uncaptured_error(Arc::new(move |error| report_error(&error, &on_error)));
        inner.set_device_lost_callback(move |_, message| {
            on_loss.fail(format!("the GPU was lost: its driver reset or removed it ({message})"));
        });
        Ok(SharedDevice {
            inner,
            queue,
            status,
            memory: Mutex::default(),
            pipelines: Mutex::default(),
        })
    }

    /// The pipeline that was kept for this source, or else the one that `compile` gives.
    pub fn pipeline(
        &self,
        source: &str,
        bindings: &[Access],
        compile: impl FnOnce() -> Result<Pipeline>,
    ) -> Result<Pipeline> {
        let matches = |kept: &(String, Vec<_>, _)| kept.0 == source && kept.1 == bindings;
        let kept =
            lock(&self.pipelines).iter().find(|kept| matches(kept)).map(|kept| kept.2.clone());
        // Without the lock, because it can take seconds.
        let pipeline = kept.map_or_else(compile, Ok)?;
        let mut pipelines = lock(&self.pipelines);
        pipelines.retain(|kept| !matches(kept));
        if pipelines.len() == KEPT_PIPELINES {
            pipelines.remove(0);
        }
        pipelines.push((source.into(), bindings.into(), pipeline.clone()));
        Ok(pipeline)
    }
}

impl Drop for SharedDevice {
    /// Closing a queue waits for it without a limit, so a device that has failed is left open.
    fn drop(&mut self) {
        if !self.status.is_reusable() {
            std::mem::forget(self.queue.clone());
        }
    }
}
