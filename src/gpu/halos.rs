//! The GPU back end as one subdomain among others. Halos pass through the host.

use super::Gpu;
use super::clock::{self, Clock, NO_CELL, quad};
use super::tile::Tile;
use super::upload::Upload;
use super::work::{Part, Work};
use crate::error::Result;
use crate::solver::Batch;
use crate::solver::grid::indices_in;
use crate::solver::quiet::{self, FULL_STEPS};
use crate::solver::state::Speeds;
use crate::solver::subdomain::{Fault, SubdomainSolver};
use crate::solver::totals::PartialIntegrals;
use std::ops::Range;

impl Gpu {
    /// Where the state of some held rows is stored.
    fn stored(&self, rows: Range<usize>) -> impl Iterator<Item = Part<'_>> {
        rows.flat_map(|row| {
            let slab = self.slab_of(row);
            let bytes = slab.bytes_of(slab.share_of(&(row..row + 1)));
            self.terms(slab, None).into_iter().map(move |buffer| (buffer, bytes.clone()))
        })
    }
}

impl SubdomainSolver for Gpu {
    fn halo_bytes(&self) -> usize {
        let terms = 1 + usize::from(self.single());
        terms * self.slabs[0].row_bytes as usize * quiet::step_radius(&self.problem)
    }

    fn halos_to_send(&mut self, halos_to_send: &mut [Vec<u8>; 2]) -> Result<()> {
        self.device.guarded(|| {
            let parts = (0..2).flat_map(|end| self.stored(self.subdomain.halo_to_send(end)));
            Work::on(&self.device).fetch(&self.staging, parts).read(|bytes| {
                let (lower, upper) = bytes.split_at(halos_to_send[0].len());
                halos_to_send[0].copy_from_slice(lower);
                halos_to_send[1].copy_from_slice(upper);
            })
        })
    }

    fn set_halos(&mut self, halos: &[Vec<u8>; 2]) -> Result<()> {
        self.device.guarded(|| {
            let mut upload = Upload::to(&self.device, &self.staging);
            for (end, halo) in halos.iter().enumerate() {
                let rows = halo.chunks(self.slabs[0].row_bytes as usize);
                for ((buffer, range), bytes) in self.stored(self.subdomain.halo(end)).zip(rows) {
                    upload.write(buffer, range.start, bytes)?;
                }
            }
            Work::on(&self.device).run(&self.programs[self.parity].after_halos).send();
            Ok(())
        })
    }

    fn begin(&mut self, batch: Batch) -> Result<()> {
        let batch = self.upload_frames_for(batch)?;
        self.device.clone().guarded(|| {
            self.begun = Some(self.reset_clock_for(batch));
            let commands = self.restore().chain(&self.programs[self.parity].opening);
            Work::on(&self.device).run_in_parts(commands, self.most_cells()).send();
            self.holds_picture = false;
            Ok(())
        })
    }

    fn undo(&mut self) {
        self.parity = 1 - self.parity;
        self.clock =
            Clock { full_steps: FULL_STEPS.into(), resets: self.clock.resets, ..self.before };
    }

    fn speeds(&self) -> Speeds {
        self.clock.speeds()
    }

    /// The device sizes the step, because its division may round unlike the host's.
    fn adopt(&mut self, speeds: Speeds) -> Result<()> {
        if speeds == self.clock.speeds() {
            return Ok(());
        }
        let ghost_speeds = std::mem::replace(&mut self.clock.ghost_speeds, quad(speeds));
        self.device.clone().guarded(|| {
            self.reset_clock(clock::STARTING, 0.0, 0.0);
            let next_step = self.programs[self.parity].start.last();
            let clock = self.read_clock(Work::on(&self.device).run(next_step))?;
            self.clock = Clock { ghost_speeds, ..clock };
            Ok(())
        })
    }

    fn fault(&mut self, dt: f64) -> Result<Option<Fault>> {
        self.device.clone().guarded(|| {
            self.reset_clock(clock::RUNNING, dt, 0.0);
            let program = &self.programs[self.parity];
            Work::on(&self.device).run_in_parts(&program.opening, self.most_cells()).send();
            for (stage, commands) in program.stages.iter().enumerate() {
                let held: u32 = Work::on(&self.device)
                    .run_in_parts(commands, self.most_cells())
                    .fetch(&self.staging, [(&self.control.activity, 0..4)])
                    .read(bytemuck::pod_read_unaligned)?;
                if held != NO_CELL {
                    let at = indices_in(self.subdomain.shape(), held as usize);
                    let point = self.read_points(Some(stage), &[at])?[0];
                    return Ok(Some(Fault { stage, cell: self.subdomain.cell(at), point }));
                }
            }
            Ok(None)
        })
    }

    fn partial_integrals(&mut self) -> Result<PartialIntegrals> {
        self.device.guarded(|| self.read_integrals())
    }

    fn work(&mut self) -> Result<Vec<usize>> {
        let (rows, tile) =
            (self.subdomain.axis.cells, Tile::new(self.shape, &self.problem, self.precision));
        let widths = tile.row_cells(&self.problem.grid);
        let (mut cells, bytes) = (vec![0; rows], size_of::<[u32; 2]>());
        for slab in &self.slabs {
            let add = |index: usize, span: &[u8]| {
                let [first, count]: [u32; 2] = bytemuck::pod_read_unaligned(span);
                let active = cells.iter_mut().skip(slab.rows.start + first as usize);
                active
                    .take(count as usize)
                    .for_each(|cells| *cells += widths[index % widths.len()]);
            };
            let all = 0..slab.active_rows.size() as usize / bytes;
            self.device.guarded(|| self.raw_records(&slab.active_rows, all, bytes, add))?;
        }
        Ok(cells[self.subdomain.inner()].to_vec())
    }
}
