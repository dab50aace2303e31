//! An open device, with its buffers and pipelines.

use super::adapter::Adapter;
use super::health::Health;
use crate::error::{Error, Result};
use crate::solver::Precision;
use bytemuck::{Pod, Zeroable};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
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

/// Where every kernel finds the completion counter.
pub(super) const COMPLETION_BINDING: u32 = 15;

#[derive(Clone)]
pub(super) struct Device {
    pub inner: wgpu::Device,
    pub queue: wgpu::Queue,
    pub health: Arc<Health>,
    pub completion: Buffer,
    /// The completion counter's two counts once all work so far is done.
    pub expected: Arc<[AtomicU32; 2]>,
    requested: Arc<AtomicU64>,
}

impl Drop for Device {
    /// Closing a queue waits for it without a limit, so a failed device is left open.
    fn drop(&mut self) {
        if self.health.check().is_err() && !self.health.is_out_of_memory() {
            std::mem::forget(self.queue.clone());
        }
    }
}

/// How a kernel uses a binding.
#[derive(Clone, Copy)]
pub(super) enum Access {
    Uniform,
    Read,
    Write,
}

#[derive(Clone)]
pub(super) struct Pipeline {
    pub name: &'static str,
    pub inner: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
}

impl Device {
    pub fn open(adapter: &Adapter, precision: Precision) -> Result<Device> {
        let mut features = adapter.inner.features() & wgpu::Features::TIMESTAMP_QUERY;
        features.set(wgpu::Features::SHADER_F64, precision == Precision::F64);
        let descriptor = wgpu::DeviceDescriptor {
            required_features: features,
            required_limits: adapter.inner.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (inner, queue) = pollster::block_on(adapter.inner.request_device(&descriptor))
            .map_err(|cause| Error::run(format!("cannot open {}: {cause}", adapter.info.name)))?;
        let health = Arc::new(Health::new(adapter.is_software())?);
        let (on_error, on_loss) = (health.clone(), health.clone());
        inner.on_uncaptured_error(Arc::new(move |error| on_error.report(&error)));
        inner.set_device_lost_callback(move |_, message| {
            on_loss.fail(format!("the GPU was lost: its driver reset or removed it ({message})"));
        });
        let completion = inner.create_buffer(&describe(COMPLETION_BYTES, STORAGE));
        Ok(Device {
            inner,
            queue,
            health,
            completion,
            expected: Arc::default(),
            requested: Arc::default(),
        })
    }

    /// Runs wgpu calls, unless the device has failed. wgpu reports some failures through callbacks
    /// and panics on others; both become errors here.
    pub fn guarded<T>(&self, calls: impl FnOnce() -> Result<T>) -> Result<T> {
        self.health.check()?;
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(calls));
        self.health.check()?;
        result.unwrap_or_else(|_| {
            Err(self.health.fail("the GPU was lost: its driver stopped answering"))
        })
    }

    pub fn buffer(&self, size: u64, usage: BufferUsages) -> Buffer {
        self.requested.fetch_add(size, Ordering::Relaxed);
        // After one refusal the rest are only counted.
        let size = if self.health.is_out_of_memory() { 0 } else { size };
        self.inner.create_buffer(&describe(size, usage))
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
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// A buffer through which `size` bytes can be read back.
    pub fn staging(&self, size: u64) -> Buffer {
        self.buffer(COMPLETION_BYTES + size, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
    }

    pub fn uniform(&self, bytes: &[u8]) -> Buffer {
        let buffer =
            self.buffer(bytes.len() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// Compiles a shader with one entry point, which binds `bindings` and the completion counter.
    pub fn compile(
        &self,
        name: &'static str,
        source: &str,
        bindings: &[Access],
    ) -> Result<Pipeline> {
        // wgpu's own parse error has no detail.
        naga::front::wgsl::parse_str(source).map_err(|cause| {
            Error::run(format!("the shader `{name}` is wrong: {}", cause.emit_to_string(source)))
        })?;
        let descriptor = wgpu::ShaderModuleDescriptor {
            label: Some(name),
            source: wgpu::ShaderSource::Wgsl(source.into()),
        };
        // SAFETY: the shaders are our own. Their loops have fixed bounds, and no index or divisor
        // depends on the state, only on sizes that `Slab` takes from the buffers. The checks are
        // off because they keep loops from unrolling, which puts every local array in memory.
        #[expect(unsafe_code)]
        let module = unsafe {
            self.inner
                .create_shader_module_trusted(descriptor, wgpu::ShaderRuntimeChecks::unchecked())
        };
        let entry = |(binding, access): (u32, &Access)| {
            let ty = match access {
                Access::Uniform => wgpu::BufferBindingType::Uniform,
                Access::Read => wgpu::BufferBindingType::Storage { read_only: true },
                Access::Write => wgpu::BufferBindingType::Storage { read_only: false },
            };
            let ty =
                wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
            wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty,
                count: None,
            }
        };
        let completion = (COMPLETION_BINDING, &Access::Write);
        let entries: Vec<_> = (0..).zip(bindings).chain([completion]).map(entry).collect();
        let layout = self.inner.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let layouts = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&layout)],
            immediate_size: 0,
        };
        let inner = self.inner.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(name),
            layout: Some(&self.inner.create_pipeline_layout(&layouts)),
            module: &module,
            entry_point: None,
            // Every kernel writes its workgroup memory before it reads it.
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &[],
                zero_initialize_workgroup_memory: false,
            },
            cache: None,
        });
        self.health.check()?;
        Ok(Pipeline { name, inner, layout })
    }

    pub fn bind(&self, pipeline: &Pipeline, buffers: &[&Buffer]) -> wgpu::BindGroup {
        let buffers =
            (0..).zip(buffers.iter().copied()).chain([(COMPLETION_BINDING, &self.completion)]);
        let entries = buffers.map(|(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: buffer.as_entire_binding(),
        });
        let entries: Vec<_> = entries.collect();
        self.inner.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.layout,
            entries: &entries,
        })
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.inner.create_command_encoder(&Default::default())
    }
}

pub(super) const STORAGE: BufferUsages =
    BufferUsages::STORAGE.union(BufferUsages::COPY_SRC).union(BufferUsages::COPY_DST);

fn describe(size: u64, usage: BufferUsages) -> wgpu::BufferDescriptor<'static> {
    wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false }
}
