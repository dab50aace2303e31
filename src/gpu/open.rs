//! Giving a simulation a device that works.

use super::adapter::Adapter;
use super::device::Device;
use super::work::Work;
use crate::error::Result;

/// The adapter's shared device, or a new one if that has failed.
pub(super) fn open(adapter: &Adapter) -> Result<Device> {
    let (shared, is_new) = adapter.shared_device()?;
    if !is_new {
        // A device that was lost while idle, as when a laptop sleeps, only shows it when it is used.
        let probe = Device::new(shared.clone(), adapter.is_software())?;
        let _ = probe.guarded(|| Work::on(&probe).finish(&probe.staging(0)));
    }
    let shared = if shared.status.is_reusable() { shared } else { adapter.shared_device()?.0 };
    Device::new(shared, adapter.is_software())
}
