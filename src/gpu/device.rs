//! An open device: buffers, pipelines, reading back, and its failures as errors.

use super::adapter::Adapter;
use crate::error::{Error, Result};
use crate::solver::Precision;
use std::ops::Range;
use std::sync::{Arc, OnceLock, mpsc};
use wgpu::{Buffer, BufferUsages};

#[derive(Clone)]
pub(super) struct Device {
    pub inner: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first thing that went wrong. wgpu reports it through callbacks.
    failure: Arc<OnceLock<String>>,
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
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        inner.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => "the GPU ran out of memory".into(),
                other => format!("the GPU reported an error: {other}"),
            });
        }));
        inner.set_device_lost_callback(move |_, message| {
            on_loss.get_or_init(|| {
                format!("the GPU was lost: its driver reset or removed it ({message})")
            });
        });
        Ok(Device { inner, queue, failure })
    }

    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |message| Err(Error::run(message)))
    }

    /// Runs wgpu calls. It panics on some failures of the driver, which become errors here.
    pub fn guarded<T>(&self, calls: impl FnOnce() -> Result<T>) -> Result<T> {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(calls));
        self.check()?;
        result.unwrap_or_else(|_| Err(Error::run("the GPU was lost: its driver stopped answering")))
    }

    pub fn buffer(&self, size: u64, usage: BufferUsages) -> Buffer {
        self.inner.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn storage(&self, size: u64) -> Buffer {
        self.buffer(size, BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST)
    }

    pub fn staging(&self, size: u64) -> Buffer {
        self.buffer(size, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
    }

    pub fn uniform(&self, bytes: &[u8]) -> Buffer {
        let buffer =
            self.buffer(bytes.len() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// Compiles a shader with one entry point, whose bindings in group 0 are `bindings`.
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
        let entries: Vec<_> = (0..).zip(bindings).map(entry).collect();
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
        self.check()?;
        Ok(Pipeline { name, inner, layout })
    }

    pub fn bind(&self, pipeline: &Pipeline, buffers: &[&Buffer]) -> wgpu::BindGroup {
        let entries = (0..).zip(buffers).map(|(binding, buffer)| wgpu::BindGroupEntry {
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

    /// Waits for one submission, or for all.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        let waited = self.inner.poll(wgpu::PollType::Wait { submission_index, timeout: None });
        self.check()?;
        waited.map(drop).map_err(|cause| Error::run(format!("the GPU did not finish: {cause}")))
    }

    /// Starts copying byte ranges of buffers, end to end, into `staging`.
    pub fn fetch<'a>(
        &self,
        staging: &Buffer,
        parts: impl IntoIterator<Item = (&'a Buffer, Range<u64>)>,
    ) -> Fetch {
        let (mut encoder, mut length) = (self.encoder(), 0);
        for (buffer, range) in parts {
            encoder.copy_buffer_to_buffer(
                buffer,
                range.start,
                staging,
                length,
                range.end - range.start,
            );
            length += range.end - range.start;
        }
        let submission = self.queue.submit([encoder.finish()]);
        let (sender, mapped) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, ..length, move |result| drop(sender.send(result)));
        Fetch { device: self.clone(), staging: staging.clone(), length, submission, mapped }
    }
}

/// Bytes on their way to the host.
pub(super) struct Fetch {
    device: Device,
    staging: Buffer,
    length: u64,
    submission: Option<wgpu::SubmissionIndex>,
    mapped: mpsc::Receiver<std::result::Result<(), wgpu::BufferAsyncError>>,
}

impl Fetch {
    /// Waits for the bytes and shows them to `look`.
    pub fn read<T>(self, look: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::run(format!("cannot read from the GPU: {cause}"))
        };
        self.device.wait(self.submission)?;
        self.mapped
            .recv()
            .map_err(|cause| unreadable(&cause))?
            .map_err(|cause| unreadable(&cause))?;
        let result = look(
            &self.staging.get_mapped_range(..self.length).map_err(|cause| unreadable(&cause))?,
        );
        self.staging.unmap();
        Ok(result)
    }
}
