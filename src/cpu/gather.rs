//! A stage's state in a scratch row, with the boundaries applied.

use super::storage::Layout;
use super::sweep::Sweep;
use crate::model::fluid::has_covolume;
use crate::number::lanes::Float;
use crate::physics::state::conserved::Point;
use crate::physics::state::layout::Variables;
use crate::solver::Problem;
use crate::solver::grid::GHOSTS;
use crate::solver::state::split;
use shockdrop_kernels::PITCH;
use shockdrop_kernels::blocks::Blocks;
use shockdrop_kernels::line::{MARGIN, WIDEST};

impl<T: Float> Sweep<'_, T> {
    /// One value of the stage's state, and its rounding error, as `assemble` finds them.
    fn value(&self, index: usize) -> [T; 2] {
        let (base, compensation) =
            (self.base[index], self.compensation.get(index).copied().unwrap_or_default());
        let Some(&increment) = self.increment.get(index) else { return [base, compensation] };
        [base + increment, increment - ((base + increment) - base)]
    }

    /// Assembles some blocks of a row of the strip that `line` is in, and three cells on either
    /// side of it, applying the boundaries.
    pub fn gather(&self, into: &mut [T], line: usize, row: isize, blocks: Blocks) {
        let (Problem { grid, scheme, .. }, Layout { variables, pitch, .. }) =
            (self.problem, self.layout);
        let (x, y, fluids) = (&grid.axes[0], &self.subdomain.axis, self.problem.fluids.len());
        let ([first, own_row], cells) = (self.layout.origin(line), self.layout.cells(line));
        let order = Variables::new(fluids, *scheme);
        let (along_x, along_y) = (order.momentum(0), order.momentum(1));
        let compensated_masses = if has_covolume(&self.problem.fluids) { fluids } else { 0 };
        let source = y.source(row);
        let fixed_row = source.index.checked_sub(y.cells).map(|slot| &self.ghosts.layers[1][slot]);
        let (end, ghosts) = (cells as isize, GHOSTS as isize);
        // The columns that are done one by one: those beside the strip, and all of a fixed row.
        let mut singly = [-ghosts..end, end..end + ghosts];
        if fixed_row.is_none() {
            let (base, increment) = self.terms(line - own_row + source.index);
            self.kernels.cells.assemble(base, increment, blocks.within(cells), &mut into[MARGIN..]);
            singly[0].end = 0;
        }
        for offset in singly.into_iter().flatten() {
            let (at, column) =
                (MARGIN.wrapping_add_signed(offset), x.source(first as isize + offset));
            let ghost: Option<&Point> = match (fixed_row, column.index.checked_sub(x.cells)) {
                (None, None) => None,
                (None, Some(slot)) => {
                    Some(&self.ghosts.layers[0][slot][self.subdomain.row(source.index)])
                }
                (Some(layer), None) => Some(&layer[column.index]),
                // A corner between two fixed sides repeats the nearest ghost of this row.
                (Some(layer), Some(slot)) => {
                    Some(&layer[if slot < GHOSTS { 0 } else { x.cells - 1 }])
                }
            };
            let index = self.layout.index([column.index, source.index], 0);
            for variable in 0..variables {
                let [value, error] = match ghost {
                    Some(ghost) => split(ghost.variable(fluids, *scheme, variable)),
                    None => self.value(index + variable * pitch),
                };
                let reversed = (column.mirrored && variable == along_x)
                    || (column.no_slip && variable == along_y);
                into[variable * PITCH + at] = if reversed { -value } else { value };
                if variable == order.energy() {
                    into[variables * PITCH + at] = error;
                } else if variable < compensated_masses {
                    into[(variables + 1 + variable) * PITCH + at] = error;
                }
            }
        }
        for (variable, run) in
            into.chunks_mut(PITCH).take(variables + 1 + compensated_masses).enumerate()
        {
            // Spare lanes get a real state, so that they call for no limiter.
            let last = run[MARGIN + cells + GHOSTS - 1];
            run[MARGIN + cells + GHOSTS..][..WIDEST].fill(last);
            if (source.mirrored && variable == along_y) || (source.no_slip && variable == along_x) {
                run.iter_mut().for_each(|value| *value = -*value);
            }
        }
    }
}
