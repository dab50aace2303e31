//! Moving states and measurements between the host and the slabs.

use super::Gpu;
use super::commands::Command;
use super::slab::{SEGMENT, Slab};
use super::work::{LEDGER_BYTES, Work};
use crate::error::{Error, Result};
use crate::physics::measure::tally::{EXTREMES, tally_length};
use crate::physics::state::conserved::Point;
use crate::solver::grid::GHOSTS;
use crate::solver::state::{Ghosts, State, split};
use crate::solver::totals::Totals;
use crate::solver::{Increment, PendingField, Precision};
use wgpu::Buffer;

/// How much is uploaded at once. wgpu stages it in a heap that is small on many cards.
const UPLOAD_BYTES: u64 = 1 << 20;

impl Gpu {
    fn single(&self) -> bool {
        self.precision == Precision::F32
    }

    /// The bytes that one read-back can bring.
    fn room(&self) -> usize {
        (self.staging.size() - LEDGER_BYTES) as usize
    }

    pub(super) fn upload(&self, state: &State, ghosts: &Ghosts) -> Result<()> {
        let device = &self.device;
        for slab in &self.slabs {
            let stored_rows = (slab.base(0).size() / slab.row_bytes) as usize;
            let rows: Vec<_> = (0..stored_rows).collect();
            for rows in rows.chunks(UPLOAD_BYTES.div_ceil(slab.row_bytes) as usize) {
                let mut bytes = [Vec::new(), Vec::new()];
                for &row in rows {
                    for (bytes, values) in
                        bytes.iter_mut().zip(self.stored_row(slab, row, state, ghosts))
                    {
                        bytes.extend(self.precision.to_bytes(&values));
                    }
                }
                let offset = rows[0] as u64 * slab.row_bytes;
                let range = offset..offset + bytes[0].len() as u64;
                // Every buffer needs the fixed ghosts. In f64 they are owed nothing.
                let mut copies = vec![Command::mirror(slab.base(0), range.clone(), slab.base(1))];
                device.queue.write_buffer(slab.base(0), offset, &bytes[0]);
                if self.single() {
                    device.queue.write_buffer(slab.carry(0), offset, &bytes[1]);
                    let others = [slab.carry(1), slab.increment(0, Increment::Between)];
                    copies
                        .extend(others.map(|to| Command::mirror(slab.carry(0), range.clone(), to)));
                }
                Work::on(device).run(&copies).finish(&self.staging)?;
            }
        }
        Ok(())
    }

    /// The values and the carry of one of a slab's stored rows, with its fixed ghosts.
    fn stored_row(&self, slab: &Slab, row: usize, state: &State, ghosts: &Ghosts) -> [Vec<f64>; 2] {
        let (fluids, columns) = (self.problem.fluids.len(), slab.axes[0].cells);
        let mut values = vec![0.0; self.problem.variables() * slab.pitch];
        let mut carry = values.clone();
        let runs = values.chunks_mut(slab.pitch).zip(carry.chunks_mut(slab.pitch));
        for (variable, (values, carry)) in runs.enumerate() {
            let mut put = |column: usize, ghost: &Point| {
                let value = ghost.variable(fluids, self.problem.scheme, variable);
                [values[column], carry[column]] =
                    if self.single() { split::<f32>(value).map(f64::from) } else { [value, 0.0] };
            };
            if let Some(slot) = row.checked_sub(slab.rows.len()) {
                let layer = &ghosts.layers[1][slot];
                // A corner between two fixed sides repeats the nearest ghost of this row.
                let corners =
                    [layer.first(); GHOSTS].into_iter().chain([layer.last(); GHOSTS]).flatten();
                layer
                    .iter()
                    .chain(corners)
                    .enumerate()
                    .for_each(|(column, ghost)| put(column, ghost));
                continue;
            }
            let row = slab.rows.start + row;
            for (column, layer) in (columns..).zip(&ghosts.layers[0]) {
                layer.get(row).into_iter().for_each(|ghost| put(column, ghost));
            }
            let host = State::offset(&self.problem, row, variable);
            for i in 0..columns {
                [values[i], carry[i]] = match self.precision {
                    Precision::F32 => state.split::<f32>(host + i).map(f64::from),
                    Precision::F64 => state.split::<f64>(host + i),
                };
            }
        }
        [values, carry]
    }

    /// Shows `look` the first `count` records of a buffer, each of `length` numbers.
    fn records(
        &self,
        buffer: &Buffer,
        count: usize,
        length: usize,
        mut look: impl FnMut(usize, &[f64]),
    ) -> Result<()> {
        let bytes = length * self.precision.bytes();
        let at_once = self.room() / bytes;
        for first in (0..count).step_by(at_once) {
            let range = (first * bytes) as u64..(count.min(first + at_once) * bytes) as u64;
            Work::on(&self.device).fetch(&self.staging, [(buffer, range)]).read(|fetched| {
                for (index, record) in (first..).zip(fetched.chunks(bytes)) {
                    look(index, &self.precision.read_bytes(record));
                }
            })?;
        }
        Ok(())
    }

