//! Writes an `.npz` file, array by array.

use super::entry;
use npyz::WriterBuilder;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

/// After its first failure it takes all that it is given, and drops it. The zip crate would otherwise
/// fail again when it is dropped, and print that.
struct FailsOnce<W> {
    file: Option<W>,
    position: u64,
}

impl<W> FailsOnce<W> {
    fn attempt<T>(
        &mut self,
        act: impl FnOnce(&mut W) -> io::Result<T>,
        pretended: T,
    ) -> io::Result<T> {
        let outcome = self.file.as_mut().map_or(Ok(pretended), act);
        if outcome.as_ref().is_err_and(|cause| cause.kind() != io::ErrorKind::Interrupted) {
            self.file = None;
        }
        outcome
    }
}

impl<W: Write> Write for FailsOnce<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.attempt(|file| file.write(bytes), bytes.len())?;
        self.position += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(W::flush, ())
    }
}

impl<W: Seek> Seek for FailsOnce<W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let pretended = if let SeekFrom::Start(position) = to { position } else { self.position };
        self.position = self.attempt(|file| file.seek(to), pretended)?;
        Ok(self.position)
    }
}

pub(crate) struct Writer<W: Write + Seek>(zip::ZipWriter<FailsOnce<W>>);

impl<W: Write + Seek> Writer<W> {
    pub fn new(file: W) -> Self {
        Writer(zip::ZipWriter::new(FailsOnce { file: Some(file), position: 0 }))
    }

    pub fn add(&mut self, name: &str, shape: &[usize], values: &[f64]) -> io::Result<()> {
        self.add_streamed(name, shape, |sink| sink(values))
    }

    /// The same with values that `stream` hands over some at a time.
    pub fn add_streamed(
        &mut self,
        name: &str,
        shape: &[usize],
        stream: impl FnOnce(&mut dyn FnMut(&[f64]) -> io::Result<()>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.add_converted(name, shape, |value| value, stream)
    }

    /// The same in another type of number.
    pub fn add_converted<T: npyz::AutoSerialize>(
        &mut self,
        name: &str,
        shape: &[usize],
        convert: impl Fn(f64) -> T,
        stream: impl FnOnce(&mut dyn FnMut(&[f64]) -> io::Result<()>) -> io::Result<()>,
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
        stream(&mut |values| writer.extend(values.iter().copied().map(&convert)))?;
        writer.finish()?;
        buffered.flush()
    }

    pub fn finish(self) -> io::Result<()> {
        let file = self.0.finish()?.file;
        file.map(drop).ok_or_else(|| io::Error::other("an earlier write has failed"))
    }
}
