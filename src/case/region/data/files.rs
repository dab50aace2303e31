//! The files that a case's regions start from.

use crate::arrays::{self, Array, Arrays};
use crate::case::syntax::mistake::{Checked, Mistake, Place};
use crate::solver::frame::FRAME_POSITION;
use crate::solver::grid::AXIS_NAMES;
use crate::solver::units::Units;
use crate::text::{printable, quoted};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) const FRACTION: &str = "volume_fraction_";
pub(crate) const MASS: &str = "partial_density_";
/// Marks a run's state that has been moved onto the case's own cells. It holds that run's units of density and
/// velocity, and then the ends of its axes.
pub(crate) const REMAPPED: &str = "remapped";
/// On a 3D grid: in how many directions that run's grid curves.
pub(crate) const REMAPPED_RINGS: &str = "remapped_rings";
const OTHERS: [&str; 16] = [
    REMAPPED_RINGS,
    "z",
    "velocity_z",
    FRAME_POSITION,
    REMAPPED,
    "x",
    "y",
    "time",
    "pressure",
    "temperature",
    "temperature_liquid",
    "temperature_gas",
    "density",
    "velocity_x",
    "velocity_y",
    "solid",
];

pub(super) type Picked<'a> = BTreeMap<&'a str, Vec<f64>>;

/// Those of a file's arrays that make a state.
#[derive(Serialize, Deserialize)]
pub(crate) struct File {
    /// The CRC-32 of the arrays. Different files may share one.
    checksum: u32,
    pub arrays: Arrays,
    /// Whether it lacks the values of arrays with several axes: rank 0 has checked them, and sends an excerpt.
    pub is_header: bool,
}

fn is_wanted(name: &str) -> bool {
    name.starts_with(FRACTION) || name.starts_with(MASS) || OTHERS.contains(&name)
}

impl File {
    pub fn new(mut arrays: Arrays) -> io::Result<File> {
        arrays.retain(|name, _| is_wanted(name));
        let mut checksum = crc32fast::Hasher::new();
        for (name, array) in &arrays {
            checksum.update(format!("{name}{:?}", array.shape).as_bytes());
            array.stream(&mut |values| {
                checksum.update(bytemuck::cast_slice(values));
                Ok(())
            })?;
        }
        Ok(File { checksum: checksum.finalize(), arrays, is_header: false })
    }

    /// The name of its copy: the first that follows from its checksum and is not another file's.
    pub fn name_among(&self, taken: &BTreeMap<String, Arc<File>>) -> String {
        let mut names = (1..).map(|number| match number {
            1 => format!("start-{:08x}.npz", self.checksum),
            _ => format!("start-{:08x}-{number}.npz", self.checksum),
        });
        let is_free = |name: &String| taken.get(name).is_none_or(|other| **other == *self);
        names.find(is_free).expect("only so many are taken")
    }

    /// Whether the file at `path` has the same arrays.
    pub fn is_stored_at(&self, path: &Path) -> bool {
        arrays::read(path, is_wanted).and_then(File::new).is_ok_and(|stored| stored == *self)
    }

    fn header(&self) -> File {
        let arrays = self.arrays.iter().map(|(name, array)| (name.clone(), array.header()));
        File { checksum: self.checksum, arrays: arrays.collect(), is_header: true }
    }

    /// The values at some nodes, by the array's name; or the one value that holds at all of them.
    pub(super) fn pick(&self, nodes: &[usize]) -> io::Result<Picked<'_>> {
        let arrays = self.arrays.iter().filter(|(name, _)| !AXIS_NAMES.contains(&&name[..]));
        let each = arrays.map(|(name, array)| {
            let is_single = array.shape.is_empty() || name == "time" || name == REMAPPED;
            Ok((&name[..], if is_single { array.values.clone() } else { array.pick(nodes)? }))
        });
        each.collect()
    }

    /// The ends of the axes of the run that it was moved from, if it was.
    pub fn remapped(&self) -> Option<&[[f64; 2]]> {
        self.arrays.get(REMAPPED)?.values.as_chunks().0.get(1..).filter(|ends| !ends.is_empty())
    }

    /// Those of that run. A liquid holds its traces of gas only in the units that they were made for.
    pub fn units(&self) -> Option<Units> {
        let &[density, velocity] = self.arrays.get(REMAPPED)?.values.first_chunk()?;
        Some(Units { density, velocity }).filter(|units| units.are_valid())
    }

    /// Those of the flow that it is of, unless it lacks coordinates and so has the grid's.
    pub fn dimensions(&self) -> Option<usize> {
        let placed = AXIS_NAMES.iter().take_while(|&&name| self.arrays.contains_key(name)).count();
        Some(self.remapped().map_or(placed, <[_]>::len)).filter(|&count| count > 0)
    }

    pub fn rings(&self) -> Option<f64> {
        self.remapped().and(self.arrays.get(REMAPPED_RINGS))?.values.first().copied()
    }

    /// How far the grid that it was moved onto has already travelled.
    pub fn frame_position(&self) -> Option<f64> {
        self.remapped().and(self.arrays.get(FRAME_POSITION))?.values.first().copied()
    }

    pub fn time(&self) -> Option<f64> {
        self.arrays.get("time")?.values.first().copied()
    }

    pub fn fluids(&self) -> impl Iterator<Item = &str> {
        self.arrays.keys().filter_map(|name| name.strip_prefix(FRACTION))
    }
}

