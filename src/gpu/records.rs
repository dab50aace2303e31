//! The outputs within a batch. Each is copied aside as its step ends, and all come back in the batch's one wait.

use super::Gpu;
use super::clock::Clock;
use super::device::Device;
use super::painter::{Painter, padded};
use super::work::{Mapping, Part, Work, whole};
use crate::error::{Error, Result};
use crate::solver::Record;
use crate::solver::layer::{PendingLayers, Shaded};
use crate::solver::totals::Totals;
use std::ops::Range;
use std::sync::{Arc, mpsc};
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
}

/// One of those. It returns to its pool when dropped, read or not, so that no one waits for ever.
struct Lease {
    device: Device,
    buffer: Buffer,
    is_mapped: bool,
    give_back: mpsc::Sender<Buffer>,
}

impl Lease {
    fn read<T>(&self, range: Range<u64>, look: impl FnOnce(&[u8]) -> T) -> Result<T> {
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

/// The outputs of one batch so far.
pub(super) struct Recording<'a> {
    gpu: &'a Gpu,
    painter: &'a Painter,
    lease: Lease,
    /// The batch's steps before each.
    steps: Vec<usize>,
}

impl<'a> Recording<'a> {
    pub fn new(gpu: &'a Gpu) -> Result<Recording<'a>> {
        let painter = gpu.painter.as_ref().ok_or_else(|| Error::run("no layers were prepared"))?;
        let buffer =
            painter.pool.spare.recv().map_err(|_| Error::run("the pictures' buffers are gone"))?;
        let lease = Lease {
            device: gpu.device.clone(),
            buffer,
            is_mapped: false,
            give_back: painter.pool.give_back.clone(),
        };
        Ok(Recording { gpu, painter, lease, steps: Vec::new() })
    }

    /// Adds the state after so many steps, with its integrals if it has taken any.
    pub fn add<'w>(&mut self, mut work: Work<'w>, steps: usize) -> Work<'w> {
        let (gpu, buffer) = (self.gpu, &self.lease.buffer);
        let (parity, start) =
            ((gpu.parity + steps) % 2, self.steps.len() as u64 * self.painter.record_bytes);
        if steps > 0 {
            work = work.run(&gpu.programs[parity].integrals);
            let mut offset = start;
            for (from, range) in gpu.recorded() {
                work = work.keep((from, range.clone()), buffer, offset);
                offset += range.end;
            }
        }
        self.steps.push(steps);
        self.painter.paint(work, (&gpu.slabs, parity), (buffer, start + self.painter.head_bytes))
    }

    /// Call it once the work is submitted, and before waiting for that.
    pub fn map(&self) -> Mapping {
        Mapping::of(&self.lease.buffer, self.steps.len() as u64 * self.painter.record_bytes)
    }

    /// For each output, the steps before it, its clock and integrals, and its layers.
    fn receive(mut self, mapping: Mapping) -> Result<Vec<(usize, Vec<f64>, PendingLayers)>> {
        mapping.receive(&self.gpu.device.health)?;
        self.lease.is_mapped = true;
        let Painter { head_bytes, range_bytes, record_bytes, .. } = *self.painter;
        let precision = self.gpu.precision;
        let lease = Arc::new(self.lease);
        let head = self.gpu.recorded().map(|(_, range)| range.end).sum::<u64>();
        let output = |(start, &steps): (u64, &usize)| {
            let values = lease.read(start..start + head, |bytes| precision.read_bytes(bytes))?;
            let (lease, cells) = (lease.clone(), self.painter.cells());
            let all = move |mut rest: &[u8]| {
                let mut take = |count: usize, room: u64| {
                    &rest.split_off(..room as usize).unwrap_or_default()[..count]
                };
                let shaded = |parts: Vec<usize>| {
                    let ranges = precision.read_bytes(take(range_bytes as usize, range_bytes));
                    let bytes =
                        Vec::from_iter(parts.into_iter().map(|cells| take(cells, padded(cells))))
                            .concat();
                    Shaded {
                        bytes,
                        extremes: (ranges[2] <= ranges[3]).then(|| [ranges[2], ranges[3]]),
                    }
                };
                cells.into_iter().map(shaded).collect()
            };
            let layers = move || {
                lease.device.guarded(|| lease.read(start + head_bytes..start + record_bytes, all))
            };
            Ok((steps, values, Box::new(layers) as PendingLayers))
        };
        (0..).step_by(record_bytes as usize).zip(&self.steps).map(output).collect()
    }

    /// The outputs within the steps that were `taken`. Later ones have painted some other buffer.
    pub fn finish(self, mapping: Mapping, taken: usize) -> Result<Vec<Record>> {
        let gpu = self.gpu;
        let record = |(steps, values, layers): (usize, Vec<f64>, PendingLayers)| {
            let (clock, integrals) = values.split_at(Clock::VALUES);
            let clock: Clock = bytemuck::cast_slice(clock)[0];
            if clock.resets != gpu.clock.resets || clock.steps != steps as f64 {
                return Err(gpu.device.health.dropped_work());
            }
            let totals = Totals::of(&gpu.problem, &gpu.own_integrals(integrals)?);
            Ok(Record {
                steps,
                totals,
                highest_pressure: clock.highest,
                highest_tension: clock.tension,
                layers,
            })
        };
        self.receive(mapping)?.into_iter().filter(|output| output.0 <= taken).map(record).collect()
    }
}

impl Gpu {
    /// What an output keeps besides its layers.
    pub(super) fn recorded(&self) -> impl Iterator<Item = Part<'_>> {
        [whole(&self.control.clock)].into_iter().chain(self.control.all_integrals())
    }

    pub(super) fn paint_now(&self) -> Result<PendingLayers> {
        let mut recording = Recording::new(self)?;
        let fetch = recording.add(Work::on(&self.device), 0).fetch(&self.staging, []);
        let mapping = recording.map();
        fetch.read(|_| ())?;
        Ok(recording.receive(mapping)?.remove(0).2)
    }
}
