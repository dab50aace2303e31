//! A run's folder: its file names, its lock, and what may be removed from it.

use crate::case::Case;
use crate::case::plan::{Format, Image};
use crate::error::{Error, Result};
use crate::output::checkpoint::{self, Header};
use crate::output::file::{PARTIAL, entries, remove, remove_numbered, safe_name, write_whole};
use crate::output::page::{ImageSeries, Page};
use crate::output::series::FirstOutputs;
use crate::output::{lines, npz};
use crate::solver::checkpoint::NAMES;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) const CASE: &str = "case.toml";
pub(crate) const FINAL: &str = "final.npz";
pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const HISTORY: &str = "history.csv";
pub(crate) const HISTORY_PLOT: &str = "history.png";
pub(crate) const CHECKPOINT: &str = NAMES[0];
pub(crate) const PREVIOUS_CHECKPOINT: &str = NAMES[1];
pub(crate) const IMAGES: &str = "images";
pub(crate) const FIELDS: &str = "fields";
pub(crate) const SERIES: &str = "series.pvd";
pub(crate) const RENDERS: &str = "renders";
const LOCK: &str = ".lock";
const RUNS: &str = "runs";

/// The files that only a run's end writes.
const CLOSING: [&str; 3] = [FINAL, SUMMARY, HISTORY_PLOT];
const LASTING: [&str; 3] = [PREVIOUS_CHECKPOINT, CHECKPOINT, HISTORY];

/// A folder that this process alone may write. The system drops the lock when it ends, however it ends.
pub(crate) struct Folder {
    pub path: PathBuf,
    _lock: File,
}

pub(crate) fn holds_a_run(path: &Path) -> bool {
    LASTING.iter().chain(&CLOSING).any(|name| path.join(name).exists())
}

/// Whether the run has written all its final outputs. `final.npz` alone may be all that a full disk took.
pub(super) fn has_ended(path: &Path) -> bool {
    let is_done = || summary(path).is_some_and(|summary| summary["status"] == "done");
    path.join(FINAL).exists() && (path.join(HISTORY_PLOT).exists() || is_done())
}

fn summary(path: &Path) -> Option<serde_json::Value> {
    serde_json::from_slice(&fs::read(path.join(SUMMARY)).ok()?).ok()
}

/// The summary or, of a run that was killed, what its page last said.
pub(super) fn last_report(path: &Path) -> Option<serde_json::Value> {
    summary(path).or_else(|| Page::last_report(path)).filter(serde_json::Value::is_object)
}

/// How long the run has taken so far, over all its resumes.
pub(super) fn wall_seconds(path: &Path) -> f64 {
    let report = last_report(path).unwrap_or_default();
    report["total_wall_seconds"].as_f64().or(report["wall_seconds"].as_f64()).unwrap_or(0.0)
}

/// Where a checkpoint may be, newest first. The first is one that could not be given its name.
pub(super) fn checkpoints(path: &Path) -> [PathBuf; 3] {
    let newest = path.join(CHECKPOINT);
    [newest.with_added_extension(PARTIAL), newest, path.join(PREVIOUS_CHECKPOINT)]
}

/// Whether the folder's case file is this case, however it was saved.
pub(super) fn has_case(path: &Path, case: &Case) -> bool {
    let is_same = |saved: Case| saved.toml() == case.stored_toml() && saved.files() == case.files();
    Case::from_file(path.join(CASE)).is_ok_and(is_same)
}

/// Checks that a new run of `case` may use a folder. Returns whether it would replace one.
pub(crate) fn claim(path: &Path, case: &Case, force: bool) -> Result<bool> {
    let (replaces, folder) = (holds_a_run(path), path.display());
    if replaces && !force {
        Err(Error::input(format!(
            "{folder} already holds a run; continue it with `--resume`, replace it with `--force`, or choose another `--out`"
        )))
    } else if !replaces && path.join(CASE).exists() && !has_case(path, case) {
        Err(Error::input(format!(
            "the run would overwrite your {CASE} in {folder}; choose another `--out`"
        )))
    } else {
        Ok(replaces)
    }
}

/// The folder of an image's frames.
pub(super) fn pictures(run: &Path, image: &Image) -> PathBuf {
    run.join(IMAGES).join(safe_name(&image.name))
}

/// That of the newest checkpoint whose header can be read.
pub(super) fn newest_header(run: &Path) -> Option<Header> {
    checkpoints(run).iter().find_map(|path| checkpoint::header(path))
}

