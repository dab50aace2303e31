//! A compiled kernel, and its bindings.

use crate::error::{Error, Result};
use wgpu::Buffer;

/// Where every kernel finds the completion counter.
pub(super) const COMPLETION_BINDING: u32 = 15;

/// How a kernel uses a binding.
#[derive(Clone, Copy, PartialEq)]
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

impl Pipeline {
    /// For a shader with one entry point, which binds `bindings` and the completion counter in group 0.
    pub fn compile(
        device: &wgpu::Device,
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
            device.create_shader_module_trusted(descriptor, wgpu::ShaderRuntimeChecks::unchecked())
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
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let layouts = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&layout)],
            immediate_size: 0,
        };
        let inner = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(name),
            layout: Some(&device.create_pipeline_layout(&layouts)),
            module: &module,
            entry_point: None,
            // Every kernel writes its workgroup memory before it reads it.
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &[],
                zero_initialize_workgroup_memory: false,
            },
            cache: None,
        });
        Ok(Pipeline { name, inner, layout })
    }

    pub fn bind(
        &self,
        device: &wgpu::Device,
        buffers: &[&Buffer],
        completion: &Buffer,
    ) -> wgpu::BindGroup {
        let buffers = (0..).zip(buffers.iter().copied()).chain([(COMPLETION_BINDING, completion)]);
        let entries = buffers.map(|(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: buffer.as_entire_binding(),
        });
        let entries: Vec<_> = entries.collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.layout,
            entries: &entries,
        })
    }
}
