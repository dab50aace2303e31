//! A stage's state in a scratch row, with the boundaries applied.

use super::ring::Offset;
use super::storage::Layout;
use super::sweep::Sweep;
use crate::model::fluid::has_covolume;
use crate::number::lanes::Float;
use crate::solver::grid::{GHOSTS, Source};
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

    /// Assembles some blocks of a line of so many `cells` from a position on, and three cells on either
    /// side of it, applying the boundaries.
    pub fn gather(&self, into: &mut [T], ([first, j, k], cells): (Offset, usize), blocks: Blocks) {
        let (order, Layout { variables, pitch, .. }) = (self.problem.layout(), self.layout);
        let compensated_masses = if has_covolume(&self.problem.fluids) { order.fluids } else { 0 };
        let reverses = |source: Source, axis: usize, variable: usize| {
            (order.momentum(0)..order.energy()).contains(&variable)
                && if variable == order.momentum(axis) { source.mirrored } else { source.no_slip }
        };
        let [x, y, z] = &self.axes;
        let (along_y, along_z) = (y.source(j), z.source(k));
        let is_fixed = along_y.index >= y.cells || along_z.index >= z.cells;
        let (end, ghosts) = (cells as isize, GHOSTS as isize);
        // The columns that are done one by one: those beside the strip, and all of a line of fixed ghosts.
        let mut singly = [-ghosts..end, end..end + ghosts];
        if !is_fixed {
            let (base, increment) = self.terms([first as usize, along_y.index, along_z.index]);
            self.kernels.cells.assemble(base, increment, blocks.within(cells), &mut into[MARGIN..]);
            singly[0].end = 0;
        }
        for offset in singly.into_iter().flatten() {
            let (at, column) = (MARGIN.wrapping_add_signed(offset), x.source(first + offset));
            let sources = [column.index, along_y.index, along_z.index];
            let place =
                (is_fixed || column.index >= x.cells).then(|| self.subdomain.ghost_at(sources));
            let ghost = place.flatten().map(|(place, _)| self.ghosts.at(place));
            let index = self.layout.index(sources, 0);
            for variable in 0..variables {
                let [value, error] = match ghost {
                    Some(ghost) => split(ghost.variable(order, variable)),
                    None => self.value(index + variable * pitch),
                };
                into[variable * PITCH + at] =
                    if reverses(column, 0, variable) { -value } else { value };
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
            let (last, run) =
                (run[MARGIN + cells + GHOSTS - 1], &mut run[..MARGIN + cells + GHOSTS + WIDEST]);
            run[MARGIN + cells + GHOSTS..].fill(last);
            if reverses(along_y, 1, variable) != reverses(along_z, 2, variable) {
                run.iter_mut().for_each(|value| *value = -*value);
            }
        }
    }
}
