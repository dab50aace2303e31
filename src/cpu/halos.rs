//! The CPU back end on one subdomain among others.

use super::Cpu;
use crate::error::Result;
use crate::solver::state::Speeds;
use crate::solver::subdomain::{Fault, SubdomainSolver};
use crate::solver::totals::PartialIntegrals;
use crate::solver::{Batch, Increment, quiet};
use shockdrop_kernels::Compiled;

impl<T: Compiled> SubdomainSolver for Cpu<T> {
    fn halo_bytes(&self) -> usize {
        // Eight bytes a value: one f64, or an f32 and its compensation.
        8 * self.layout.values() / self.layout.rows * quiet::step_radius(&self.problem)
    }

    fn halos_to_send(&mut self, halos_to_send: &mut [Vec<u8>; 2]) -> Result<()> {
        let length = self.layout.tile_row_length();
        for (end, halo_to_send) in halos_to_send.iter_mut().enumerate() {
            halo_to_send.clear();
            for term in self.terms().into_iter().filter(|term| !term.is_empty()) {
                for tile_row in self.layout.tile_rows_of(self.subdomain.halo_to_send(end)) {
                    halo_to_send.extend_from_slice(bytemuck::cast_slice(
                        &term[tile_row * length..][..length],
                    ));
                }
            }
        }
        Ok(())
    }

    fn set_halos(&mut self, halos: &[Vec<u8>; 2]) -> Result<()> {
        let length = self.layout.tile_row_length();
        for (end, halo) in halos.iter().enumerate() {
            let mut received = halo.chunks(length * size_of::<T>());
            for term in [&mut self.bases[0], &mut self.compensation] {
                for (tile_row, bytes) in
                    self.layout.tile_rows_of(self.subdomain.halo(end)).zip(&mut received)
                {
                    bytemuck::cast_slice_mut(&mut term[tile_row * length..][..length])
                        .copy_from_slice(bytes);
                }
            }
        }
        Ok(())
    }

    fn begin(&mut self, batch: Batch) -> Result<()> {
        self.prepare_boundary(batch)?;
        self.activity.mark_active();
        let interior = self.subdomain.interior();
        self.sweep(0, batch.first, |row| interior.contains(&row));
        self.has_begun = true;
        Ok(())
    }

    fn undo(&mut self) {
        self.swap_states();
        (self.time, self.speeds) = self.before;
        self.activity.activate_all();
    }

    fn speeds(&self) -> Speeds {
        self.speeds
    }

    fn adopt(&mut self, speeds: Speeds) -> Result<()> {
        self.speeds = speeds;
        Ok(())
    }

    fn fault(&mut self, dt: f64) -> Result<Option<Fault>> {
        let stepped = self.try_step(dt);
        self.activity.activate_all();
        let Err((at, stage)) = stepped else { return Ok(None) };
        let (base, stages) = (&*self.bases[0], self.problem.integrator.weights().len());
        let terms: &[&[T]] = match Increment::of_stage(stage, stages).1 {
            _ if stage + 1 == stages => &[&self.bases[1]],
            Increment::Spare => &[base, &self.spare],
            Increment::Between => &[base, &self.between],
        };
        Ok(Some(Fault { stage, cell: self.subdomain.cell(at), point: self.sum(terms, at) }))
    }

    fn partial_integrals(&mut self) -> Result<PartialIntegrals> {
        let (layout, state, kernels, geometry) =
            (self.layout, [&*self.bases[0], &*self.compensation], &self.kernels, &self.geometry);
        let (length, rows) = (self.problem.integrals_length(), self.subdomain.inner());
        let mut by_line = vec![0.0; layout.tile_rows() * layout.depth * length];
        self.workers.share([&mut by_line], |_, chunk, [partial_integrals]| {
            let tile_rows =
                chunk.tile_rows.zip(partial_integrals.chunks_mut(layout.depth * length));
            for (tile_row, sets) in
                tile_rows.filter(|(tile_row, _)| rows.contains(&(tile_row % layout.rows)))
            {
                for (origin, integrals) in layout.lines(tile_row).zip(sets.chunks_mut(length)) {
                    kernels.cells.integrals(
                        layout.line(state, origin),
                        geometry.of_line(origin),
                        integrals,
                    );
                }
            }
        });
        let lines =
            layout.lines_of(rows).map(|origin| layout.line_start(origin) / layout.line_length());
        let sums = lines.flat_map(|line| &by_line[line * length..][..length]);
        let measured = self.problem.measured_cells().into_iter().map(|cell| self.point(cell));
        Ok(PartialIntegrals::new(&self.problem, (layout.pitch, sums.copied().collect()), measured))
    }

    fn work(&mut self) -> Result<Vec<usize>> {
        Ok(self.subdomain.inner().map(|row| self.activity.computed(row..row + 1)).collect())
    }
}
