//! Finding and choosing among the machine's wgpu adapters.

use super::shared::{SharedDevice, lock};
use crate::error::{Error, Result};
use crate::solver::Precision;
use crate::text;
use std::sync::{Arc, Mutex};
use wgpu::DeviceType;

#[derive(Clone)]
pub(crate) struct Adapter {
    pub(super) inner: wgpu::Adapter,
    pub info: wgpu::AdapterInfo,
    /// Common to all its clones.
    device: Arc<Mutex<Option<Arc<SharedDevice>>>>,
}

/// How to get an adapter on a machine that has none.
pub(crate) const NO_ADAPTER: &str = "no wgpu adapter was found; install your card's driver, or \
    the software Vulkan driver (Debian: mesa-vulkan-drivers and libvulkan1)";

impl Adapter {
    /// All adapters, those likely to be fastest first.
    ///
    /// They come from one instance, because NVIDIA's driver is reported to crash when several
    /// threads make their own. It is never closed, so nothing waits for a driver at exit.
    pub fn all() -> Vec<Adapter> {
        static BY_PROCESS: Mutex<Vec<(u32, Vec<Adapter>)>> = Mutex::new(Vec::new());
        let (mut found, process) = (lock(&BY_PROCESS), std::process::id());
        // A forked child, as of Python's `multiprocessing`, can neither use nor close its parent's.
        if found.last().is_none_or(|&(owner, _)| owner != process) {
            found.push((process, Adapter::enumerate()));
        }
        found[found.len() - 1].1.clone()
    }

    fn enumerate() -> Vec<Adapter> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.flags = wgpu::InstanceFlags::empty();
        let mut descriptor = descriptor.with_env();
        // Refuse a grid that does not fit the card, rather than page it. `with_env` resets this.
        descriptor.memory_budget_thresholds.for_resource_creation = Some(97);
        let instance = wgpu::Instance::new(descriptor);
        let found = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::PRIMARY));
        let mut adapters: Vec<_> = found
            .into_iter()
            .map(|inner| Adapter { info: inner.get_info(), inner, device: Arc::default() })
            .collect();
        // Vulkan alone offers f64, so it goes before the same card's other interfaces.
        adapters.sort_by_key(|adapter| {
            (adapter.kind().0, adapter.info.backend != wgpu::Backend::Vulkan)
        });
        adapters
    }

    /// Its device, and whether that was opened by this call.
    pub(super) fn shared_device(&self) -> Result<(Arc<SharedDevice>, bool)> {
        let mut device = lock(&self.device);
        match device.as_ref().filter(|device| device.status.is_reusable()) {
            Some(device) => Ok((device.clone(), false)),
            None => Ok((device.insert(Arc::new(SharedDevice::open(&self.inner)?)).clone(), true)),
        }
    }

    /// The same adapter with a device of its own, which a test may break.
    #[cfg(test)]
    pub(super) fn isolated(&self) -> Adapter {
        Adapter { device: Arc::default(), ..self.clone() }
    }

    /// The adapter with this index in [`Adapter::all`], or with this text in its name.
    pub fn named(wanted: &str) -> Result<Adapter> {
        let adapters = Adapter::all();
        let found =
            (0..).zip(&adapters).find(|(index, adapter)| adapter.answers_to(wanted, *index));
        let found = found.map(|(_, adapter)| adapter);
        found.cloned().ok_or_else(|| {
            let known = adapters.iter().enumerate().map(|(i, a)| format!("{i}: {}", a.info.name));
            Error::input(match known.collect::<Vec<_>>().join(", ") {
                known if known.is_empty() => NO_ADAPTER.into(),
                known => {
                    format!("there is no adapter {}; choose from {known}", text::quoted(wanted))
                }
            })
        })
    }

    fn answers_to(&self, wanted: &str, index: usize) -> bool {
        match wanted.parse::<usize>() {
            Ok(number) if number < 100 => number == index,
            _ => self.info.name.to_lowercase().contains(&wanted.to_lowercase()),
        }
    }

    /// The machine's cards of this one's kind that could be the one `wanted`, each once, with its index.
    pub fn alike(&self, wanted: Option<&str>, precision: Precision) -> Vec<(usize, Adapter)> {
        let usable = super::assigned::usable(&Adapter::all()).0;
        let fits = |(index, other): &(usize, Adapter)| {
            (other.info.device_type, other.info.backend)
                == (self.info.device_type, self.info.backend)
                && other.supports(precision)
                // Two software drivers have the same cores, and only round differently.
                && (!self.is_software() || other.info.name == self.info.name)
                && wanted.map_or(usable.contains(index), |wanted| other.answers_to(wanted, *index))
        };
        Adapter::all().into_iter().enumerate().filter(fits).collect()
    }

    /// A rank by likely speed, and a name.
    pub fn kind(&self) -> (u8, &'static str) {
        match self.info.device_type {
            DeviceType::DiscreteGpu => (0, "discrete GPU"),
            DeviceType::IntegratedGpu => (1, "integrated GPU"),
            DeviceType::VirtualGpu => (2, "virtual GPU"),
            DeviceType::Other => (3, "unknown kind"),
            DeviceType::Cpu => (4, "software driver"),
        }
    }

    pub fn is_software(&self) -> bool {
        self.info.device_type == DeviceType::Cpu
    }

    /// Whether its buffers come out of the machine's own memory.
    pub fn shares_memory(&self) -> bool {
        matches!(self.info.device_type, DeviceType::Cpu | DeviceType::IntegratedGpu)
    }

    pub fn supports(&self, precision: Precision) -> bool {
        precision == Precision::F32 || self.inner.features().contains(wgpu::Features::SHADER_F64)
    }
}
