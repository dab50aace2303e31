//! NumPy's `.npz`: a zip archive with one `.npy` array for each field.

use super::file::write_lasting;
use crate::error::{Error, Result};
use crate::snapshot::Snapshot;
use npyz::WriterBuilder;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use std::path::Path;

/// An array's name in the archive. A slash in a fluid's name would make it a folder.
fn entry(name: &str) -> String {
    format!("{}.npy", name.replace('/', "%2F").replace('\\', "%5C"))
}

pub(crate) fn write(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let [nx, ny] = snapshot.cells().map(|cells| cells as u64);
    let flat = snapshot.case.problem().grid.dimensions == 1;
    write_lasting(path, |file| {
        let mut archive = zip::ZipWriter::new(file);
        let mut array = |name: &str, shape: &[u64], values: Vec<f64>| {
            let options =
                zip::write::SimpleFileOptions::default().large_file(values.len() > 500_000_000);
            archive.start_file(entry(name), options)?;
            let mut buffered = BufWriter::new(&mut archive);
            let mut writer = npyz::WriteOptions::new()
                .default_dtype()
                .shape(shape)
                .writer(&mut buffered)
                .begin_nd()?;
            writer.extend(values)?;
            writer.finish()?;
            buffered.flush()
        };
        array("time", &[], vec![snapshot.time()])?;
        array("x", &[nx], snapshot.x())?;
        if !flat {
            array("y", &[ny], snapshot.y())?;
        }
        for (name, values) in super::stored_fields(snapshot) {
            array(&name, &[ny, nx][usize::from(flat)..], values)?;
        }
        Ok(archive.finish().map(drop)?)
    })
}

pub(crate) fn read(path: &Path, name: &str) -> Result<Vec<f64>> {
    let attempt = || -> io::Result<Vec<f64>> {
        let mut archive = zip::ZipArchive::new(BufReader::new(File::open(path)?))?;
        npyz::NpyFile::new(BufReader::new(archive.by_name(&entry(name))?))?
            .data()
            .map_err(io::Error::other)?
            .collect()
    };
    attempt().map_err(|cause| Error::reading(path, format!("`{name}`: {cause}")))
}