    pub(super) fn download(&self) -> Result<State> {
        let mut state = State::zeros(&self.problem, self.single());
        for slab in &self.slabs {
            let (runs, columns) = (slab.rows.len() * self.problem.variables(), slab.axes[0].cells);
            let start =
                |run: usize| State::offset(&self.problem, slab.rows.start, 0) + run * columns;
            self.records(slab.base(self.parity), runs, slab.pitch, |run, values| {
                state.values[start(run)..][..columns].copy_from_slice(&values[..columns]);
            })?;
            if self.single() {
                self.records(slab.carry(self.parity), runs, slab.pitch, |run, values| {
                    for (carry, &value) in
                        state.carry[start(run)..][..columns].iter_mut().zip(values)
                    {
                        *carry = value as f32;
                    }
                })?;
            }
        }
        // The kernels found every cell admissible, so this is not what they computed.
        let is_rounding =
            |(&carry, value): (&f32, &f64)| f64::from(carry).abs() <= 1e-3 * value.abs() + 1e-30;
        if !state.is_admissible(&self.problem)
            || !state.carry.iter().zip(&state.values).all(is_rounding)
        {
            return Err(self.device.health.damaged());
        }
        Ok(state)
    }

    /// The buffers whose sum is the state, or the state after a stage of the next step.
    fn terms<'a>(&self, slab: &'a Slab, after: Option<usize>) -> Vec<&'a Buffer> {
        let stages = self.problem.integrator.weights().len();
        if after == Some(stages - 1) {
            return vec![slab.base(1 - self.parity)];
        }
        let owed = match after {
            Some(stage) => Some(slab.increment(self.parity, Increment::of_stage(stage, stages).1)),
            None => self.single().then(|| slab.carry(self.parity)),
        };
        [Some(slab.base(self.parity)), owed].into_iter().flatten().collect()
    }

    pub(super) fn read_points(&self, after: Option<usize>, cells: &[usize]) -> Result<Vec<Point>> {
        let (variables, size) = (self.problem.variables(), self.precision.bytes());
        let terms = self.terms(&self.slabs[0], after).len();
        let mut points = Vec::new();
        for cells in cells.chunks(self.room() / (terms * variables * size)) {
            let mut parts = Vec::new();
            for &cell in cells {
                let [column, row] = self.problem.grid.indices(cell);
                let slab = &self.slabs[self.slabs.partition_point(|slab| slab.rows.end <= row)];
                for variable in 0..variables {
                    let at = ((row - slab.rows.start) * variables + variable) * slab.pitch + column;
                    let range = (at * size) as u64..((at + 1) * size) as u64;
                    parts.extend(
                        self.terms(slab, after).into_iter().map(|buffer| (buffer, range.clone())),
                    );
                }
            }
            let values = Work::on(&self.device)
                .fetch(&self.staging, parts)
                .read(|bytes| self.precision.read_bytes(bytes))?;
            let point = |values: &[f64]| {
                self.problem.point(|variable| values[variable * terms..][..terms].iter().sum())
            };
            points.extend(values.chunks(terms * variables).map(point));
        }
        Ok(points)
    }

    pub(super) fn read_totals(&self) -> Result<Totals> {
        let tallies = Work::on(&self.device)
            .run(&self.programs[self.parity].totals)
            .fetch(&self.staging, self.logbook.all_tallies())
            .read(|bytes| self.precision.read_bytes(bytes))?;
        self.sum_tallies(&tallies)
    }

    /// The totals from the walls' cells, and then the tallies of all segments of all rows.
    pub(super) fn sum_tallies(&self, tallies: &[f64]) -> Result<Totals> {
        let per_row = self.problem.grid.axes[0].cells.div_ceil(SEGMENT);
        let mut totals = Totals::new(&self.problem);
        let (walls, tallies) =
            tallies.split_at(2 * self.problem.variables() * self.problem.walls().len());
        if let Some(solids) = &self.problem.solids {
            totals.forces = solids.forces(&self.problem, self.sampled(walls));
        }
        for (segment, tally) in tallies.chunks(tally_length(self.problem.fluids.len())).enumerate()
        {
            // Every admissible state has a positive energy.
            let has_cells = tally[1] > -1e37;
            if (has_cells && tally[EXTREMES] <= 0.0) || tally.iter().any(|sum| sum.is_nan()) {
                return Err(self.device.health.damaged());
            }
            totals.add(&self.problem, [segment % per_row * SEGMENT, segment / per_row], tally);
        }
        Ok(totals)
    }

    /// Starts the schlieren kernel and its read-back, and leaves the waiting to the caller's thread.
    pub(super) fn start_picture(&self) -> Result<PendingField> {
        let (give_back, spare) = &self.picture_staging;
        let staging = spare.recv().map_err(|_| Error::run("the pictures' buffers are gone"))?;
        let lease = Lease { staging, give_back: give_back.clone() };
        let fetch = |((slab, command), staging): ((&Slab, &Command), &Buffer)| {
            let field = (slab.canvas(), slab.picture_bytes());
            Work::on(&self.device).run([command]).fetch(staging, [field])
        };
        let slabs = self.slabs.iter().zip(&self.programs[self.parity].picture);
        let fetches: Vec<_> = slabs.zip(&lease.staging).map(fetch).collect();
        let (device, grid) = (self.device.clone(), self.problem.grid);
        Ok(Box::new(move || {
            let (_lease, mut field) = (lease, Vec::with_capacity(grid.cells()));
            for fetch in fetches {
                let values = |bytes: &[u8]| {
                    field.extend(bytes.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b)))
                };
                device.guarded(|| fetch.read(values))?;
            }
            Ok(grid.shown(field))
        }))
    }
}

/// Staging buffers that return to their pool when dropped, read or not, so that no one waits for ever.
struct Lease {
    staging: Vec<Buffer>,
    give_back: std::sync::mpsc::Sender<Vec<Buffer>>,
}

impl Drop for Lease {
    fn drop(&mut self) {
        // The solver may be gone already.
        let _ = self.give_back.send(std::mem::take(&mut self.staging));
    }
}
