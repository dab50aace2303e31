//! A run's checkpoints: what their header holds, writing them safely, and reading them to resume.

use super::file::{rename, sync, with_retries, write_temporary};
use super::history::Mark;
use super::series::FirstOutputs;
use crate::case::{Case, Files};
use crate::error::{Error, Result};
use crate::simulation::Progress;
use crate::simulation::notices::Notices;
use crate::simulation::peaks::Peaks;
use crate::simulation::stored::Stored;
use crate::solver::Precision;
use crate::solver::checkpoint::{CHUNK, CheckpointFile, MAGIC, PREAMBLE, VERSION};
use crate::solver::state::State;
use crate::solver::units::Units;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::ops::Range;
use std::path::Path;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    /// The case's TOML.
    pub case: String,
    pub precision: Precision,
    pub progress: Progress,
    /// The time of each output so far.
    pub outputs: Vec<f64>,
    #[serde(default, skip_serializing_if = "FirstOutputs::is_empty")]
    pub first_outputs: FirstOutputs,
    pub history: Mark,
    /// Format 1 may have none.
    pub peaks: Option<Peaks>,
    /// Of the state. Format 1 has none, and is in SI.
    pub units: Option<Units>,
    /// Whether a case without `cfl` or `dt` takes the longest steps. In a run of an earlier release it has 0.5.
    #[serde(default)]
    pub takes_longest_steps: bool,
    #[serde(flatten)]
    pub notices: Notices,
}

impl Header {
    /// What shows that this header and state cannot have come from a valid run of the case.
    fn flaw(&self, case: &Case, is_admissible: bool) -> Option<&'static str> {
        let probes = case.problem().probes.len();
        if !(case.start_time()..=case.end_time()).contains(&self.progress.time) {
            Some("time lies outside the run")
        } else if self.peaks.as_ref().is_some_and(|peaks| peaks.probes.len() != probes) {
            Some("peaks do not fit the probes")
        } else if !self.units.is_none_or(Units::are_valid) || !is_admissible {
            Some("state is not admissible")
        } else {
            None
        }
    }
}

/// One that has been found whole. Its state stays in the file until it is asked for.
pub(crate) struct Checkpoint<F = BufReader<File>> {
    pub header: Header,
    pub case: Case,
    file: CheckpointFile<F>,
}

impl<F: Read + Seek> Checkpoint<F> {
    /// The state on some rows.
    pub fn state(&mut self, rows: Range<usize>) -> Result<State> {
        self.read_rows(rows)
            .map_err(|cause| Error::run(format!("cannot read the checkpoint: {cause}")))
    }

    fn read_rows(&mut self, rows: Range<usize>) -> io::Result<State> {
        let (problem, Header { precision, units, progress, .. }) =
            (self.case.problem(), &self.header);
        Ok(State {
            units: units.unwrap_or(Units::SI),
            frame_velocity: progress.frame.map_or(0.0, |frame| frame.velocity),
            ..self.file.read_rows(problem, *precision, rows)?
        })
    }