impl PartialEq for File {
    fn eq(&self, other: &File) -> bool {
        let mut pairs = self.arrays.iter().zip(&other.arrays);
        std::ptr::eq(self, other)
            || (self.checksum == other.checksum
                && self.arrays.len() == other.arrays.len()
                && pairs.all(|(a, b)| a.0 == b.0 && a.1.has_the_bits_of(b.1)))
    }
}

impl std::fmt::Debug for File {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "File({:08x})", self.checksum)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    /// Where a relative path is tried before the working directory.
    folder: PathBuf,
    /// Whether the case is a checkpoint's, which names only the copies beside it.
    is_stored: bool,
    /// By the text of `from`.
    read: BTreeMap<String, Arc<File>>,
    /// By the region's index, what stands in for a file that is gone.
    pub fallbacks: BTreeMap<usize, Arc<File>>,
}

/// The folder of some [`Files`], and by its name each array of each that has been read.
pub(crate) type Packed = (PathBuf, Vec<(String, Arrays)>);

impl Files {
    /// With all values in memory.
    pub fn pack(&self) -> io::Result<Packed> {
        let whole = |(name, array): (&String, &Array)| Ok((name.clone(), array.in_memory()?));
        let each = self.read.iter().map(|(name, file)| {
            Ok((name.clone(), file.arrays.iter().map(whole).collect::<io::Result<_>>()?))
        });
        Ok((self.folder.clone(), each.collect::<io::Result<_>>()?))
    }

    pub fn unpack((folder, read): Packed) -> io::Result<Files> {
        let each = read.into_iter().map(|(name, arrays)| Ok((name, Arc::new(File::new(arrays)?))));
        Ok(Files { folder, read: each.collect::<io::Result<_>>()?, ..Files::default() })
    }

    /// For the case in this file.
    pub fn beside(path: &Path) -> Files {
        Files { folder: path.parent().unwrap_or(path).into(), ..Files::default() }
    }

    /// For the case of a run's checkpoint.
    pub fn stored_in(run: &Path) -> Files {
        Files { folder: run.into(), is_stored: true, ..Files::default() }
    }

    fn path(&self, name: &str) -> PathBuf {
        let beside = self.folder.join(name);
        if beside.exists() || !Path::new(name).exists() { beside } else { name.into() }
    }

    /// The folder that a `from` names, if it is one.
    pub fn run_folder(&self, name: &str) -> Option<PathBuf> {
        Some(self.path(name)).filter(|path| !self.is_stored && !self.has(name) && path.is_dir())
    }

    pub fn has(&self, name: &str) -> bool {
        self.read.contains_key(name)
    }

    pub fn add(&mut self, name: String, file: File) {
        self.read.insert(name, Arc::new(file));
    }

    /// Returns the name by which `from` finds it.
    pub fn insert(&mut self, file: File) -> String {
        let name = file.name_among(&self.read);
        self.add(name.clone(), file);
        name
    }

    /// Those that have been read, for another rank.
    pub fn headers(&self) -> Vec<(String, File)> {
        self.read.iter().map(|(name, file)| (name.clone(), file.header())).collect()
    }

    pub fn from_headers(files: Vec<(String, File)>) -> Files {
        let read = files.into_iter().map(|(name, file)| (name, Arc::new(file)));
        Files { read: read.collect(), ..Files::default() }
    }

    pub fn get(
        &mut self,
        name: &str,
        region: usize,
        place: &Place,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Arc<File>> {
        if let Some(file) = self.read.get(name) {
            return Ok(file.clone());
        }
        let path = &self.path(name);
        let file = match (
            arrays::read(path, is_wanted).and_then(File::new),
            self.fallbacks.get(&region),
        ) {
            (Ok(file), _) => Arc::new(file),
            (Err(_), Some(fallback)) if !path.exists() => {
                let cause = format!("there is no file {}", quoted(name));
                warnings.push(
                    place.mistake(cause, "the run goes on with its own copy of what it began from"),
                );
                fallback.clone()
            }
            (Err(cause), _) => {
                let remedy = match cause.kind() {
                    io::ErrorKind::NotFound => "a path counts from the case file's folder; a run that began from it has a copy, which the case.toml in its folder names".into(),
                    _ => format!("{} must be like a run's final.npz", quoted(name)),
                };
                let cause = printable(&format!("cannot read {}: {cause}", path.display()));
                return Err(place.mistake(cause, remedy));
            }
        };
        self.read.insert(name.into(), file.clone());
        Ok(file)
    }
}
