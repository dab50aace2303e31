//! NumPy's `.npz` format: a zip archive with one `.npy` file for each array.

mod array;
mod read;
mod write;

pub(crate) use array::{Array, blocks};
pub(crate) use read::{read, read_one};
pub(crate) use write::Writer;

use std::collections::BTreeMap;

pub(crate) type Arrays = BTreeMap<String, Array>;

/// A shape as NumPy prints it.
pub(crate) fn describe(shape: &[usize]) -> String {
    let lengths: Vec<_> = shape.iter().map(usize::to_string).collect();
    format!("({}{})", lengths.join(", "), if shape.len() == 1 { "," } else { "" })
}

/// A slash in a fluid's name would make its array a folder.
fn entry(name: &str) -> String {
    format!("{}.npy", name.replace('/', "%2F").replace('\\', "%5C"))
}

fn name_of(entry: &str) -> Option<String> {
    Some(entry.strip_suffix(".npy")?.replace("%2F", "/").replace("%5C", "\\"))
}
