//! The CPU back end on one subdomain among others.

use super::Cpu;
use crate::error::Result;
use crate::physics::measure::integrals::integrals_length;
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
        for (end, halo_to_send) in halos_to_send.iter_mut().enumerate() {
            halo_to_send.clear();
            for term in self.terms().into_iter().filter(|term| !term.is_empty()) {
                for line in self.layout.lines_of(self.subdomain.halo_to_send(end)) {
                    halo_to_send
                        .extend_from_slice(bytemuck::cast_slice(&term[self.layout.span(line)]));
                }
            }
        }
        Ok(())
    }

    fn set_halos(&mut self, halos: &[Vec<u8>; 2]) -> Result<()> {
        for (end, halo) in halos.iter().enumerate() {
            let mut received = halo.chunks(self.layout.line_length() * size_of::<T>());
            for term in [&mut self.bases[0], &mut self.compensation] {
                for (line, bytes) in
                    self.layout.lines_of(self.subdomain.halo(end)).zip(&mut received)
                {
                    bytemuck::cast_slice_mut(&mut term[self.layout.span(line)])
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

    fn speeds(&self) -> [f64; 2] {
        self.speeds
    }

    fn adopt(&mut self, speeds: [f64; 2]) -> Result<()> {
        self.speeds = speeds;
        Ok(())
    }

    fn fault(&mut self, dt: f64) -> Result<Option<Fault>> {
        let stepped = self.try_step(dt);
        self.activity.activate_all();
        let Err((held, stage)) = stepped else { return Ok(None) };
        let (base, stages) = (&*self.bases[0], self.problem.integrator.weights().len());
        let terms: &[&[T]] = match Increment::of_stage(stage, stages).1 {
            _ if stage + 1 == stages => &[&self.bases[1]],
            Increment::Spare => &[base, &self.spare],
            Increment::Between => &[base, &self.between],
        };
        let at = self.problem.grid.indices(held);
        Ok(Some(Fault { stage, cell: self.subdomain.cell(at), point: self.sum(terms, at) }))
    }

    fn partial_integrals(&mut self) -> Result<PartialIntegrals> {
        let (layout, state, kernels, geometry) =
            (self.layout, [&*self.bases[0], &*self.compensation], &self.kernels, &self.geometry);
        let (length, rows) = (integrals_length(self.problem.fluids.len()), self.subdomain.inner());
        let mut by_line = vec![0.0; layout.lines() * length];
        self.workers.share([&mut by_line], |_, chunk, [partial_integrals]| {
            let lines = chunk.lines.zip(partial_integrals.chunks_mut(length));
            for (line, integrals) in
                lines.filter(|(line, _)| rows.contains(&layout.origin(*line)[1]))
            {
                kernels.cells.integrals(
                    layout.line(state, line),
                    geometry.of_line(line),
                    integrals,
                );
            }
        });
        let sums = layout.lines_of(rows).flat_map(|line| &by_line[line * length..][..length]);
        let measured = self.problem.measured_cells().into_iter().map(|cell| self.point(cell));
        Ok(PartialIntegrals::new(&self.problem, (layout.pitch, sums.copied().collect()), measured))
    }

    fn work(&mut self) -> Result<Vec<usize>> {
        Ok(self.subdomain.inner().map(|row| self.activity.computed(row..row + 1)).collect())
    }
}
