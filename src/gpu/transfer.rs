//! Moving states and measurements between the host and the slabs.

use super::Gpu;
use super::commands::Command;
use super::device::COMPLETION_BYTES;
use super::slab::{SEGMENT, Slab};
use super::upload::{PIECE_BYTES, Upload};
use super::work::Work;
use crate::error::Result;
use crate::physics::measure::integrals::EXTREMES;
use crate::physics::state::conserved::Point;
use crate::solver::ghosts::Ghosts;
use crate::solver::grid::Indices;
use crate::solver::state::{State, split};
use crate::solver::totals::PartialIntegrals;
use crate::solver::{Increment, Precision};
use std::ops::Range;
use wgpu::Buffer;

impl Gpu {
    pub(super) fn single(&self) -> bool {
        self.precision == Precision::F32
    }

    /// The bytes that one read-back can bring.
    pub(super) fn room(&self) -> usize {
        (self.staging.size() - COMPLETION_BYTES) as usize
    }

    pub(super) fn upload(&self, state: &State, ghosts: &Ghosts) -> Result<()> {
        let device = &self.device;
        for slab in &self.slabs {
            let rows: Vec<_> = (0..slab.stored_rows()).collect();
            for rows in rows.chunks(PIECE_BYTES.div_ceil(slab.row_bytes) as usize) {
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
                // Every buffer needs the fixed ghosts. In f64 their increment is zero.
                let mut copies = vec![Command::mirror(slab.base(0), range.clone(), slab.base(1))];
                let mut upload = Upload::to(device, &self.staging);
                upload.write(slab.base(0), offset, &bytes[0])?;
                if self.single() {
                    upload.write(slab.compensation(0), offset, &bytes[1])?;
                    let others = [slab.compensation(1), slab.increment(0, Increment::Between)];
                    copies.extend(
                        others.map(|to| Command::mirror(slab.compensation(0), range.clone(), to)),
                    );
                }
                Work::on(device).run(&copies).finish(&self.staging)?;
            }
        }
        Ok(())
    }

    /// The values and the compensation of one of a slab's stored rows, with its fixed ghosts.
    fn stored_row(&self, slab: &Slab, row: usize, state: &State, ghosts: &Ghosts) -> [Vec<f64>; 2] {
        let (problem, columns) = (&self.problem, slab.axes[0].cells);
        let (variables, run) = (problem.variables(), slab.lines * slab.pitch);
        let (mut values, mut compensation) =
            (vec![0.0; variables * run], vec![0.0; variables * run]);
        for (at, place, _) in slab.fixed_ghosts(problem, row) {
            for variable in 0..variables {
                let value = ghosts.at(place).variable(problem.layout(), variable);
                let to = slab.address(at, [variable, variables]) - row * variables * run;
                [values[to], compensation[to]] =
                    if self.single() { split::<f32>(value).map(f64::from) } else { [value, 0.0] };
            }
        }
        // Until its neighbour's rows arrive, a halo repeats the nearest own one.
        let inner = self.subdomain.inner();
        let nearest = self.subdomain.row((slab.rows.start + row).clamp(inner.start, inner.end - 1));
        for variable in (0..variables).filter(|_| row < slab.rows.len()) {
            for line in 0..problem.grid.row_lines() {
                let from = state.offset(problem, nearest, variable) + line * columns;
                let to = variable * run + line * slab.pitch;
                for i in 0..columns {
                    [values[to + i], compensation[to + i]] = match self.precision {
                        Precision::F32 => state.split::<f32>(from + i).map(f64::from),
                        Precision::F64 => state.split::<f64>(from + i),
                    };
                }
            }
        }
        [values, compensation]
    }

    /// Shows `look` some records of a buffer, each of `length` numbers.
    fn records(
        &self,
        buffer: &Buffer,
        wanted: Range<usize>,
        length: usize,
        mut look: impl FnMut(usize, &[f64]),
    ) -> Result<()> {
        self.raw_records(buffer, wanted, length * self.precision.bytes(), |index, record| {
            look(index, &self.precision.read_bytes(record))
        })
    }

    /// The same for records of so many `bytes`.
    pub(super) fn raw_records(
        &self,
        buffer: &Buffer,
        wanted: Range<usize>,
        bytes: usize,
        mut look: impl FnMut(usize, &[u8]),
    ) -> Result<()> {
        let at_once = self.room() / bytes;
        for first in wanted.clone().step_by(at_once) {
            let range = (first * bytes) as u64..(wanted.end.min(first + at_once) * bytes) as u64;
            Work::on(&self.device).fetch(&self.staging, [(buffer, range)]).read(|fetched| {
                (first..).zip(fetched.chunks(bytes)).for_each(|(index, record)| look(index, record))
            })?;
        }
        Ok(())
    }

