//! A run's folder: its file names, its lock, and what may be removed from it.

use crate::error::{Error, Result};
use crate::output::file::{PARTIAL, entries, numbered_in, safe_name};
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub(crate) const CASE: &str = "case.toml";
pub(crate) const FINAL: &str = "final.npz";
pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const HISTORY: &str = "history.csv";
pub(crate) const HISTORY_PLOT: &str = "history.png";
pub(crate) const CHECKPOINT: &str = "checkpoint.bin";
pub(crate) const PREVIOUS_CHECKPOINT: &str = "checkpoint.previous.bin";
pub(crate) const IMAGES: &str = "images";
pub(crate) const FIELDS: &str = "fields";
pub(crate) const SERIES: &str = "series.pvd";
const LOCK: &str = ".lock";
const RUNS: &str = "runs";

/// The files that only a run's end writes.
const CLOSING: [&str; 3] = [FINAL, SUMMARY, HISTORY_PLOT];
/// The checkpoints go first, so that a half-cleared folder cannot be resumed.
const LASTING: [&str; 4] = [PREVIOUS_CHECKPOINT, CHECKPOINT, HISTORY, CASE];

/// A folder that this process alone may write. The system drops the lock when it ends, however it ends.
pub(crate) struct Folder {
    pub path: PathBuf,
    _lock: File,
}

pub(crate) fn holds_a_run(path: &Path) -> bool {
    LASTING.iter().chain(&CLOSING).any(|name| path.join(name).exists())
        || !numbered_outputs(path).is_empty()
}

/// The folders `runs/NAME-N` that exist, in order of N.
fn earlier_runs(name: &str) -> Vec<(u64, PathBuf)> {
    let prefix = format!("{}-", safe_name(name));
    let number = |path: PathBuf| {
        Some((path.file_name()?.to_str()?.strip_prefix(&prefix)?.parse::<u32>().ok()?.into(), path))
    };
    let mut runs: Vec<_> = entries(Path::new(RUNS)).into_iter().filter_map(number).collect();
    runs.sort();
    runs
}

pub(crate) fn latest_run(name: &str) -> Option<PathBuf> {
    earlier_runs(name).pop().map(|(_, path)| path)
}

/// The pictures and snapshots in a run's folder, with their numbers.
fn numbered_outputs(path: &Path) -> Vec<(usize, PathBuf)> {
    let folders = entries(&path.join(IMAGES)).into_iter().chain([path.join(FIELDS)]);
    let ours = |(_, file): &(usize, PathBuf)| {
        file.extension().is_some_and(|ending| {
            ["png", "npz", "vti", "csv", PARTIAL].iter().any(|known| ending == *known)
        })
    };
    folders.flat_map(|folder| numbered_in(&folder)).filter(ours).collect()
}

impl Folder {
    /// Makes and locks the next free folder under `runs/`.
    pub fn create_numbered(name: &str) -> Result<Folder> {
        fs::create_dir_all(RUNS).map_err(|cause| unwritable(Path::new(RUNS), cause))?;
        let mut number = earlier_runs(name).last().map_or(1, |(number, _)| number + 1);
        loop {
            let path = Path::new(RUNS).join(format!("{}-{number:03}", safe_name(name)));
            match fs::create_dir(&path) {
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => number += 1,
                created => {
                    return created
                        .map_err(|cause| unwritable(&path, cause))
                        .and_then(|()| Folder::lock(&path));
                }
            }
        }
    }

    /// Locks a folder, making it if need be.
    pub fn lock(path: &Path) -> Result<Folder> {
        let open = || File::options().create(true).append(true).read(true).open(path.join(LOCK));
        let lock = fs::create_dir_all(path)
            .and_then(|()| open())
            .map_err(|cause| unwritable(path, cause))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Error::input(format!(
                "another run is using {}; wait for it, or choose another `--out`",
                path.display()
            ))),
            // Some network file systems have no locks, which is no reason not to run.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Folder { path: path.into(), _lock: lock }),
        }
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Removes an earlier run's files, and nothing else.
    pub fn clear(&self) -> Result<()> {
        // The case is replaced rather than removed: it may be the user's only copy.
        LASTING
            .iter()
            .filter(|&&name| name != CASE)
            .try_for_each(|name| remove(&self.file(name)))?;
        remove(&self.file(FIELDS).join(SERIES))?;
        self.rewind(0)?;
        for folder in
            entries(&self.file(IMAGES)).into_iter().chain([self.file(IMAGES), self.file(FIELDS)])
        {
            // This fails, as it should, if the user keeps something there.
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }

    /// Removes what a run wrote after its first `outputs` outputs.
    pub fn rewind(&self, outputs: usize) -> Result<()> {
        let later = numbered_outputs(&self.path)
            .into_iter()
            .filter(|(number, _)| *number >= outputs)
            .map(|(_, file)| file);
        let unfinished = LASTING
            .iter()
            .chain(&CLOSING)
            .map(|name| self.file(name).with_added_extension(PARTIAL));
        later
            .chain(unfinished)
            .chain(CLOSING.map(|name| self.file(name)))
            .try_for_each(|file| remove(&file))
    }
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound && !path.is_dir() => {
            Err(Error::writing(path, cause))
        }
        _ => Ok(()),
    }
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::input(format!(
        "cannot write to the folder {}: {cause}; choose another `--out`",
        path.display()
    ))
}
