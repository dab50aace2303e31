//! Small one-off kernels, for checking and measuring a device.

use super::adapter::Adapter;
use super::commands::{Command, submit};
use super::device::{Access, Device};
use super::shaders::{Shaders, Shape};
use crate::error::Result;
use crate::solver::{Precision, Problem};
use std::time::Instant;

/// Runs the WGSL function `fn row(given: Given) -> Found` on each row of `inputs`.
///
/// `source` defines it and may call the physics functions. `Given` and `Found` are arrays of
/// `real`, the second of length `outputs`; `zero()` is a 0 that the compiler cannot see.
pub(crate) fn evaluate(
    adapter: &Adapter,
    problem: &Problem,
    precision: Precision,
    source: &str,
    inputs: &[Vec<f64>],
    outputs: usize,
) -> Result<Vec<Vec<f64>>> {
    let device = Device::open(adapter, precision)?;
    let lengths = format!("const GIVEN = {};\nconst FOUND = {outputs};\n", inputs[0].len());
    let kernel = [&lengths, include_str!("../../shaders/kernels/evaluate.wgsl"), source].concat();
    let shader = Shaders { problem, precision, shape: Shape::Marching }.with_physics(&kernel);
    device.guarded(|| {
        let pipeline =
            device.compile("evaluate", &shader, &[Access::Uniform, Access::Read, Access::Write])?;
        let bytes = precision.to_bytes(&inputs.concat());
        let given = device.storage(bytes.len() as u64);
        device.queue.write_buffer(&given, 0, &bytes);
        let found = device.storage((inputs.len() * outputs * precision.bytes()) as u64);
        let buffers = [&device.uniform(&[0; 16]), &given, &found];
        let command = Command::dispatch(
            &device,
            &pipeline,
            &buffers,
            inputs.len().div_ceil(64),
            usize::MAX,
            0,
        );
        submit(&device, [&command], usize::MAX);
        let fetch = device.fetch(&device.staging(found.size()), [(&found, 0..found.size())]);
        let values = fetch.read(|bytes| precision.read_bytes(bytes))?;
        Ok(values.chunks(outputs).map(<[f64]>::to_vec).collect())
    })
}

/// The bytes a second that the device reads and writes when it copies buffers.
pub(crate) fn bandwidth(adapter: &Adapter) -> Result<f64> {
    // Together larger than the cache of any card.
    const BYTES: u64 = 128 << 20;
    let device = Device::open(adapter, Precision::F32)?;
    device.guarded(|| {
        let buffers: [_; 4] = std::array::from_fn(|_| device.storage(BYTES));
        let copy = |i: usize| Command::Copy {
            from: buffers[i % 4].clone(),
            range: 0..BYTES,
            to: buffers[(i + 1) % 4].clone(),
            offset: 0,
        };
        let copies = [0, 2, 1, 3].map(copy);
        let mut best: f64 = 0.0;
        for _ in 0..4 {
            let started = Instant::now();
            submit(&device, &copies, usize::MAX);
            device.wait(None)?;
            best = best
                .max((2 * BYTES) as f64 * copies.len() as f64 / started.elapsed().as_secs_f64());
        }
        Ok(best)
    })
}
