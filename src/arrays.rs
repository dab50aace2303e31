//! NumPy's `.npz` format: a zip archive with one `.npy` file for each array.

use crate::text::quoted;
use npyz::{DType, NpyFile, Order, TypeChar, WriterBuilder};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

/// That of a grid of 16384×16384 cells.
const MOST_VALUES: u64 = 1 << 28;
const MOST_ARRAYS: usize = 10_000;
/// In bytes; the limit that `numpy.load` has by default.
const LONGEST_HEADER: u64 = 10_000;

/// With the last index running fastest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Array {
    pub shape: Vec<usize>,
    pub values: Vec<f64>,
}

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

pub(crate) struct Writer<W: Write + Seek>(zip::ZipWriter<W>);

impl<W: Write + Seek> Writer<W> {
    pub fn new(file: W) -> Self {
        Writer(zip::ZipWriter::new(file))
    }

    pub fn add(&mut self, name: &str, shape: &[usize], values: &[f64]) -> io::Result<()> {
        self.add_poured(name, shape, |sink| sink(values))
    }

    /// The same with values that `pour` hands over some at a time.
    pub fn add_poured(
        &mut self,
        name: &str,
        shape: &[usize],
        pour: impl FnOnce(&mut dyn FnMut(&[f64]) -> io::Result<()>) -> io::Result<()>,
    ) -> io::Result<()> {
        let options = zip::write::SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Stored)
            .large_file(shape.iter().product::<usize>() > 500_000_000);
        self.0.start_file(entry(name), options)?;
        let shape: Vec<_> = shape.iter().map(|&length| length as u64).collect();
        let mut buffered = BufWriter::new(&mut self.0);
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&shape)
            .writer(&mut buffered)
            .begin_nd()?;
        pour(&mut |values| writer.extend(values.iter().copied()))?;
        writer.finish()?;
        buffered.flush()
    }

    pub fn finish(self) -> io::Result<()> {
        Ok(self.0.finish().map(drop)?)
    }
}

/// The `wanted` ones of a file's arrays. No array may be a pickle, wanted or not.
pub(crate) fn read(path: &Path, wanted: impl Fn(&str) -> bool) -> io::Result<Arrays> {
    let (mut archive, mut arrays) = (open(path)?, Arrays::new());
    if archive.len() > MOST_ARRAYS {
        return Err(io::Error::other(format!(
            "it has more than the limit of {MOST_ARRAYS} arrays"
        )));
    }
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let Some(name) = name_of(&String::from_utf8_lossy(entry.name_raw())) else { continue };
        let (size, most) = (entry.size(), wanted(&name).then_some(MOST_VALUES));
        let array = read_array(entry, size, most).map_err(|cause| flawed(&name, &cause))?;
        arrays.extend(array.map(|array| (name, array)));
    }
    Ok(arrays)
}

/// One array of a snapshot, however large, without looking at the others.
pub(crate) fn read_one(path: &Path, name: &str) -> io::Result<Array> {
    let mut archive = open(path)?;
    let entry = archive.by_name(&entry(name)).map_err(|_| flawed(name, "is missing"))?;
    let size = entry.size();
    let array = read_array(entry, size, Some(u64::MAX)).map_err(|cause| flawed(name, &cause))?;
    Ok(array.expect("it is wanted"))
}

fn flawed(name: &str, cause: &str) -> io::Error {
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
fn read_array(file: impl Read, size: u64, most: Option<u64>) -> Result<Option<Array>, String> {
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
    if shape.len() > 2 {
        return Err(format!("has the shape {}, but may have at most two axes", describe(&shape)));
    } else if count > most {
        return Err(format!("has {count} values, more than the limit of {most}"));
    } else if count > size {
        return Err(format!("is too short for its shape {}", describe(&shape)));
    }
    let (dtype, by_columns) = (header.dtype(), header.order() == Order::Fortran);
    let mut file = file.into_inner();
    let values = numbers(NpyFile::with_header(header, &mut file))
        .ok_or_else(|| {
            format!("has the type {}, but must hold f32, f64 or integers", quoted(&dtype.descr()))
        })?
        .map_err(damaged)?;
    // The checksum is tested at the end of the entry.
    io::copy(&mut file.take(1 << 20), &mut io::sink()).map_err(damaged)?;
    let values = match shape[..] {
        [rows, columns] if by_columns => {
            (0..values.len()).map(|at| values[at % columns * rows + at / columns]).collect()
        }
        _ => values,
    };
    Ok(Some(Array { shape, values }))
}

fn numbers(file: NpyFile<impl Read>) -> Option<io::Result<Vec<f64>>> {
    let DType::Plain(kind) = file.dtype() else { return None };
    macro_rules! widened {
        ($type:ty) => {
            widened!($type, |value| value as f64)
        };
        ($type:ty, $widen:expr) => {
            Some(file.data::<$type>().ok()?.map(|value| value.map($widen)).collect())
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