pub(super) fn image_series(
    case: &Case,
    firsts: &FirstOutputs,
) -> impl Iterator<Item = ImageSeries> {
    let series = |image: &Image| ImageSeries {
        name: image.name.clone(),
        path: [IMAGES.into(), safe_name(&image.name)],
        first: firsts.of_image(image),
        offset: 0,
    };
    case.plan().content.images.iter().map(series)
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

/// The `given` folder, or that of the latest run of a case.
pub(crate) fn to_resume(given: Option<&Path>, name: &str) -> Result<PathBuf> {
    let latest = || earlier_runs(name).pop().map(|(_, path)| path);
    given.map(PathBuf::from).or_else(latest).ok_or_else(|| {
        Error::input(
            "there is no run of this case under runs/ to resume; name its folder with `--out`",
        )
    })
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

    pub fn is_in_use(path: &Path) -> bool {
        let is_held = |lock: File| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock));
        File::open(path.join(LOCK)).is_ok_and(is_held)
    }

    /// Writes the case, after a copy of each file that it starts from.
    pub fn keep(&self, case: &Case) -> Result<()> {
        for (name, file) in case.stored_files() {
            if !file.is_stored_at(&self.file(&name)) {
                npz::write_arrays(&self.file(&name), &file.arrays)?;
            }
        }
        if has_case(&self.path, case) {
            return Ok(());
        }
        write_whole(&self.file(CASE), |file| file.write_all(case.stored_toml().as_bytes()))
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Removes the files of the run whose case is in the folder, but for those that the `next` one
    /// starts from, and nothing else.
    pub fn clear(&self, next: &Case) -> Result<()> {
        // If that case cannot be read, at least nothing may stay that would pass for the next one's.
        let earlier = holds_a_run(&self.path)
            .then(|| Case::from_file(self.file(CASE)).unwrap_or_else(|_| next.clone()));
        let firsts =
            newest_header(&self.path).map(|header| header.first_outputs).unwrap_or_default();
        // The checkpoints go first, so that a half-cleared folder cannot be resumed. The history
        // stays until the new run empties it, so that such a folder still counts as a run's.
        [PREVIOUS_CHECKPOINT, CHECKPOINT]
            .iter()
            .chain(&CLOSING)
            .try_for_each(|name| remove(&self.file(name)))?;
        let Some(earlier) = earlier else { return Ok(()) };
        self.rewind(&earlier, &firsts, 0)?;
        remove(&self.file(FIELDS).join(SERIES))?;
        let kept = next.stored_files();
        for name in earlier.stored_files().keys().filter(|&name| !kept.contains_key(name)) {
            remove(&self.file(name))?;
        }
        let names = earlier.plan().content.lines.iter().map(|line| &line.name);
        for file in names.chain(firsts.lines.keys()).map(|name| lines::path(&self.path, name)) {
            remove(&file.with_added_extension(PARTIAL)).and(remove(&file))?;
        }
        let images = self.picture_folders(&earlier, &firsts);
        for folder in
            images.into_iter().chain([IMAGES, FIELDS, lines::FOLDER].map(|it| self.file(it)))
        {
            // This fails, as it should, if the user keeps something there.
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }

    /// Those of a run of `case`, with those that it had before it was resumed.
    fn picture_folders(&self, case: &Case, firsts: &FirstOutputs) -> Vec<PathBuf> {
        let names = case.plan().content.images.iter().map(|image| &image.name);
        names
            .chain(firsts.images.keys())
            .map(|name| self.file(IMAGES).join(safe_name(name)))
            .collect()
    }

    /// Removes what a run of `case` wrote after its first `outputs` outputs.
    pub fn rewind(&self, case: &Case, firsts: &FirstOutputs, outputs: usize) -> Result<()> {
        self.picture_folders(case, firsts)
            .into_iter()
            .try_for_each(|folder| remove_numbered(&folder, outputs, "png"))?;
        let was_written = |format: &Format| {
            case.plan().content.formats.contains(format)
                || firsts.formats.contains_key(format.extension())
        };
        Format::ALL.into_iter().filter(was_written).try_for_each(|format| {
            remove_numbered(&self.file(FIELDS), outputs, format.extension())
        })?;
        let unfinished = LASTING
            .iter()
            .chain(&CLOSING)
            .map(|name| self.file(name).with_added_extension(PARTIAL));
        unfinished.chain(CLOSING.map(|name| self.file(name))).try_for_each(|file| remove(&file))
    }
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::input(format!(
        "cannot write to the folder {}: {cause}; choose another `--out`",
        path.display()
    ))
}
