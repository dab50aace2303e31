//! A time-dependent boundary on the device: a ring buffer of frames, each with the ghost cells at
//! one time, which the host fills ahead of each batch.

use super::Gpu;
use super::clock::quad;
use super::sizes::{frame_ring_size, speed_pairs};
use super::upload::Upload;
use crate::error::Result;
use crate::solver::boundary::{SPARE_FRAMES, TimedBoundary};
use crate::solver::state::split;
use crate::solver::{Batch, Precision, Stepping};
use std::ops::Range;

pub(super) struct FrameRing {
    timed_boundary: TimedBoundary,
    uploaded: Range<i64>,
}

impl FrameRing {
    pub fn new(timed_boundary: TimedBoundary) -> FrameRing {
        FrameRing { timed_boundary, uploaded: 0..0 }
    }
}

impl Gpu {
    /// Uploads the frames that steps between two times need, and sets the host's clock to the first.
    pub(super) fn upload_frames(&mut self, span: [f64; 2]) -> Result<()> {
        let (Some(frame_ring), Some(buffer)) = (&mut self.frame_ring, &self.control.frames) else {
            return Ok(());
        };
        let (problem, precision) = (&self.problem, self.precision);
        let ([count, length], wanted) =
            (frame_ring_size(problem, precision), frame_ring.timed_boundary.frames_for(span));
        let kept = frame_ring.uploaded.contains(&wanted.start);
        let first = if kept { frame_ring.uploaded.end } else { wanted.start };
        let mut upload = Upload::to(&self.device, &self.staging);
        for (frame, ghosts) in
            (first..).zip(frame_ring.timed_boundary.paint_all(first..wanted.end)?)
        {
            let values = ghosts.points().flat_map(|ghost| {
                (0..problem.variables()).flat_map(|variable| {
                    let value = ghost.variable(problem.layout(), variable);
                    match precision {
                        Precision::F32 => split::<f32>(value).map(f64::from),
                        Precision::F64 => [value, 0.0],
                    }
                })
            });
            let speeds =
                quad(ghosts.wave_speeds(problem)).into_iter().take(2 * speed_pairs(problem));
            let values: Vec<_> = speeds.chain(values).collect();
            let offset = frame.rem_euclid(count as i64) as usize * 2 * length * precision.bytes();
            self.device
                .guarded(|| upload.write(buffer, offset as u64, &precision.to_bytes(&values)))?;
        }
        frame_ring.uploaded = wanted.start..wanted.end.max(first);
        let (frame, phase) = frame_ring.timed_boundary.moment(span[0]);
        self.clock.frame_time = [frame.rem_euclid(count as i64) as f64, phase];
        self.clock.interval =
            [frame_ring.timed_boundary.interval, frame_ring.timed_boundary.interval.recip()];
        Ok(())
    }

    /// Returns the batch with its budget cut to the frames uploaded.
    pub(super) fn upload_frames_for(&mut self, batch: Batch) -> Result<Batch> {
        let Some(frame_ring) = &self.frame_ring else { return Ok(batch) };
        let frames = frame_ring_size(&self.problem, self.precision)[0] - SPARE_FRAMES;
        let likely = 1.25 * batch.first * (self.steps_of(batch) + 1) as f64;
        let budget =
            batch.budget.min(likely).min(frames as f64 * frame_ring.timed_boundary.interval);
        self.upload_frames([batch.time, batch.time + budget.max(batch.first)])?;
        Ok(Batch { budget, ..batch })
    }

    /// Tells the device the `frame_time` after each step whose size is not in whole subdivisions.
    pub(super) fn plan_frame_times(&self, batch: Batch, steps: usize) {
        let Some(frame_ring) = &self.frame_ring else { return };
        let (count, mut time) = (frame_ring_size(&self.problem, self.precision)[0], batch.time);
        let sizes = match self.problem.stepping {
            Stepping::Fixed(dt) => vec![dt; steps - 1],
            _ => Vec::new(),
        };
        let frame_time = |size: f64| {
            time += size;
            let (frame, phase) = frame_ring.timed_boundary.moment(time);
            frame.rem_euclid(count as i64) as f64 + phase
        };
        let frame_times: Vec<_> = [batch.first].into_iter().chain(sizes).map(frame_time).collect();
        self.device.write(&self.control.sizes, 0, &self.precision.to_bytes(&frame_times));
    }
}
