//! Lines that only grow in number, cut into files so that neither end handles more than the last.

use super::call::write_call;
use crate::error::Result;
use crate::output::file::remove;
use std::path::{Path, PathBuf};

/// A file with this many bytes is closed.
const FULL: usize = 1 << 17;

pub(super) struct Stream {
    stem: PathBuf,
    id: u64,
    /// The open file: its number, the lines before it, and its text.
    number: usize,
    first: usize,
    text: String,
    lines: usize,
    /// The lines that are on the disk.
    written: usize,
}

impl Stream {
    /// Removes the files of an earlier one.
    pub fn create(folder: &Path, name: &str, id: u64) -> Result<Stream> {
        let (stem, text) = (folder.join(name), String::new());
        let stream = Stream { stem, id, number: 0, first: 0, text, lines: 0, written: 0 };
        let mut earlier = (0..).map(|number| stream.path(number)).take_while(|path| path.is_file());
        earlier.try_for_each(|path| remove(&path))?;
        Ok(stream)
    }

    fn path(&self, number: usize) -> PathBuf {
        self.stem.with_added_extension(format!("{number}.jsonp"))
    }

    pub fn lines(&self) -> usize {
        self.lines
    }

    pub fn push(&mut self, line: &str) -> Result<()> {
        if self.text.len() >= FULL {
            self.flush()?;
            (self.number, self.first) = (self.number + 1, self.lines);
            self.text.clear();
        }
        self.text += line;
        self.lines += 1;
        Ok(())
    }

    /// Returns the number of lines.
    pub fn flush(&mut self) -> Result<usize> {
        if self.written < self.lines {
            let Stream { id, first, text, .. } = &*self;
            let part = serde_json::json!({ "id": id, "first": first, "full": text.len() >= FULL, "text": text });
            write_call(&self.path(self.number), &part)?;
            self.written = self.lines;
        }
        Ok(self.lines)
    }
}