    fn is_admissible(&mut self) -> io::Result<bool> {
        let (columns, rows) =
            (self.case.problem().grid.row_cells(), self.case.problem().grid.rows());
        let at_once = CHUNK.div_ceil(columns);
        for first in (0..rows).step_by(at_once) {
            if !self.read_rows(first..rows.min(first + at_once))?.is_admissible(self.case.problem())
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A checkpoint's header, without reading or checking its state.
pub(crate) fn header(path: &Path) -> Option<Header> {
    let mut file = BufReader::new(File::open(path).ok()?);
    file.seek_relative(PREAMBLE as i64).ok()?;
    Header::deserialize(&mut serde_json::Deserializer::from_reader(file)).ok()
}

/// Writes a checkpoint to `path`, unless it could not be resumed. Only when it is safe on disk does
/// the old one move to `previous`.
pub(crate) fn write(
    path: &Path,
    previous: &Path,
    header: &Header,
    case: &Case,
    state: &dyn Stored,
) -> Result<()> {
    if let Some(flaw) = header.flaw(case, state.is_admissible(case.problem())?) {
        return Err(Error::run(format!("no checkpoint was written: the device's {flaw}")));
    }
    let temporary = write_temporary(path, |file| {
        let mut checksum = crc32fast::Hasher::new();
        let mut put = |bytes: &[u8]| {
            checksum.update(bytes);
            file.write_all(bytes)
        };
        let json = serde_json::to_vec(header)?;
        put(&[&MAGIC[..], &VERSION.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json]
            .concat())?;
        for compensation in [false, true] {
            state.stream(compensation, &mut |values| put(&header.precision.to_bytes(values)))?;
        }
        file.write_all(&checksum.finalize().to_le_bytes())?;
        sync(file)
    })?;
    promote(&temporary, path, previous)
}

/// Gives a whole checkpoint the name `path`. If that fails it stays where it is, and can be resumed.
pub(crate) fn promote(temporary: &Path, path: &Path, previous: &Path) -> Result<()> {
    let replace = || {
        // If the old one cannot be kept, the new one is still worth more.
        let _ = rename(path, previous);
        rename(temporary, path)?;
        // The renames last once the folder is synced, where the system can do that.
        let _ = path.parent().map(|folder| File::open(folder).and_then(|folder| folder.sync_all()));
        Ok(())
    };
    replace().map_err(|cause: io::Error| Error::writing(path, cause))
}

pub(crate) enum Unreadable {
    /// No run can continue from it, so it may be given up.
    Damaged(Error),
    /// It may be valid: from a newer release, say, or on a disk that does not answer.
    Other(Error),
}

pub(crate) fn read(path: &Path) -> std::result::Result<Checkpoint, Unreadable> {
    with_retries(|| File::open(path))
        .and_then(|file| parse(BufReader::new(file), Files::beside(path)))
        .map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => {
                Unreadable::Damaged(Error::reading(path, "the checkpoint is truncated or damaged"))
            }
            io::ErrorKind::InvalidData => Unreadable::Damaged(Error::reading(path, cause)),
            _ => Unreadable::Other(Error::reading(path, cause)),
        })
}

/// Fails as [`CheckpointFile::open`] does.
fn parse<F: Read + Seek>(file: F, files: Files) -> io::Result<Checkpoint<F>> {
    let (file, header) = CheckpointFile::open::<Header>(file)?;
    // What is now `as_published` was the only choice when format 1 was written.
    let case = Case::from_bytes("case", header.case.as_bytes(), &[], files)
        .and_then(|case| if file.version == 1 { case.as_published() } else { Ok(case) })
        .map_err(|cause| {
            io::Error::new(
                io::ErrorKind::Unsupported,
                format!("the checkpoint's case is wrong: {cause}"),
            )
        })?;
    file.require_size_of(case.problem())?;
    let mut checkpoint = Checkpoint { header, case, file };
    let is_admissible = checkpoint.is_admissible()?;
    if let Some(flaw) = checkpoint.header.flaw(&checkpoint.case, is_admissible) {
        return Err(io::Error::new(io::ErrorKind::InvalidData, format!("the checkpoint's {flaw}")));
    }
    Ok(checkpoint)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIXTURE: &[u8] = include_bytes!("../../tests/fixtures/format-1/f32/checkpoint.bin");

    fn mangled(random: &mut fastrand::Rng) -> Vec<u8> {
        let mut bytes = FIXTURE.to_vec();
        let at = random.usize(..if random.clone().bool() { 1200 } else { bytes.len() });
        match random.u8(..3) {
            0 => bytes.truncate(at),
            1 => bytes[at] ^= 1 << random.u8(..8),
            _ => bytes.insert(at, random.u8(..)),
        }
        bytes
    }

    #[test]
    fn any_damage_is_noticed() {
        assert!(parse(io::Cursor::new(FIXTURE), Files::default()).is_ok());
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            assert!(parse(io::Cursor::new(mangled(&mut random)), Files::default()).is_err());
        }
    }

    #[test]
    fn damage_under_a_right_checksum_never_panics() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut refused = 0;
        for _ in 0..2000 {
            let mut bytes = mangled(&mut random);
            bytes.truncate(bytes.len().saturating_sub(4));
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            refused += usize::from(parse(io::Cursor::new(bytes), Files::default()).is_err());
        }
        assert!(refused > 1000, "only {refused} were refused");
    }
}
