//! The buffers in which pictures reach the host.

use super::device::Device;
use crate::error::{Error, Result};
use std::ops::Range;
use std::sync::mpsc;
use wgpu::Buffer;

/// The batches whose pictures may be on their way at once.
const IN_FLIGHT: usize = 3;

/// Buffers in the host's memory. While the writers hold them all, the stepping waits.
pub(super) struct StagingPool {
    give_back: mpsc::Sender<Buffer>,
    spare: mpsc::Receiver<Buffer>,
}

impl StagingPool {
    /// `None` if they do not fit, which does not fail the `device`.
    pub fn new(device: &Device, bytes: u64) -> Result<Option<StagingPool>> {
        let (trial, (give_back, spare)) =
            (Device::new(device.shared.clone(), false)?, mpsc::channel());
        if bytes > device.shared.inner.limits().max_buffer_size / 2 {
            return Ok(None);
        }
        let buffers = trial.reserve(|trial| Ok([(); IN_FLIGHT].map(|()| trial.staging(bytes))));
        if trial.health.is_out_of_memory() {
            return Ok(None);
        }
        buffers?.into_iter().for_each(|buffer| _ = give_back.send(buffer));
        Ok(Some(StagingPool { give_back, spare }))
    }

    pub fn lease(&self, device: &Device) -> Result<Lease> {
        let buffer = self.spare.recv().map_err(|_| Error::run("the pictures' buffers are gone"))?;
        let (device, give_back) = (device.clone(), self.give_back.clone());
        Ok(Lease { device, buffer, is_mapped: false, give_back })
    }
}

/// One of those. It returns to its pool when dropped, read or not, so that no one waits for ever.
pub(super) struct Lease {
    pub device: Device,
    pub buffer: Buffer,
    pub is_mapped: bool,
    give_back: mpsc::Sender<Buffer>,
}

impl Lease {
    pub fn read<T>(&self, range: Range<u64>, look: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let view = self.buffer.get_mapped_range(range);
        Ok(look(&view.map_err(|cause| self.device.health.unreadable(cause))?))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if self.is_mapped {
            let _ = self.device.guarded(|| {
                self.buffer.unmap();
                Ok(())
            });
        }
        // The solver may be gone already.
        let _ = self.give_back.send(self.buffer.clone());
    }
}
