//! Files that appear whole or not at all, under names that any system accepts.

use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The ending of a file that is still being written.
pub(crate) const PARTIAL: &str = "part";

pub(crate) type Writer = BufWriter<File>;

/// Repeats an action for five seconds, with growing pauses, while something may only be in its way.
/// On Windows, virus scanners and indexers hold each new file for a moment.
pub(crate) fn with_retries<T>(mut action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    use io::ErrorKind::*;
    let lasts = |cause: &io::Error| {
        matches!(
            cause.kind(),
            NotFound
                | IsADirectory
                | NotADirectory
                | StorageFull
                | QuotaExceeded
                | ReadOnlyFilesystem
        )
    };
    for doublings in 0..9 {
        match action() {
            Err(cause) if !lasts(&cause) => {
                std::thread::sleep(Duration::from_millis(10 << doublings))
            }
            outcome => return outcome,
        }
    }
    action()
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    with_retries(|| fs::rename(from, to))
}

/// Writes `path` under another name, which it returns. Nothing is left of a write that fails.
pub(crate) fn write_temporary(
    path: &Path,
    write: impl FnOnce(&mut Writer) -> io::Result<()>,
) -> Result<PathBuf> {
    let temporary = path.with_added_extension(PARTIAL);
    let attempt = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut writer =
            BufWriter::with_capacity(1 << 16, with_retries(|| File::create(&temporary))?);
        write(&mut writer)?;
        io::Write::flush(&mut writer)
    };
    attempt().map_err(|cause| abandon(&temporary, path, cause))?;
    Ok(temporary)
}

fn abandon(temporary: &Path, path: &Path, cause: io::Error) -> Error {
    // The failure to write is the one to report.
    let _ = fs::remove_file(temporary);
    Error::writing(path, cause)
}

pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut Writer) -> io::Result<()>,
) -> Result<()> {
    let temporary = write_temporary(path, write)?;
    rename(&temporary, path).map_err(|cause| abandon(&temporary, path, cause))
}

/// Like [`write_whole`], for data that must outlast a power cut.
pub(crate) fn write_durably(
    path: &Path,
    write: impl FnOnce(&mut Writer) -> io::Result<()>,
) -> Result<()> {
    write_whole(path, |file| write(file).and_then(|()| sync(file)))
}

pub(crate) fn sync(file: &mut Writer) -> io::Result<()> {
    io::Write::flush(file)?;
    file.get_ref().sync_data()
}

/// The file of one output.
pub(crate) fn numbered(folder: &Path, index: usize, extension: &str) -> PathBuf {
    folder.join(format!("{index:05}.{extension}"))
}

/// The files in a folder that have exactly a name of [`numbered`], with any ending, in order.
pub(crate) fn numbered_in(folder: &Path) -> Vec<(usize, PathBuf)> {
    let number = |path: PathBuf| {
        let index = path.file_stem()?.to_str()?.parse().ok()?;
        (numbered(folder, index, path.extension()?.to_str()?) == path).then_some((index, path))
    };
    let mut files: Vec<_> = entries(folder).into_iter().filter_map(number).collect();
    files.sort();
    files
}

/// Removes a file, and tells whether there was one.
fn removed(path: &Path) -> Result<bool> {
    if !path.is_file() {
        return Ok(false);
    }
    with_retries(|| fs::remove_file(path))
        .map(|()| true)
        .map_err(|cause| Error::writing(path, cause))
}

pub(crate) fn remove(path: &Path) -> Result<()> {
    removed(path).map(drop)
}

/// Removes a series from the number `first` on. A long gap ends it, so a user's file that is named
/// by a date stays; a short one may come of writers that were killed out of order.
pub(crate) fn remove_numbered(folder: &Path, first: usize, extension: &str) -> Result<()> {
    const LONG_GAP: usize = 1000;
    let (mut index, mut last) = (first, first);
    while index < last + LONG_GAP {
        let path = numbered(folder, index, extension);
        if removed(&path)? | removed(&path.with_added_extension(PARTIAL))? {
            last = index;
        }
        index += 1;
    }
    Ok(())
}

/// What a folder holds, in order; nothing if it cannot be read.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// A user's text as one file name. What Windows or Unix would read as more becomes `%XX`.
pub(crate) fn safe_name(text: &str) -> String {
    let stem = text.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let numbered_port = stem.len() == 4
        && (stem.starts_with("COM") || stem.starts_with("LPT"))
        && stem.ends_with(|c: char| c.is_ascii_digit());
    let device = numbered_port || ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str());
    let escape = |(at, c): (usize, char)| {
        let at_an_end = at == 0 || at + c.len_utf8() == text.len();
        let special =
            c.is_ascii_control() || r#"/\<>:"|?*%"#.contains(c) || (at_an_end && ". ".contains(c));
        if special || (device && at == 0) { format!("%{:02X}", c as u32) } else { c.to_string() }
    };
    text.char_indices().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_leave_their_folder_or_name_a_device() {
        let names = [
            ("Öl 2.5", "Öl 2.5"),
            ("..", "%2E%2E"),
            ("a/../b", "a%2F..%2Fb"),
            ("c:\\x", "c%3A%5Cx"),
            ("nul.txt", "%6Eul.txt"),
            ("com1", "%63om1"),
            ("5%", "5%25"),
        ];
        for (name, safe) in names {
            assert_eq!(safe_name(name), safe);
        }
    }

    #[test]
    fn a_file_in_use_is_waited_for_but_a_missing_one_is_not() {
        let attempts = |kind: io::ErrorKind| {
            let mut count = 0;
            let outcome = with_retries(|| {
                count += 1;
                if count < 4 { Err(kind.into()) } else { Ok(()) }
            });
            (count, outcome.is_ok())
        };
        assert_eq!(attempts(io::ErrorKind::PermissionDenied), (4, true));
        assert_eq!(attempts(io::ErrorKind::NotFound), (1, false));
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept");
        fs::write(&path, "old").unwrap();
        let error = write_whole(&path, |_| Err(io::ErrorKind::StorageFull.into())).unwrap_err();
        assert!(error.to_string().contains("kept"), "{error}");
        assert_eq!(entries(folder.path()), std::slice::from_ref(&path));
        assert_eq!(fs::read_to_string(path).unwrap(), "old");
    }
}
