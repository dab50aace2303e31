//! Reads an `.npz` file as people save it, within limits.

use super::array::{Array, BLOCK, Spill};
use super::{Arrays, describe, entry, name_of};
use crate::text::quoted;
use npyz::{DType, NpyFile, Order, TypeChar};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

/// That of a grid of 16384×16384 cells.
const MOST_VALUES: u64 = 1 << 28;
const MOST_ARRAYS: usize = 10_000;
/// In bytes; the limit that `numpy.load` has by default.
const LONGEST_HEADER: u64 = 10_000;

type Numbers<'a> = Box<dyn Iterator<Item = io::Result<f64>> + 'a>;

/// The `wanted` ones of a file's arrays. No array may be a pickle, wanted or not.
pub(crate) fn read(path: &Path, wanted: impl Fn(&str) -> bool) -> io::Result<Arrays> {
    let (mut archive, mut arrays, mut spill) = (open(path)?, Arrays::new(), Spill::Empty);
    if archive.len() > MOST_ARRAYS {
        return Err(io::Error::other(format!(
            "it has more than the limit of {MOST_ARRAYS} arrays"
        )));
    }
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let Some(name) = name_of(&String::from_utf8_lossy(entry.name_raw())) else { continue };
        let (size, most) = (entry.size(), wanted(&name).then_some(MOST_VALUES));
        let array =
            read_array(entry, size, most, &mut spill).map_err(|cause| invalid(&name, &cause))?;
        arrays.extend(array.map(|array| (name, array)));
    }
    Ok(arrays)
}

/// The values of one array of a snapshot, however large, without looking at the others.
pub(crate) fn read_one(path: &Path, name: &str) -> io::Result<Vec<f64>> {
    let mut archive = open(path)?;
    let entry = archive.by_name(&entry(name)).map_err(|_| invalid(name, "is missing"))?;
    let size = entry.size();
    let array = read_array(entry, size, Some(u64::MAX), &mut Spill::None);
    Ok(array.map_err(|cause| invalid(name, &cause))?.expect("it is wanted").values)
}

fn invalid(name: &str, cause: &str) -> io::Error {
    io::Error::other(format!("the array {} {cause}", quoted(name)))
}

fn open(path: &Path) -> io::Result<zip::ZipArchive<BufReader<File>>> {
    // Opening a pipe would wait for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    let (mut file, mut start) = (BufReader::new(File::open(path)?), Vec::new());
    file.by_ref().take(6).read_to_end(&mut start)?;
    let cause = match &start[..] {
        [b'P', b'K', ..] => match zip::ZipArchive::new(file) {
            Ok(archive) => return Ok(archive),
            Err(_) => "it is truncated or damaged",
        },
        b"\x93NUMPY" => "it is one `.npy` array; save named arrays with numpy.savez",
        [0x80, 2..=5, ..] => "it is a pickle, which is never read; save arrays with numpy.savez",
        _ => "it is no `.npz` file; save arrays with numpy.savez",
    };
    Err(io::Error::other(cause))
}

/// Reads up to `most` values; without that, only the header. A mistake ends the sentence "the array …".
fn read_array(
    file: impl Read,
    size: u64,
    most: Option<u64>,
    spill: &mut Spill,
) -> Result<Option<Array>, String> {
    let damaged = |cause: io::Error| format!("is damaged: {}", quoted(&cause.to_string()));
    let mut file = BufReader::new(file).take(LONGEST_HEADER);
    let (header, most) = match (npyz::NpyHeader::from_reader(&mut file), most) {
        (Ok(header), _) if header.uses_pickled_array() => {
            return Err(
                "is a pickle of Python objects, which is never read; save plain arrays of numbers"
                    .into(),
            );
        }
        (_, None) => return Ok(None),
        (header, Some(most)) => (header.map_err(damaged)?, most),
    };
    let shape: Vec<_> = header.shape().iter().map(|&length| length as usize).collect();
    let count = header.shape().iter().fold(1, |count: u64, &length| count.saturating_mul(length));
    if shape.len() > 3 {
        return Err(format!("has the shape {}, but may have at most three axes", describe(&shape)));
    } else if count > most {
        return Err(format!("has {count} values, more than the limit of {most}"));
    } else if count > size {
        return Err(format!("is too short for its shape {}", describe(&shape)));
    }
    let (dtype, by_columns) = (header.dtype(), header.order() == Order::Fortran);
    let mut file = file.into_inner();
    let mut values = numbers(NpyFile::with_header(header, &mut file)).ok_or_else(|| {
        format!("has the type {}, but must hold f32, f64 or integers", quoted(&dtype.descr()))
    })?;
    let (mut array, not_spilled) = (spill.reserve(shape), |cause| format!("is large, and {cause}"));
    for first in (0..count as usize).step_by(BLOCK) {
        let block: io::Result<Vec<_>> = values.by_ref().take(BLOCK).collect();
        array.put(first, &block.map_err(damaged)?).map_err(not_spilled)?;
    }
    drop(values);
    // The checksum is tested at the end of the entry.
    io::copy(&mut file.take(1 << 20), &mut io::sink()).map_err(damaged)?;
    Ok(Some(if by_columns { spill.transpose(&array).map_err(not_spilled)? } else { array }))
}

fn numbers<'a>(file: NpyFile<impl Read + 'a>) -> Option<Numbers<'a>> {
    let DType::Plain(kind) = file.dtype() else { return None };
    macro_rules! widened {
        ($type:ty) => {
            widened!($type, |value| value as f64)
        };
        ($type:ty, $widen:expr) => {
            Some(Box::new(file.data::<$type>().ok()?.map(|value| value.map($widen))))
        };
    }
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => widened!(f64, |value| value),
        (TypeChar::Float, 4) => widened!(f32),
        (TypeChar::Int, 8) => widened!(i64),
        (TypeChar::Int, 4) => widened!(i32),
        (TypeChar::Int, 2) => widened!(i16),
        (TypeChar::Int, 1) => widened!(i8),
        (TypeChar::Uint, 8) => widened!(u64),
        (TypeChar::Uint, 4) => widened!(u32),
        (TypeChar::Uint, 2) => widened!(u16),
        (TypeChar::Uint, 1) => widened!(u8),
        (TypeChar::Bool, 1) => widened!(bool, f64::from),
        _ => None,
    }
}
