//! An array of numbers. A large one is spilled to a temporary file, so that no process need hold a whole grid.

use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// So many values are handled at once. An array with several axes and more values is spilled to disk.
pub(crate) const BLOCK: usize = 1 << 16;

/// With the last index running fastest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Array {
    pub shape: Vec<usize>,
    /// All of them, if it has fewer than two axes. Otherwise use [`Array::pick`].
    pub values: Vec<f64>,
    #[serde(skip)]
    spilled: Option<Spilled>,
}

/// A place in a file that has no name, and is gone with the last of its arrays.
#[derive(Clone, Debug)]
pub(super) struct Spilled {
    file: Arc<Mutex<File>>,
    first: usize,
}

/// Gives out places in one such file.
pub(super) enum Spill {
    /// All stays in memory.
    None,
    Empty,
    FreeFrom(Spilled),
}

impl Spilled {
    fn at(&self, index: usize, act: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let byte = (self.first + index) as u64 * size_of::<f64>() as u64;
        file.seek(SeekFrom::Start(byte)).and_then(|_| act(&mut file)).map_err(|cause| {
            let folder = std::env::temp_dir();
            io::Error::other(format!("its temporary copy in {} failed: {cause}", folder.display()))
        })
    }
}

impl Spill {
    /// An array to [`Array::put`] values in. Where no temporary file can be made, it is in memory.
    pub fn reserve(&mut self, shape: Vec<usize>) -> Array {
        let mut array = Array::new(shape, Vec::new());
        if array.shape.len() < 2 || array.len() <= BLOCK {
            return array;
        }
        if let Spill::Empty = self {
            let first_of = |file: File| Spilled { file: Arc::new(file.into()), first: 0 };
            *self = tempfile::tempfile().map(first_of).map_or(Spill::None, Spill::FreeFrom);
        }
        if let Spill::FreeFrom(free) = self {
            array.spilled = Some(free.clone());
            free.first += array.len();
        }
        array
    }

    /// The array that was saved with its first index running fastest, as `by_column`.
    pub fn transpose(&mut self, by_column: &Array) -> io::Result<Array> {
        let (rows, lines, length) = match by_column.shape[..] {
            [rows, length @ (1..)] => (rows, 1, length),
            [rows, lines @ (1..), length @ (1..)] => (rows, lines, length),
            _ => return Ok(by_column.clone()),
        };
        let columns = lines.saturating_mul(length);
        let (mut array, at_once) =
            (self.reserve(by_column.shape.clone()), 16 * BLOCK / columns + 1);
        for first in (0..rows).step_by(at_once) {
            let height = at_once.min(rows - first);
            let places =
                (0..columns).flat_map(|i| (first..first + height).map(move |j| i * rows + j));
            let block = by_column.pick(&places.collect::<Vec<_>>())?;
            let turn = |at: usize| {
                block[(at % length * lines + at % columns / length) * height + at / columns]
            };
            array.put(first * columns, &(0..block.len()).map(turn).collect::<Vec<_>>())?;
        }
        Ok(array)
    }
}

impl Array {
    pub fn new(shape: Vec<usize>, values: Vec<f64>) -> Array {
        Array { shape, values, spilled: None }
    }

    fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// Adds the values from the `first` on, after all those before them.
    pub(super) fn put(&mut self, first: usize, values: &[f64]) -> io::Result<()> {
        let Some(spilled) = &self.spilled else {
            self.values.extend(values);
            return Ok(());
        };
        spilled.at(first, |file| file.write_all(bytemuck::cast_slice(values)))
    }

    /// The values at some flat indices. It is quickest if they follow each other.
    pub fn pick(&self, indices: &[usize]) -> io::Result<Vec<f64>> {
        let Some(spilled) = &self.spilled else {
            let value = |&index: &usize| self.values.get(index).copied();
            let all: Option<_> = indices.iter().map(value).collect();
            return all.ok_or_else(|| io::Error::other("this rank was not given that part of it"));
        };
        let (mut values, mut filled) = (vec![0.0; indices.len()], 0);
        for run in indices.chunk_by(|a, b| a + 1 == *b) {
            let part = bytemuck::cast_slice_mut(&mut values[filled..filled + run.len()]);
            spilled.at(run[0], |file| file.read_exact(part))?;
            filled += run.len();
        }
        Ok(values)
    }

    /// Hands over all values in order, some at a time.
    pub fn stream(&self, sink: &mut dyn FnMut(&[f64]) -> io::Result<()>) -> io::Result<()> {
        blocks(0..self.len()).try_for_each(|block| sink(&self.pick(&block)?))
    }

    /// False too if either cannot be read.
    pub fn has_the_bits_of(&self, other: &Array) -> bool {
        let same = |block: Vec<usize>| match (self.pick(&block), other.pick(&block)) {
            (Ok(a), Ok(b)) => a.into_iter().map(f64::to_bits).eq(b.into_iter().map(f64::to_bits)),
            _ => false,
        };
        self.shape == other.shape && blocks(0..self.len()).all(same)
    }

    /// A copy that is not spilled.
    pub fn in_memory(&self) -> io::Result<Array> {
        let parts = blocks(0..self.len()).map(|block| self.pick(&block));
        Ok(Array::new(self.shape.clone(), parts.collect::<io::Result<Vec<_>>>()?.concat()))
    }

    /// A copy without the values, if it has several axes.
    pub fn header(&self) -> Array {
        let values = if self.shape.len() < 2 { self.values.clone() } else { Vec::new() };
        Array::new(self.shape.clone(), values)
    }
}

/// Some indices, a [`BLOCK`] at a time.
pub(crate) fn blocks(mut all: impl Iterator<Item = usize>) -> impl Iterator<Item = Vec<usize>> {
    std::iter::from_fn(move || Some(Vec::from_iter(all.by_ref().take(BLOCK))))
        .take_while(|block| !block.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_arrays_share_a_file_and_come_back_transposed() {
        let (mut spill, [rows, columns]) = (Spill::Empty, [700, 1601]);
        let mut by_column = spill.reserve(vec![rows, columns]);
        let by_columns =
            (0..columns).flat_map(|i| (0..rows).map(move |j| (j * columns + i) as f64));
        by_column.put(0, &by_columns.collect::<Vec<_>>()).unwrap();
        let (array, mut found) = (spill.transpose(&by_column).unwrap(), Vec::new());
        assert!(array.values.is_empty() && by_column.values.is_empty());
        let mut keep = |values: &[f64]| {
            found.extend_from_slice(values);
            Ok(())
        };
        array.stream(&mut keep).unwrap();
        assert!(found.into_iter().eq((0..rows * columns).map(|index| index as f64)));
        assert_eq!(by_column.pick(&[1, 2, rows]).unwrap(), [1601.0, 3202.0, 1.0]);
        assert!(spill.transpose(&Array::new(vec![usize::MAX, 0], Vec::new())).is_ok());
        assert!(array.header().pick(&[0]).is_err());
    }
}
