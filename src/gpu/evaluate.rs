//! Small one-off kernels, for checking and measuring a device.

use super::adapter::Adapter;
use super::commands::Command;
use super::device::Device;
use super::open::open;
use super::pipeline::Access;
use super::shaders::Shaders;
use super::tile::{Compiler, Shape};
use super::work::{Work, whole};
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
    let device = open(adapter)?;
    let shaders = Shaders { problem, precision, shape: Shape::Sweeps(Compiler::Card) };
    let shader = shaders.evaluate(source, inputs[0].len(), outputs)?;
    device.guarded(|| {
        let pipeline =
            device.compile("evaluate", &shader, &[Access::Uniform, Access::Read, Access::Write])?;
        let given = device.storage_with(&precision.to_bytes(&inputs.concat()));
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
        let staging = device.staging(found.size());
        let fetch = Work::on(&device).run([&command]).fetch(&staging, [whole(&found)]);
        let values = fetch.read(|bytes| precision.read_bytes(bytes))?;
        Ok(values.chunks(outputs).map(<[f64]>::to_vec).collect())
    })
}

/// The bytes a second that the device reads and writes when it copies buffers.
pub(crate) fn bandwidth(adapter: &Adapter) -> Result<f64> {
    // Four of these are larger than the cache of any card, but may not fit a small one.
    let mut bytes = 128 << 20;
    loop {
        let device = open(adapter)?;
        match device.guarded(|| copy_rate(&device, bytes)) {
            Err(_) if device.health.is_out_of_memory() && bytes > 1 << 20 => bytes /= 4,
            measured => return measured,
        }
    }
}

fn copy_rate(device: &Device, bytes: u64) -> Result<f64> {
    let buffers: [_; 4] =
        device.reserve(|device| Ok(std::array::from_fn(|_| device.storage(bytes))))?;
    let copies =
        [0, 2, 1, 3].map(|i| Command::mirror(&buffers[i], 0..bytes, &buffers[(i + 1) % 4]));
    let (staging, mut best) = (device.staging(0), 0f64);
    device.health.check()?;
    for _ in 0..4 {
        let started = Instant::now();
        Work::on(device).run(&copies).finish(&staging)?;
        best = best.max((2 * bytes) as f64 * copies.len() as f64 / started.elapsed().as_secs_f64());
    }
    Ok(best)
}
