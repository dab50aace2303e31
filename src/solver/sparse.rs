//! A value for each cell, kept as runs along the rows. Its size follows the bodies' outlines, not
//! the grid's area, so every rank can hold all of it.

use rayon::prelude::*;
use std::ops::Range;

#[derive(Debug, PartialEq)]
pub(crate) struct Sparse<T> {
    columns: usize,
    /// For each row, the column after each run, with the run's value.
    rows: Vec<Vec<(usize, T)>>,
}

impl<T: Copy + PartialEq + Send> Sparse<T> {
    /// Fails as the first cell does that fails.
    pub fn try_from_cells<E: Send>(
        [columns, rows]: [usize; 2],
        value: impl Fn(usize) -> Result<T, E> + Sync,
    ) -> Result<Self, E> {
        let row = |row: usize| {
            let mut runs: Vec<(usize, T)> = Vec::new();
            for column in 0..columns {
                let value = value(row * columns + column)?;
                runs.pop_if(|last| last.1 == value);
                runs.push((column + 1, value));
            }
            Ok(runs)
        };
        let rows: Vec<_> = (0..rows).into_par_iter().map(row).collect();
        Ok(Sparse { columns, rows: rows.into_iter().collect::<Result<_, E>>()? })
    }

    pub fn get(&self, cell: usize) -> T {
        let (runs, column) = (&self.rows[cell / self.columns], cell % self.columns);
        runs[runs.partition_point(|run| run.0 <= column)].1
    }

    /// The columns of each run in a row, with its value.
    pub fn runs(&self, row: usize) -> impl Iterator<Item = (Range<usize>, T)> {
        self.rows[row]
            .iter()
            .scan(0, |start, &(end, value)| Some((std::mem::replace(start, end)..end, value)))
    }
}
