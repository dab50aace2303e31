//! The layout of a checkpoint file, which docs/outputs.md describes. Every later release must read it.

use super::state::State;
use super::{Precision, Problem};
use serde::de::DeserializeOwned;
use std::io::{self, Read, Seek};
use std::ops::Range;

/// Its name in a run's folder, and that of the one before it.
pub(crate) const NAMES: [&str; 2] = ["checkpoint.bin", "checkpoint.previous.bin"];
pub(crate) const MAGIC: &[u8; 16] = b"shockdrop ckpt\r\n";
pub(crate) const VERSION: u32 = 2;
/// The magic, the version and the header's length.
pub(crate) const PREAMBLE: usize = 24;
/// The values that are read at once.
pub(crate) const CHUNK: usize = 1 << 16;

/// One whose checksum is right.
pub(crate) struct CheckpointFile<F> {
    file: F,
    pub version: u32,
    /// The bytes that hold the state.
    state: Range<u64>,
}

impl<F: Read + Seek> CheckpointFile<F> {
    /// With its header. Fails with `UnexpectedEof` if the checksum is wrong, with `InvalidData` if the
    /// content is, and with `Unsupported` if it may be another program's or a newer release's.
    pub fn open<Header: DeserializeOwned>(mut file: F) -> io::Result<(Self, Header)> {
        let foreign = |cause: &str| io::Error::new(io::ErrorKind::Unsupported, cause);
        let mut preamble = [0; PREAMBLE];
        file.read_exact(&mut preamble)?;
        let [.., version, header_length] = preamble.as_chunks::<4>().0 else { unreachable!() };
        let (version, header_length) =
            (u32::from_le_bytes(*version), u64::from(u32::from_le_bytes(*header_length)));
        let length = verified_length(&mut file)?.ok_or(io::ErrorKind::UnexpectedEof)?;
        if !preamble.starts_with(MAGIC) {
            return Err(foreign("this is not a shockdrop checkpoint"));
        }
        if !(1..=VERSION).contains(&version) {
            return Err(foreign(&format!(
                "the checkpoint has format {version}, from a newer shockdrop; this one reads up to format {VERSION}"
            )));
        }

        file.seek(io::SeekFrom::Start(PREAMBLE as u64))?;
        let header = serde_json::from_reader(file.by_ref().take(header_length))?;
        Ok((
            CheckpointFile { file, version, state: PREAMBLE as u64 + header_length..length },
            header,
        ))
    }

    pub fn require_size_of(&self, problem: &Problem) -> io::Result<()> {
        // Eight bytes a value: one f64, or an f32 and its compensation.
        if self.state.end
            == self.state.start + 8 * (problem.grid.cells() * problem.variables()) as u64
        {
            return Ok(());
        }
        Err(io::Error::new(
            io::ErrorKind::InvalidData,
            "the checkpoint's state does not fit its grid",
        ))
    }

    /// The values on some rows. Their units and their frame are for the caller to set, from the header.
    pub fn read_rows(
        &mut self,
        problem: &Problem,
        precision: Precision,
        rows: Range<usize>,
    ) -> io::Result<State> {
        let (columns, all_rows, first) =
            (problem.grid.row_cells(), problem.grid.rows(), rows.start);
        let mut state = State::zeros_on(problem, rows, precision == Precision::F32);
        let mut read = |row: usize, skipped: usize, count: usize| {
            let at = (row * columns * problem.variables() + skipped) * precision.bytes();
            self.file.seek(io::SeekFrom::Start(self.state.start + at as u64))?;
            let mut bytes = vec![0; count * precision.bytes()];
            self.file.read_exact(&mut bytes).map(|()| precision.read_bytes(&bytes))
        };
        for (index, values) in state.values.chunks_mut(CHUNK).enumerate() {
            values.copy_from_slice(&read(first, index * CHUNK, values.len())?);
        }
        for (index, compensation) in state.compensation.chunks_mut(CHUNK).enumerate() {
            let values = read(all_rows + first, index * CHUNK, compensation.len())?;
            values
                .into_iter()
                .zip(compensation)
                .for_each(|(value, compensation)| *compensation = value as f32);
        }
        Ok(state)
    }
}

/// The file's length without its checksum, if that is right.
fn verified_length(file: &mut (impl Read + Seek)) -> io::Result<Option<u64>> {
    let length = file.seek(io::SeekFrom::End(-4))?;
    file.rewind()?;
    let (mut checksum, mut buffer, mut left) = (crc32fast::Hasher::new(), vec![0; CHUNK], length);
    while left > 0 {
        let part = &mut buffer[..left.min(CHUNK as u64) as usize];
        file.read_exact(part)?;
        checksum.update(part);
        left -= part.len() as u64;
    }
    let mut stored = [0; 4];
    file.read_exact(&mut stored)?;
    Ok((checksum.finalize() == u32::from_le_bytes(stored)).then_some(length))
}
