//! The outputs within a batch. Each is copied aside as its step ends, and all come back in the batch's one wait.

use super::Gpu;
use super::clock::Clock;
use super::painter::{Painter, padded};
use super::pool::Lease;
use super::work::{Mapping, Work};
use crate::error::{Error, Result};
use crate::solver::Record;
use crate::solver::layer::{PendingLayers, Shaded};
use crate::solver::totals::Totals;
use std::sync::Arc;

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
        Ok(Recording { gpu, painter, lease: painter.pool.lease(&gpu.device)?, steps: Vec::new() })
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
    pub(super) fn paint_now(&self) -> Result<PendingLayers> {
        let mut recording = Recording::new(self)?;
        let fetch = recording.add(Work::on(&self.device), 0).fetch(&self.staging, []);
        let mapping = recording.map();
        fetch.read(|_| ())?;
        Ok(recording.receive(mapping)?.remove(0).2)
    }
}
