//! A [`Drive`]'s frames on the device: a ring that the host fills ahead of each batch.

use super::Gpu;
use super::sizes::{SPARE_FRAMES, layer_starts, reel_dimensions};
use super::slab::Slab;
use crate::error::Result;
use crate::solver::drive::Drive;
use crate::solver::grid::{Boundary, GHOSTS};
use crate::solver::state::split;
use crate::solver::{Batch, Precision, Problem, Stepping};
use std::ops::Range;

pub(super) struct Reel {
    drive: Drive,
    uploaded: Range<i64>,
}

impl Reel {
    pub fn new(drive: Drive) -> Reel {
        Reel { drive, uploaded: 0..0 }
    }
}

/// The `Spot` of `shaders/kernels/drive.wgsl` for each fixed ghost that a slab stores.
pub(super) fn spots(problem: &Problem, slab: &Slab) -> Vec<[i32; 4]> {
    let ([columns, all_rows], starts) = (problem.grid.shape(), &layer_starts(problem));
    let (fixed, portion) = (|layer: usize| starts[layer + 1] > starts[layer], problem.portion());
    let mut spots = Vec::new();
    let mut add = |column: usize, row: usize, index: usize| {
        spots.push([column, row, index, 0].map(|number| number as i32));
    };
    for stored in 0..slab.rows.len() + 2 * GHOSTS * (problem.grid.dimensions - 1) {
        let slot = stored.checked_sub(slab.rows.len());
        match slot.filter(|slot| slab.neighbours[slot / GHOSTS].is_none()) {
            Some(slot) if portion.axis.ends[slot / GHOSTS] == Boundary::Fixed => {
                // A corner repeats the nearest ghost of its row.
                let nearest = (0..columns).chain([0; GHOSTS]).chain([columns - 1; GHOSTS]);
                for (column, along) in nearest.enumerate() {
                    add(column, stored, starts[2 * GHOSTS + slot] + along);
                }
            }
            Some(_) => {}
            None => {
                let own = slot.map_or(stored as isize, |slot| slab.axes[1].ghost_position(slot));
                let position = portion.position(slab.rows.start as isize + own);
                let row = position.rem_euclid(all_rows as isize) as usize;
                for slot in (0..2 * GHOSTS).filter(|&slot| fixed(slot)) {
                    add(columns + slot, stored, starts[slot] + row);
                }
            }
        }
    }
    spots
}

impl Gpu {
    /// Uploads the frames that steps between two times need, and sets the host's clock to the first.
    pub(super) fn cue(&mut self, span: [f64; 2]) -> Result<()> {
        let (Some(reel), Some(buffer)) = (&mut self.reel, &self.logbook.frames) else {
            return Ok(());
        };
        let (problem, precision) = (&self.problem, self.precision);
        let ([count, length], wanted) =
            (reel_dimensions(problem, precision), reel.drive.frames_for(span));
        let kept = reel.uploaded.contains(&wanted.start);
        let first = if kept { reel.uploaded.end } else { wanted.start };
        for (frame, ghosts) in (first..).zip(reel.drive.paint_all(first..wanted.end)?) {
            let values = ghosts.points().flat_map(|ghost| {
                (0..problem.variables()).flat_map(|variable| {
                    let value = ghost.variable(problem.fluids.len(), problem.scheme, variable);
                    match precision {
                        Precision::F32 => split::<f32>(value).map(f64::from),
                        Precision::F64 => [value, 0.0],
                    }
                })
            });
            let values: Vec<_> = ghosts.wave_speeds(problem).into_iter().chain(values).collect();
            let offset = frame.rem_euclid(count as i64) as usize * 2 * length * precision.bytes();
            self.device.queue.write_buffer(buffer, offset as u64, &precision.to_bytes(&values));
        }
        reel.uploaded = wanted.start..wanted.end.max(first);
        let (frame, phase) = reel.drive.moment(span[0]);
        self.clock.moment = [frame.rem_euclid(count as i64) as f64, phase];
        self.clock.interval = [reel.drive.interval, reel.drive.interval.recip()];
        Ok(())
    }

    /// Cues a batch, with its budget cut to the frames that it gets.
    pub(super) fn cue_batch(&mut self, batch: Batch) -> Result<Batch> {
        let Some(reel) = &self.reel else { return Ok(batch) };
        let frames = reel_dimensions(&self.problem, self.precision)[0] - SPARE_FRAMES;
        let likely = 1.25 * batch.first * (self.steps_of(batch) + 1) as f64;
        let budget = batch.budget.min(likely).min(frames as f64 * reel.drive.interval);
        self.cue([batch.time, batch.time + budget.max(batch.first)])?;
        Ok(Batch { budget, ..batch })
    }

    /// Tells the wound clock the moment after each step whose size is not in whole ticks.
    pub(super) fn plan_moments(&self, batch: Batch, steps: usize) {
        let Some(reel) = &self.reel else { return };
        let (count, mut time) = (reel_dimensions(&self.problem, self.precision)[0], batch.time);
        let sizes = match self.problem.stepping {
            Stepping::Fixed(dt) => vec![dt; steps - 1],
            Stepping::Cfl(_) => Vec::new(),
        };
        let moment = |size: f64| {
            time += size;
            let (frame, phase) = reel.drive.moment(time);
            frame.rem_euclid(count as i64) as f64 + phase
        };
        let moments: Vec<_> = [batch.first].into_iter().chain(sizes).map(moment).collect();
        self.device.queue.write_buffer(&self.logbook.sizes, 0, &self.precision.to_bytes(&moments));
    }
}