    pub(super) fn download(&self) -> Result<State> {
        let mut state = State::zeros(&self.problem, self.single());
        for slab in &self.slabs {
            let (variables, columns, inner) =
                (self.problem.variables(), slab.axes[0].cells, self.subdomain.inner());
            let rows = slab.share_of(&inner);
            let runs = rows.start * variables..rows.end * variables;
            let row_cells = self.problem.grid.row_cells();
            let span = |run: usize| {
                let start =
                    (slab.rows.start * variables + run - inner.start * variables) * row_cells;
                start..start + row_cells
            };
            self.records(
                slab.base(self.parity),
                runs.clone(),
                slab.lines * slab.pitch,
                |run, values| {
                    for (to, from) in
                        state.values[span(run)].chunks_mut(columns).zip(values.chunks(slab.pitch))
                    {
                        to.copy_from_slice(&from[..columns]);
                    }
                },
            )?;
            if self.single() {
                self.records(
                    slab.compensation(self.parity),
                    runs,
                    slab.lines * slab.pitch,
                    |run, values| {
                        for (to, from) in state.compensation[span(run)]
                            .chunks_mut(columns)
                            .zip(values.chunks(slab.pitch))
                        {
                            to.iter_mut().zip(from).for_each(|(to, &from)| *to = from as f32);
                        }
                    },
                )?;
            }
        }
        // The kernels found every cell admissible, so this is not what they computed.
        let is_rounding = |(&compensation, value): (&f32, &f64)| {
            f64::from(compensation).abs() <= 1e-3 * value.abs() + 1e-30
        };
        if !state.is_admissible(&self.problem)
            || !state.compensation.iter().zip(&state.values).all(is_rounding)
        {
            return Err(self.device.health.damaged());
        }
        Ok(state)
    }

    /// The buffers whose sum is the state, or the state after a stage of the next step.
    pub(super) fn terms<'a>(&self, slab: &'a Slab, after: Option<usize>) -> Vec<&'a Buffer> {
        let stages = self.problem.integrator.weights().len();
        if after == Some(stages - 1) {
            return vec![slab.base(1 - self.parity)];
        }
        let increment = match after {
            Some(stage) => Some(slab.increment(self.parity, Increment::of_stage(stage, stages).1)),
            None => self.single().then(|| slab.compensation(self.parity)),
        };
        [Some(slab.base(self.parity)), increment].into_iter().flatten().collect()
    }

    pub(super) fn slab_of(&self, row: usize) -> &Slab {
        &self.slabs[self.slabs.partition_point(|slab| slab.rows.end <= row)]
    }

    /// Some cells, each given by its held indices.
    pub(super) fn read_points(
        &self,
        after: Option<usize>,
        cells: &[Indices],
    ) -> Result<Vec<Point>> {
        let (variables, size) = (self.problem.variables(), self.precision.bytes());
        let terms = self.terms(&self.slabs[0], after).len();
        let mut points = Vec::new();
        for cells in cells.chunks(self.room() / (terms * variables * size)) {
            let mut parts = Vec::new();
            for &held in cells {
                let slab = self.slab_of(held[self.problem.grid.row_axis()]);
                for variable in 0..variables {
                    let at = slab.address(slab.within(held), [variable, variables]);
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

    pub(super) fn read_integrals(&self) -> Result<PartialIntegrals> {
        let values = Work::on(&self.device)
            .run(&self.programs[self.parity].integrals)
            .fetch(&self.staging, self.control.all_integrals())
            .read(|bytes| self.precision.read_bytes(bytes))?;
        self.own_integrals(&values)
    }

    /// From the measured cells, and then the integrals of all segments of all held rows.
    pub(super) fn own_integrals(&self, values: &[f64]) -> Result<PartialIntegrals> {
        let (problem, rows) = (&self.problem, self.subdomain.inner());
        let length = problem.integrals_length();
        let per_row =
            problem.grid.axes[0].cells.div_ceil(SEGMENT) * problem.grid.row_lines() * length;
        let (measured, sums) =
            values.split_at(2 * problem.variables() * problem.measured_cells().len());
        let sums = sums[rows.start * per_row..rows.end * per_row].to_vec();
        for integrals in sums.chunks(length) {
            // Every admissible state has a positive energy.
            let has_cells = integrals[1] > -1e37;
            if (has_cells && integrals[EXTREMES] <= 0.0) || integrals.iter().any(|sum| sum.is_nan())
            {
                return Err(self.device.health.damaged());
            }
        }
        Ok(PartialIntegrals::new(problem, (SEGMENT, sums), self.sampled(measured)))
    }

    pub(super) fn read_schlieren(&self) -> Result<Vec<f32>> {
        let mut field = Vec::with_capacity(self.subdomain.cells());
        Work::on(&self.device).run(&self.programs[self.parity].picture).send();
        for slab in &self.slabs {
            let [columns, rows, _] = slab.size();
            self.raw_records(slab.picture_buffer(), 0..rows, 4 * columns, |_, row| {
                field.extend(row.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)))
            })?;
        }
        Ok(self.subdomain.shown(field))
    }
}
