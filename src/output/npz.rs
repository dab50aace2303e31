//! Snapshots as NumPy's `.npz`, with one array for each field.

use super::file::write_durably;
use crate::arrays::{self, Arrays, Writer};
use crate::error::{Error, Result};
use crate::snapshot::Snapshot;
use std::path::Path;

pub(crate) fn write(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let [nx, ny] = snapshot.cells();
    let flat = snapshot.case.problem().grid.dimensions == 1;
    write_durably(path, |file| {
        let mut archive = Writer::new(file);
        archive.add("time", &[], &[snapshot.time()])?;
        if let Some(position) = super::frame_position(snapshot) {
            archive.add(super::FRAME_POSITION, &[], &[position])?;
        }
        archive.add("x", &[nx], &snapshot.x())?;
        if !flat {
            archive.add("y", &[ny], &snapshot.y())?;
        }
        if snapshot.case.grid().is_stretched() {
            archive.add("x_edges", &[nx + 1], &snapshot.x_edges())?;
            if !flat {
                archive.add("y_edges", &[ny + 1], &snapshot.y_edges())?;
            }
        }
        for (name, field) in super::stored_fields(snapshot) {
            archive.add_streamed(&name, &[ny, nx][usize::from(flat)..], |sink| {
                snapshot.stream_field(field, sink)
            })?;
        }
        archive.finish()
    })
}

pub(crate) fn write_arrays(path: &Path, arrays: &Arrays) -> Result<()> {
    write_durably(path, |file| {
        let mut archive = Writer::new(file);
        arrays.iter().try_for_each(|(name, array)| {
            archive.add_streamed(name, &array.shape, |sink| array.stream(sink))
        })?;
        archive.finish()
    })
}

pub(crate) fn read(path: &Path, name: &str) -> Result<Vec<f64>> {
    arrays::read_one(path, name).map_err(|cause| Error::reading(path, cause))
}
